"""The hash chain over all events, in the order of recording."""

from hashlib import sha256

from attrs import frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.writes import EventRow


@frozen
class Link:
    """One entry of the chain, whose digest covers its event and all before it."""

    position: int
    stream: str
    version: int
    digest: str
    event: StoredEvent | None
    """None if the event is gone."""


def next_digest(previous: str, event: StoredEvent | EventRow) -> str:
    """Return the digest of the link that adds an event to the chain."""
    head = f"{previous}\n{event.originator_id}\n{event.originator_version}\n{event.topic}\n"
    return sha256(head.encode() + event.state).hexdigest()
