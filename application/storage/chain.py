"""The hash chain over all events, in the order of recording."""

from hashlib import sha256

from attrs import frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.personal_texts import holds_amounts, without_texts
from waermekonto.application.storage.writes import EventRow

_SPLIT = "00000002"
"""Ends a digest that covers an event's personal texts apart from the rest. The next link covers this mark too."""


@frozen
class Link:
    """One entry of the chain, whose digest covers its event and all before it."""

    position: int
    stream: str
    version: int
    digest: str
    event: StoredEvent | None
    """None if the event is gone."""

    def fits(self, previous: str) -> bool:
        """Return whether the event is as it was recorded, given the digest of the link before."""
        if self.event is None:
            return False
        if is_split(self.digest) and self.digest == split_digest(previous, self.event, _hash_of(self.event)):
            return True
        return self.digest == whole_digest(previous, self.event)


def next_digest(previous: str, event: StoredEvent | EventRow) -> str:
    """Return the digest of the link that adds an event to the chain."""
    if holds_amounts(event.topic):
        return split_digest(previous, event, _hash_of(event))
    return whole_digest(previous, event)


def whole_digest(previous: str, event: StoredEvent | EventRow) -> str:
    """Return the digest of an event's bytes as one. Store format 1 and dispute files have no other kind."""
    return sha256(_head(previous, event) + event.state).hexdigest()


def split_digest(previous: str, event: StoredEvent | EventRow, as_recorded: str) -> str:
    """Return a digest that can still be worked out once the personal texts are gone, from the hash of the original."""
    covered = _head(previous, event) + as_recorded.encode() + without_texts(event.topic, event.state)
    return sha256(covered).hexdigest()[: -len(_SPLIT)] + _SPLIT


def is_split(digest: str) -> bool:
    """Return whether a link proves its event's amounts after an erasure."""
    return str(digest).endswith(_SPLIT)


def _head(previous: str, event: StoredEvent | EventRow) -> bytes:
    return f"{previous}\n{event.originator_id}\n{event.originator_version}\n{event.topic}\n".encode()


def _hash_of(event: StoredEvent | EventRow) -> str:
    return sha256(event.state).hexdigest()
