"""Events to JSON and back."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

import msgspec
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent
from pendulum import Date

from waermekonto.domain import archive, settings, vat
from waermekonto.domain.billing import numbers
from waermekonto.domain.contracts import customer, events
from waermekonto.domain.disclosures import network, supplier
from waermekonto.domain.indices import series
from waermekonto.domain.kernel import streams
from waermekonto.domain.kernel.days import as_day
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Worded
from waermekonto.domain.kernel.streams import Event
from waermekonto.domain.receivables import bank
from waermekonto.domain.tariffs import tariff

EVENT_CLASSES: dict[str, type[Event]] = {
    member.TOPIC: member
    for module in (archive, network, supplier, bank, customer, events, numbers, series, settings, streams, tariff, vat)
    for member in vars(module).values()
    if isinstance(member, type) and issubclass(member, Event) and "TOPIC" in vars(member)
}

Decode = Callable[[bytes], Event]
Upcast = Callable[[dict[str, Any]], dict[str, Any]]
"""Turns the JSON of one shape of an event into that of the next."""

UPCASTS: dict[str, Sequence[Upcast]] = {}
"""For each topic that has changed its shape, the steps from the first shape to the current one. Only ever append."""


_encode_day = date.isoformat
"""Raises TypeError for anything else, as the encoder expects."""


def _encode_plain(value: Any) -> str:
    """Return a day, or a worded message, as text. An event that is to keep a code holds a `Message`."""
    return value[:] if isinstance(value, Worded) else _encode_day(value)


@cache
def _decode_day(_: type, text: str) -> Date:
    return as_day(date.fromisoformat(text))


@cache
def _decoder(topic: str) -> Decode:
    return msgspec.json.Decoder(EVENT_CLASSES[topic], dec_hook=_decode_day).decode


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
        self._encoder = msgspec.json.Encoder(enc_hook=_encode_plain)
        self._upcasts = upcasts
        self._topics = {topic: _stored_topic(topic, len(upcasts.get(topic, ())) + 1) for topic in EVENT_CLASSES}
        self._decoders: dict[str, Decode] = {}

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        assert isinstance(domain_event, Event)
        topic, state = self._topics[domain_event.TOPIC], self._encoder.encode(domain_event)
        return StoredEvent(domain_event.originator_id, domain_event.originator_version, topic, state)

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        try:
            decode = self._decoders.get(stored_event.topic) or self._learn(stored_event.topic)
            return decode(stored_event.state)
        except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError, msgspec.MsgspecError) as error:
            raise StoreError(
                f"Event {stored_event.originator_version} of {stored_event.originator_id} ({stored_event.topic}) "
                f"cannot be read: {error}. The store is damaged, or a newer Wärmekonto wrote it."
            ) from None

    def _learn(self, stored_topic: str) -> Decode:
        """Make the decoders for all shapes of a topic. Building one is slow, so it waits until it is needed."""
        topic = stored_topic.partition("@")[0]
        current, steps = _decoder(topic), self._upcasts.get(topic, ())
        for done in range(len(steps)):
            self._decoders[_stored_topic(topic, done + 1)] = _upcasting(steps[done:], current)
        self._decoders[self._topics[topic]] = current
        return self._decoders[stored_topic]
