"""What one transaction adds to a store."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from attrs import Factory, frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.lookups import Lookup, lookups_of
from waermekonto.domain.kernel.streams import Event


class EventRow(NamedTuple):
    """An event as it is stored."""

    originator_id: str
    originator_version: int
    topic: str
    state: bytes


class ReviewedMark(NamedTuple):
    """The note that a contract was owed no correction at a version."""

    stream: str
    version: int
    basis: str
    """The encoded fingerprint of the shared facts that it was reviewed with."""


class RunRow(NamedTuple):
    """The head of a run, or the tally of one of its parts."""

    run: str
    part: int
    """From 1. Part 0 says what the run is."""
    state: bytes


@frozen(kw_only=True)
class Writes:
    """The rows that are stored together or not at all."""

    events: Sequence[EventRow] = ()
    lookups: Sequence[Lookup] = ()
    files: Mapping[str, bytes] = Factory(dict)
    unsettled: Sequence[str] = ()
    """The streams whose reviewed mark these events end."""
    clearances: Sequence[ReviewedMark] = ()
    """New reviewed marks. Each is dropped if its stream has moved on."""
    bookmarks: Mapping[str, str] = Factory(dict)
    """New replay checkpoints by stream, and new ledger checkpoints by their keys."""
    runs: Sequence[RunRow] = ()


def checkpoint_key(contract: str) -> str:
    """Return the key of a contract's ledger checkpoint among the bookmarks."""
    return f"ledger:{contract}"


def writes_for(events: Sequence[Event], stored: Iterable[StoredEvent]) -> Writes:
    """Return the rows of some events, given as they are stored too, with the rows that follow from them."""
    return Writes(
        events=[EventRow(str(row.originator_id), row.originator_version, row.topic, row.state) for row in stored],
        lookups=[lookup for event in events for lookup in lookups_of(event)],
        unsettled=list({event.originator_id for event in events if _ends_mark(event)}),
    )


def _every_event(event: Event) -> bool:
    return True


_ends_mark: Callable[[Event], bool] = _every_event


def end_marks_only_if(ends_mark: Callable[[Event], bool]) -> None:
    """Set which events end their stream's reviewed mark. Until the shortcuts do this, all do, which is always safe."""
    global _ends_mark
    _ends_mark = ends_mark
