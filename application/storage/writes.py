"""What one transaction adds to a store."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from attrs import Factory, frozen

from waermekonto.application.storage.lookups import Lookup


class EventRow(NamedTuple):
    originator_id: str
    originator_version: int
    topic: str
    state: bytes


class ReviewedMark(NamedTuple):
    """At this version and on this basis, a contract was owed no correction."""

    stream: str
    version: int
    basis: str


class RunRow(NamedTuple):
    run: str
    part: int
    """From 1. Part 0 says what the run is."""
    state: bytes


@frozen(kw_only=True)
class Writes:
    events: Sequence[EventRow] = ()
    lookups: Sequence[Lookup] = ()
    files: Mapping[str, bytes] = Factory(dict)
    unsettled: Sequence[str] = ()
    """The streams whose clearance these events end."""
    clearances: Sequence[ReviewedMark] = ()
    """Each is dropped if its stream has moved on."""
    bookmarks: Mapping[str, str] = Factory(dict)
    """By stream."""
    runs: Sequence[RunRow] = ()
