"""The store's mapper: it also stores values that are no events, and spares the work on copies of shared facts."""

from collections.abc import Hashable
from functools import cache, lru_cache
from typing import Any, TypeVar, cast, get_type_hints

import msgspec
from attrs import evolve, fields
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.store import Codec
from waermekonto.domain.contracts.events import ClauseApplied, PublicationsApplied, VatChangesApplied
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message, Worded, worded
from waermekonto.domain.kernel.streams import Event
from waermekonto.infrastructure.persistence.mapper import EventMapper, decode_day, encode_day, encoder

T = TypeVar("T")

_COPIES: dict[str, tuple[type[Event], str]] = {
    ClauseApplied.TOPIC: (ClauseApplied, "clause"),
    PublicationsApplied.TOPIC: (PublicationsApplied, "publications"),
    VatChangesApplied.TOPIC: (VatChangesApplied, "changes"),
}
"""This field of these events is the same for thousands of contracts. The bytes are as for any event."""
_MOST_COPIES = 256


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
    kind, field = _COPIES[topic]
    types = get_type_hints(kind) | {field: msgspec.Raw}
    return _decoder(msgspec.defstruct("Outline", [(each.name, types[each.name]) for each in fields(kind)]))


@lru_cache(maxsize=_MOST_COPIES)
def _copy_from(topic: str, encoded: bytes) -> object:
    kind, field = _COPIES[topic]
    return _decoder(get_type_hints(kind)[field]).decode(encoded)


class JsonCodec(EventMapper, Codec):
    """The mapper of every open store. It encodes and decodes each shared fact once, however many events copy it."""

    def __init__(self) -> None:
        super().__init__()
        self._encode_any = encoder(_encode_value)
        self._copies = {topic: entry for topic, entry in _COPIES.items() if topic not in self._upcasts}
        self._encoded: dict[int, tuple[object, msgspec.Raw]] = {}

    def encode(self, value: object) -> bytes:
        return self._encode_any(value)

    def decode(self, encoded: bytes, kind: type[T]) -> T:
        try:
            value: T = _decoder(cast(Hashable, kind)).decode(encoded)
        except (TypeError, ValueError, msgspec.MsgspecError) as error:
            raise StoreError(Message("database.unreadable-value", kind=kind.__name__, cause=error)) from None
        return value

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        assert isinstance(domain_event, Event)
        if domain_event.TOPIC in self._copies:
            field = self._copies[domain_event.TOPIC][1]
            raw: dict[str, Any] = {field: self._raw(getattr(domain_event, field))}
            domain_event = evolve(domain_event, **raw)
        return super().to_stored_event(domain_event)

    def _raw(self, copy: object) -> msgspec.Raw:
        kept = self._encoded.get(id(copy))
        if kept is None:
            if len(self._encoded) >= _MOST_COPIES:
                self._encoded.clear()
            # Holding the object keeps its id from being used again.
            kept = self._encoded[id(copy)] = copy, msgspec.Raw(self.encode(copy))
        return kept[1]

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        if stored_event.topic in self._copies:
            kind, field = self._copies[stored_event.topic]
            try:
                values = msgspec.structs.asdict(_outline(stored_event.topic).decode(stored_event.state))
                values[field] = _copy_from(stored_event.topic, bytes(values[field]))
                return kind(**values)
            except (TypeError, ValueError, msgspec.MsgspecError):
                pass  # A damaged event is reported in the usual way.
        return super().to_domain_event(stored_event)
