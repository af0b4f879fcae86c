"""Values that are no events to JSON and back."""

from collections.abc import Hashable
from functools import cache
from typing import Any, TypeVar, cast

import msgspec

from waermekonto.application.store import Codec
from waermekonto.infrastructure.stores.mapper import EventMapper, _decode_day

T = TypeVar("T")


@cache
def _decoder(kind: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind, dec_hook=_decode_day)


class JsonCodec(EventMapper, Codec):
    def encode(self, value: object) -> bytes:
        return self._encoder.encode(value)

    def decode(self, encoded: bytes, kind: type[T]) -> T:
        value: T = _decoder(cast(Hashable, kind)).decode(encoded)
        return value
