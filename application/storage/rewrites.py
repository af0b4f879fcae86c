"""What an erasure changes in the rows that a store has already."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.writes import EventRow, RunRow, Writes


@frozen(kw_only=True)
class Rewrites:
    """The rows that are changed together or not at all."""

    contract: str
    position: int
    """The length of the hash chain before anything was read."""
    events: Sequence[tuple[bytes, EventRow]]
    """Each event's bytes as they were read, and its new row."""
    lookups: Sequence[Lookup]
    """Those to delete."""
    files: Mapping[str, bytes | None]
    """The new content of each file, or None to delete it."""
    runs: Sequence[RunRow]
    traces: Sequence[str]
    """A kept answer or a report of the queue that holds one of these texts is emptied."""
    record: Writes
    """The events that record the erasure."""

    def is_outdated_by(self, stream: str) -> bool:
        """Return whether a new event of some stream may have brought more of the person's data."""
        kind, _, name = stream.partition(":")
        return name == self.contract or kind in ("file", "bank")
