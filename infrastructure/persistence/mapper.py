"""Events to JSON and back."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

import msgspec
from attrs import evolve
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent
from pendulum import Date

from waermekonto.domain.contracts.events import ClauseApplied, PublicationsApplied, VatChangesApplied
from waermekonto.domain.kernel.days import as_day
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message, Worded
from waermekonto.domain.kernel.streams import Event
from waermekonto.infrastructure.persistence.copies import as_tables, from_tables
from waermekonto.infrastructure.persistence.event_classes import EventClasses
from waermekonto.infrastructure.persistence.lean import lean

EVENT_CLASSES = EventClasses()
"""By topic."""

Decode = Callable[[bytes], Event]
Upcast = Callable[[dict[str, Any]], dict[str, Any]]
"""Turns the JSON of one shape of an event into that of the next."""

COPIES = {ClauseApplied.TOPIC: "clause", PublicationsApplied.TOPIC: "publications", VatChangesApplied.TOPIC: "changes"}
"""The field in which each of these events holds a contract's copy of shared facts."""


def _with_tables(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {"publications": as_tables(fields["publications"])}


def _without_tables(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {"publications": from_tables(fields["publications"])}


UPCASTS: dict[str, Sequence[Upcast]] = {PublicationsApplied.TOPIC: [_with_tables]}
"""For each topic that has changed its shape, the steps from the first shape to the current one. Only ever append."""


encode_day = cache(date.isoformat)
"""Returns a day as text. Raises TypeError for anything else, as the encoder expects."""


def _encode_plain(value: Any) -> str:
    """Return a day, or a worded message, as text. An event that is to keep a code holds a `Message`."""
    return value[:] if isinstance(value, Worded) else encode_day(value)


def encoder(encode_other: Callable[[Any], object]) -> Callable[[object], bytes]:
    """Return a function that gives a value's JSON. Most need only the hook for days, which is far faster."""
    with_days = msgspec.json.Encoder(enc_hook=encode_day)
    with_others = msgspec.json.Encoder(enc_hook=encode_other)

    def encode(value: object) -> bytes:
        try:
            return with_days.encode(value)
        except TypeError:
            return with_others.encode(value)

    return encode


@cache
def decode_day(_: type, text: str) -> Date:
    """Return the day that `encode_day` wrote."""
    return as_day(date.fromisoformat(text))


@cache
def _decoder(topic: str) -> Decode:
    decode: Decode = msgspec.json.Decoder(EVENT_CLASSES[topic], dec_hook=decode_day).decode
    return _upcasting([_without_tables], decode) if topic == PublicationsApplied.TOPIC else decode


def _upcasting(steps: Sequence[Upcast], decode: Decode) -> Decode:
    def decode_old(state: bytes) -> Event:
        fields = msgspec.json.decode(state)
        for step in steps:
            fields = step(fields)
        return decode(msgspec.json.encode(fields))

    return decode_old


def _stored_topic(topic: str, shape: int) -> str:
    return topic if shape == 1 else f"{topic}@{shape}"


class EventMapper(Mapper[str]):
    """Stores an event as plain JSON, which an auditor can read without us.

    The stored topic names the event's shape. An old shape is converted each time it is read, and never rewritten,
    because the hash chain covers its bytes.
    """

    def __init__(self, upcasts: Mapping[str, Sequence[Upcast]] = UPCASTS) -> None:
        super().__init__(JSONTranscoder())
        self._encode = encoder(_encode_plain)
        self._upcasts = upcasts
        self._topics = {topic: _stored_topic(topic, len(steps) + 1) for topic, steps in upcasts.items()}
        self._decoders: dict[str, Decode] = {}

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        assert isinstance(domain_event, Event)
        topic = self._topics.get(domain_event.TOPIC, domain_event.TOPIC)
        if field := COPIES.get(domain_event.TOPIC):
            written: dict[str, Any] = {field: self._written(domain_event.TOPIC, getattr(domain_event, field))}
            state = self._encode(evolve(domain_event, **written))
        else:
            state = self._encode(lean(domain_event))
        return StoredEvent(domain_event.originator_id, domain_event.originator_version, topic, state)

    def _written(self, topic: str, copy: object) -> msgspec.Raw:
        """Return the JSON of a copy of shared facts."""
        if topic == PublicationsApplied.TOPIC:
            return msgspec.Raw(self._encode(as_tables(msgspec.json.decode(self._encode(copy)))))
        return msgspec.Raw(self._encode(lean(copy)))

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        try:
            decode = self._decoders.get(stored_event.topic) or self._new_decoder(stored_event.topic)
            return decode(stored_event.state)
        except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError, msgspec.MsgspecError) as error:
            raise StoreError(
                Message(
                    "database.unreadable-event",
                    version=stored_event.originator_version,
                    stream=str(stored_event.originator_id),
                    topic=stored_event.topic,
                    cause=error,
                )
            ) from None

    def _new_decoder(self, stored_topic: str) -> Decode:
        """Make the decoders for all shapes of a topic. Building one is slow, so it waits until it is needed."""
        topic = stored_topic.partition("@")[0]
        current = _decoder(topic)
        steps = self._upcasts.get(topic, ())
        for done in range(len(steps)):
            self._decoders[_stored_topic(topic, done + 1)] = _upcasting(steps[done:], current)
        self._decoders[self._topics.get(topic, topic)] = current
        return self._decoders[stored_topic]
