"""Events to JSON and back."""

from datetime import date
from functools import cache
from typing import Any

import msgspec
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent
from pendulum import Date

from waermekonto.domain import bank, settings, streams, vat
from waermekonto.domain.billing import numbers
from waermekonto.domain.contracts import customer, events
from waermekonto.domain.days import as_day
from waermekonto.domain.documents import archive, network, supplier
from waermekonto.domain.errors import StoreError
from waermekonto.domain.indices import series
from waermekonto.domain.streams import Event
from waermekonto.domain.tariffs import tariff

EVENT_CLASSES: dict[str, type[Event]] = {
    member.TOPIC: member
    for module in (archive, network, supplier, bank, customer, events, numbers, series, settings, streams, tariff, vat)
    for member in vars(module).values()
    if isinstance(member, type) and issubclass(member, Event) and "TOPIC" in vars(member)
}


@cache
def _day(text: str) -> Date:
    return as_day(date.fromisoformat(text))


def _encode_day(value: object) -> str:
    if isinstance(value, Date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} cannot be stored")


def _decode_day(_: type, text: Any) -> Date:
    return _day(text)


@cache
def _decoder(topic: str) -> msgspec.json.Decoder[Event]:
    return msgspec.json.Decoder(EVENT_CLASSES[topic], dec_hook=_decode_day)


class EventMapper(Mapper[str]):
    """Stores an event as plain JSON, which an auditor can read without us."""

    def __init__(self) -> None:
        super().__init__(JSONTranscoder())
        self._encoder = msgspec.json.Encoder(enc_hook=_encode_day)

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        assert isinstance(domain_event, Event)
        state = self._encoder.encode(domain_event)
        return StoredEvent(domain_event.originator_id, domain_event.originator_version, domain_event.TOPIC, state)

    def to_domain_event(self, stored_event: StoredEvent) -> Event:
        try:
            return _decoder(stored_event.topic).decode(stored_event.state)
        except (KeyError, TypeError, ValueError, msgspec.MsgspecError) as error:
            raise StoreError(
                f"Event {stored_event.originator_version} of {stored_event.originator_id} ({stored_event.topic}) "
                f"cannot be read: {error}. The store is damaged, or a newer Wärmekonto wrote it."
            ) from None
