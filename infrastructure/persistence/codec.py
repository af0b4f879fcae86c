"""The store's mapper: it also stores values that are no events, and spares the work on copies of shared facts."""

from collections.abc import Hashable
from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

import msgspec
from attrs import fields
from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.store import Codec
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message, Worded, worded
from waermekonto.domain.kernel.streams import Event
from waermekonto.infrastructure.persistence.mapper import (
    COPIES,
    EVENT_CLASSES,
    EventMapper,
    decode_day,
    encode_day,
    encoder,
)

T = TypeVar("T")

_MOST_COPIES = 256
_DECODED: dict[tuple[str, bytes], object] = {}
"""The copies that were read last, by their stored topic and their JSON."""


@cache
def _decoder(kind: Any) -> msgspec.json.Decoder[Any]:
    return msgspec.json.Decoder(kind, dec_hook=_decode_value)


def _encode_value(value: Any) -> object:
    return value.message if isinstance(value, Worded) else encode_day(value)


def _decode_value(kind: type, stored: Any) -> object:
    if kind is not Worded:
        return decode_day(kind, stored)
    # Store format 1 holds the finished English text.
    return worded(stored if isinstance(stored, str) else msgspec.convert(stored, Message))


@cache
def _outline(topic: str) -> msgspec.json.Decoder[Any]:
    """Return a decoder for all of an event but its copy."""
    kind = EVENT_CLASSES[topic]
    types = get_type_hints(kind) | {COPIES[topic]: msgspec.Raw}
    return _decoder(msgspec.defstruct("Outline", [(each.name, types[each.name]) for each in fields(kind)]))


class JsonCodec(EventMapper, Codec):
    """The mapper of every open store. It encodes and decodes each shared fact once, however many events copy it."""

    def __init__(self) -> None:
        super().__init__()
        self._encode_any = encoder(_encode_value)
        self._encoded: dict[int, tuple[object, msgspec.Raw]] = {}

    def encode(self, value: object) -> bytes:
        return self._encode_any(value)

    def decode(self, encoded: bytes, kind: type[T]) -> T:
        try:
            value: T = _decoder(cast(Hashable, kind)).decode(encoded)
        except (TypeError, ValueError, msgspec.MsgspecError) as error:
            raise StoreError(Message("database.unreadable-value", kind=kind.__name__, cause=error)) from None
        return value

    def _written(self, topic: str, copy: object) -> msgspec.Raw:
        kept = self._encoded.get(id(copy))
        if kept is None:
            if len(self._encoded) >= _MOST_COPIES:
                self._encoded.clear()
            # Holding the object keeps its id from being used again.
            kept = self._encoded[id(copy)] = copy, super()._written(topic, copy)
        return kept[1]

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        topic = stored_event.topic.partition("@")[0]
        if topic not in COPIES:
            return super().to_domain_event(stored_event)
        try:
            values = msgspec.structs.asdict(_outline(topic).decode(stored_event.state))
        except (TypeError, ValueError, msgspec.MsgspecError):
            # A damaged event is reported in the usual way.
            return super().to_domain_event(stored_event)
        field = COPIES[topic]
        key = stored_event.topic, bytes(values[field])
        copy = _DECODED.get(key)
        if copy is None:
            if len(_DECODED) >= _MOST_COPIES:
                _DECODED.clear()
            copy = _DECODED[key] = getattr(super().to_domain_event(stored_event), field)
        values[field] = copy
        return EVENT_CLASSES[topic](**values)
