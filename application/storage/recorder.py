"""The ports to the database: one for each kind of record, and `Recorder`, which is all of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence

from eventsourcing.persistence import ApplicationRecorder, StoredEvent

from waermekonto.application.storage.chain import Link
from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.rewrites import Rewrites
from waermekonto.application.storage.spool import Spool
from waermekonto.application.storage.writes import RunRow, Writes

VersionRange = tuple[str, int, int]
"""A stream's id, with a first and a last version."""


class EventRecords(ApplicationRecorder):
    """The library's recorder, which also reads many streams at once.

    `insert_events` stores its keyword `writes`, which holds the events and all that goes with them.
    """

    @abstractmethod
    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        """Return all events of these streams, each stream in order."""

    @abstractmethod
    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        """Return the version of each of these streams that exists."""

    @abstractmethod
    def select_recent(self, after: Mapping[str, int], bulky: Sequence[str]) -> Sequence[StoredEvent]:
        """Return the events of some streams in order, but those of the bulky topics only after a version."""

    @abstractmethod
    def select_ranges(self, ranges: Sequence[VersionRange], without: Sequence[str]) -> Sequence[StoredEvent]:
        """Return the events in some ranges that do not overlap, each stream in order, but none of some topics."""

    @abstractmethod
    def select_stream_ids(self) -> Sequence[str]:
        """Return the ids of all streams, from the events themselves."""


class BulkWriter(ABC):
    """Stores what a run or an import has prepared, perhaps in other processes."""

    @abstractmethod
    def write(self, writes: Iterable[Writes] | Writes) -> None:
        """Store all or nothing. Raises IntegrityError if another writer got in first."""

    @abstractmethod
    def write_after(self, stream: str, complete: Callable[[StoredEvent | None], Writes]) -> None:
        """Write what depends on a stream's latest event, which no other writer can follow meanwhile."""


class Eraser(ABC):
    """Removes a person's data."""

    @abstractmethod
    def rewrite(self, rewrites: Rewrites) -> None:
        """Change all or nothing. Raises IntegrityError if another writer got in first."""

    @abstractmethod
    def clear_free_space(self) -> bool:
        """Have the database give up the old copies of changed rows. Return False if others kept it from that."""


class LookupRecords(ABC):
    """Reads the look-ups."""

    @abstractmethod
    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]:
        """Return the look-ups of one kind that have one of these keys."""

    @abstractmethod
    def select_absent(self, lookups: Sequence[Lookup]) -> Sequence[Lookup]:
        """Return those of some look-ups that are not stored."""

    @abstractmethod
    def select_names_after(self, by: str, key: str, after: str, most: int) -> Sequence[str]:
        """Return the first names that a key leads to beyond one, in the order of the database's index."""

    @abstractmethod
    def select_prefixed(self, by: str, prefix: str, most: int) -> Sequence[Lookup]:
        """Return the first look-ups whose key begins with a prefix of letters and digits."""


class ChainRecords(ABC):
    """Reads the hash chain."""

    @abstractmethod
    def select_links(self, after: int, limit: int) -> Sequence[Link]:
        """Return links of the hash chain in order, each with the event as it is stored now."""

    @abstractmethod
    def select_position(self) -> int:
        """Return the position of the last link."""

    @abstractmethod
    def select_unlinked(self) -> Sequence[tuple[str, int]]:
        """Return the stream and version of each event that has no link."""


class RunRecords(ABC):
    """Reads the record of runs."""

    @abstractmethod
    def select_run(self, run: str) -> Sequence[RunRow]:
        """Return a run's head and the tallies of its parts, in order."""

    @abstractmethod
    def select_runs(self, most: int, before: str | None = None) -> Sequence[str]:
        """Return the ids of the latest runs, or of the latest before one."""


class FileRecords(ABC):
    """Reads the archive."""

    @abstractmethod
    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        """Return the content of each of these files that exists."""

    @abstractmethod
    def select_file_start(self, name: str, length: int) -> bytes:
        """Return a file's first bytes without reading the rest. A file that does not exist has none."""


class ShortcutRecords(ABC):
    """Reads the replay checkpoints and the reviewed marks. The methods are named after their tables and columns."""

    @abstractmethod
    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]:
        """Return the checkpoint of each of these streams that has one."""

    @abstractmethod
    def select_clearances(self, streams: Sequence[str]) -> dict[str, str]:
        """Return the fingerprint of each of these streams that has a reviewed mark."""

    @abstractmethod
    def select_bases(self) -> Sequence[str]:
        """Return each fingerprint that a reviewed mark has, once."""

    @abstractmethod
    def select_uncleared(self, holding: Sequence[str]) -> Sequence[str]:
        """Return the contracts that have no reviewed mark with one of these fingerprints."""


class Recorder(BulkWriter, Eraser, LookupRecords, ChainRecords, RunRecords, FileRecords, ShortcutRecords, EventRecords):
    """All that a database does for a store."""

    @abstractmethod
    def open_spool(self) -> Spool:
        """Return an empty spool, for what waits to be written. It is no part of the store."""

    @abstractmethod
    def close(self) -> None:
        """Close the connections."""
