"""What the SQLite and PostgreSQL recorders have in common."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from eventsourcing.persistence import IntegrityError, StoredEvent

from waermekonto.application.storage.chain import Link, next_digest
from waermekonto.application.storage.lookups import By, Lookup
from waermekonto.application.storage.recorder import VersionRange
from waermekonto.application.storage.rewrites import Rewrites
from waermekonto.application.storage.spool import Spool
from waermekonto.application.storage.store import Recorder, batches
from waermekonto.application.storage.writes import EventRow, ReviewedMark, RunRow, Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.infrastructure.persistence.journal import Journal
from waermekonto.infrastructure.persistence.rewriting import rewrite
from waermekonto.infrastructure.persistence.stand_in import WithStandIn
from waermekonto.infrastructure.persistence.transactions import Row, Transaction
from waermekonto.infrastructure.spool import TemporarySpool

_EVENT = "originator_id, originator_version, topic, state"
_LINKED = "originator_id = stream AND originator_version = version"


class SqlRecorder(WithStandIn, Recorder):
    """The recorder's reading and writing, in SQL that both databases understand."""

    journal: Journal | None = None
    _first_writes = Writes()

    def begin_with(self, writes: Writes, stand_in: "SqlRecorder | None" = None) -> None:
        """Say what a missing store is made with, and what answers in its place until then."""
        self._first_writes = writes
        self._stand_in = stand_in

    def _create(self, transaction: Transaction) -> bool:
        is_made = super()._create(transaction)
        if is_made:
            self._insert_all(transaction, self._first_writes)
        return is_made

    @abstractmethod
    def _insert(self, transaction: Transaction, target: str, rows: Sequence[Row]) -> None:
        """Add rows to a table, which may be named with its columns."""

    @abstractmethod
    def _insert_missing(self, transaction: Transaction, table: str, rows: Sequence[Row]) -> None:
        """Add those rows of texts that are not there yet."""

    def insert(self, transaction: Transaction, table: str, rows: Sequence[Row]) -> None:
        """Add many rows to a table beside the events, in the database's quickest way."""
        self._insert(transaction, table, rows)

    def open_spool(self) -> Spool:
        return TemporarySpool()

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> None:
        """Store what the library's `save` hands over. A keyword `writes` holds all of it, the events included."""
        writes = kwargs.get("writes")
        if writes is None:
            rows = [EventRow(str(e.originator_id), e.originator_version, e.topic, e.state) for e in stored_events]
            writes = Writes(events=rows, unsettled=list({row.originator_id for row in rows}))
        self.write(writes)

    def write(self, writes: Iterable[Writes] | Writes) -> None:
        parts = iter([writes] if isinstance(writes, Writes) else writes)
        if self._active_stand_in():
            first = next((each for each in parts if not self._left_to_stand_in(each)), None)
            if first is None:
                return
            parts = chain([first], parts)
        with self.locked() as transaction:
            for each in parts:
                self._write(transaction, each)

    def write_after(self, stream: str, complete: Callable[[StoredEvent | None], Writes]) -> None:
        if self._active_stand_in() and self._left_to_stand_in(complete(None)):
            return
        with self.locked() as transaction:
            last = transaction.select(
                f"SELECT {_EVENT} FROM stored_events WHERE originator_id = ? ORDER BY originator_version DESC LIMIT 1",
                stream,
            )
            self._write(transaction, complete(_event(last[0]) if last else None))

    def _left_to_stand_in(self, writes: Writes) -> bool:
        """Keep in memory what is not worth making a missing store for, such as a run that found nothing to do."""
        stand_in = self._active_stand_in()
        if writes.events or writes.files or not isinstance(stand_in, SqlRecorder):
            return False
        stand_in.write(writes)
        return True

    def rewrite(self, rewrites: Rewrites) -> None:
        with self.locked() as transaction:
            # A document or a new address adds nothing to the contract's stream, so its version would not show them.
            late = transaction.select("SELECT stream FROM chain WHERE position > ?", rewrites.position)
            if any(rewrites.is_outdated_by(stream) for (stream,) in late):
                raise IntegrityError(f"{rewrites.contract} has changed")
            rewrite(transaction, rewrites, self.dialect)
            self._write(transaction, rewrites.record)

    def select_position(self) -> int:
        return int(self.select("SELECT coalesce(max(position), 0) FROM chain")[0][0])

    def _write(self, transaction: Transaction, writes: Writes) -> None:
        links = self._insert_all(transaction, writes)
        if self.journal and links:
            self.journal.note(writes, links)

    def _insert_all(self, transaction: Transaction, writes: Writes) -> list[Row]:
        """Add the rows, and return the new links of the hash chain."""
        self._insert(transaction, "runs", writes.runs)
        self._insert(transaction, f"stored_events ({_EVENT})", writes.events)
        links = _links(transaction, writes.events) if writes.events else []
        self._insert(transaction, "chain", links)
        self._insert(transaction, "files", list(writes.files.items()))
        self._insert_missing(transaction, "lookups", writes.lookups)
        reviewed = {mark.stream: mark.basis for mark in _current_marks(transaction, writes)}
        self._replace(transaction, "clearances", {*writes.unsettled, *reviewed}, reviewed)
        self._replace(transaction, "bookmarks", writes.bookmarks, writes.bookmarks)
        return links

    def _replace(self, transaction: Transaction, table: str, old: Iterable[str], new: Mapping[str, str]) -> None:
        for streams in batches(list(old)):
            transaction.change(f"DELETE FROM {table} WHERE stream IN ({marks(streams)})", *streams)
        self._insert(transaction, table, list(new.items()))

    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        with self._seeing() as transaction:
            return _versions(transaction, ids)

    def select_links(self, after: int, limit: int) -> Sequence[Link]:
        rows = self.select(
            f"SELECT position, stream, version, digest, {_EVENT} FROM chain LEFT JOIN stored_events ON {_LINKED} "
            "WHERE position > ? ORDER BY position LIMIT ?",
            after,
            limit,
        )
        return [Link(row[0], row[1], row[2], row[3], _event(row[4:]) if row[4] else None) for row in rows]

    def select_unlinked(self) -> Sequence[tuple[str, int]]:
        rows = self.select(
            "SELECT originator_id, originator_version FROM stored_events EXCEPT SELECT stream, version FROM chain"
        )
        return [(stream, version) for stream, version in rows]

    def select_stream_ids(self) -> Sequence[str]:
        return [str(stream) for (stream,) in self.select("SELECT DISTINCT originator_id FROM stored_events")]

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        rows = self.select(
            f"SELECT {_EVENT} FROM stored_events WHERE originator_id IN ({marks(ids)}) "
            "ORDER BY originator_id, originator_version",
            *ids,
        )
        return list(map(_event, rows))

    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        rows = self.select(f"SELECT name, content FROM files WHERE name IN ({marks(names)})", *names)
        return {name: _bytes(content) for name, content in rows}

    def select_file_start(self, name: str, length: int) -> bytes:
        rows = self.select(f"SELECT substr(content, 1, {length:d}) FROM files WHERE name = ?", name)
        return _bytes(rows[0][0]) if rows else b""

    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]:
        rows = self.select(f"SELECT key, name FROM lookups WHERE kind = ? AND key IN ({marks(keys)})", str(by), *keys)
        return [Lookup(by, key, name) for key, name in rows]

    def select_names_after(self, by: str, key: str, after: str, most: int) -> Sequence[str]:
        following = "SELECT name FROM lookups WHERE kind = ? AND key = ? AND name > ? ORDER BY name LIMIT ?"
        return [name for (name,) in self.select(following, str(by), key, after, most)]

    def select_prefixed(self, by: str, prefix: str, most: int) -> Sequence[Lookup]:
        # LIKE would not use the index, and an upper bound would depend on the database's collation.
        rows = self.select(
            "SELECT key, name FROM lookups WHERE kind = ? AND key >= ? ORDER BY key, name LIMIT ?",
            str(by),
            prefix,
            most,
        )
        return [Lookup(by, key, name) for key, name in rows if key.startswith(prefix)]

    def select_recent(self, after: Mapping[str, int], bulky: Sequence[str]) -> Sequence[StoredEvent]:
        if not after:
            return []
        rows = self.select(
            f"WITH marks (stream, version) AS (VALUES {', '.join(['(?, ?)'] * len(after))}) "
            f"SELECT {_EVENT} FROM marks JOIN stored_events ON originator_id = stream "
            f"WHERE originator_version > version OR topic NOT IN ({marks(bulky)})",
            *(value for pair in after.items() for value in pair),
            *bulky,
        )
        return [_event(row) for row in sorted(rows, key=itemgetter(0, 1))]

    def select_ranges(self, ranges: Sequence[VersionRange], without: Sequence[str]) -> Sequence[StoredEvent]:
        wanted_topics = f"WHERE topic NOT IN ({marks(without)})" if without else ""
        rows = [
            row
            for batch in batches(ranges, 2000)
            for row in self.select(
                f"WITH wanted (stream, low, high) AS (VALUES {', '.join(['(?, ?, ?)'] * len(batch))}) "
                f"SELECT {_EVENT} FROM wanted JOIN stored_events ON originator_id = stream "
                f"AND originator_version BETWEEN low AND high {wanted_topics}",
                *(value for each in batch for value in each),
                *without,
            )
        ]
        return [_event(row) for row in sorted(rows, key=itemgetter(0, 1))]

    def select_absent(self, lookups: Sequence[Lookup]) -> Sequence[Lookup]:
        return [
            Lookup(*row)
            for batch in batches(lookups, 2000)
            for row in self.select(
                f"WITH wanted (k, y, n) AS (VALUES {', '.join(['(?, ?, ?)'] * len(batch))}) SELECT k, y, n FROM wanted "
                "WHERE NOT EXISTS (SELECT 1 FROM lookups WHERE kind = k AND key = y AND name = n)",
                *(str(value) for lookup in batch for value in lookup),
            )
        ]

    def _select_by_stream(self, table: str, streams: Sequence[str]) -> dict[str, str]:
        if not streams:
            return {}
        found = self.select(f"SELECT * FROM {table} WHERE stream IN ({marks(streams)})", *streams)
        return {row[0]: row[1] for row in found}

    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]:
        return self._select_by_stream("bookmarks", streams)

    def select_clearances(self, streams: Sequence[str]) -> dict[str, str]:
        return self._select_by_stream("clearances", streams)

    def select_bases(self) -> Sequence[str]:
        return [basis for (basis,) in self.select("SELECT DISTINCT basis FROM clearances")]

    def select_uncleared(self, holding: Sequence[str]) -> Sequence[str]:
        # Both drivers limit the parameters. A basis that is left out only costs its contracts a review.
        holding = holding[:30_000]
        rows = self.select(
            "SELECT name FROM lookups LEFT JOIN clearances ON stream = ? || name WHERE kind = ? AND key = ? "
            f"AND (basis IS NULL OR basis NOT IN ({marks(['', *holding])}))",
            Contract.id_for(""),
            str(By.KIND),
            Contract.KIND,
            "",
            *holding,
        )
        return [name for (name,) in rows]

    def select_run(self, run: str) -> Sequence[RunRow]:
        return [RunRow(*row) for row in self.select("SELECT * FROM runs WHERE run = ? ORDER BY part", run)]

    def select_runs(self, most: int, before: str | None = None) -> Sequence[str]:
        if before is not None:
            earlier = "SELECT run FROM runs WHERE part = 0 AND run < ? ORDER BY run DESC LIMIT ?"
            return [run for (run,) in self.select(earlier, before, most)]
        return [run for (run,) in self.select("SELECT run FROM runs WHERE part = 0 ORDER BY run DESC LIMIT ?", most)]


def _links(transaction: Transaction, events: Sequence[EventRow]) -> list[Row]:
    """Return the rows that add these events to the hash chain."""
    head = transaction.select("SELECT position, digest FROM chain ORDER BY position DESC LIMIT 1")
    last, digest = head[0] if head else (0, "")
    links: list[Row] = []
    for position, event in enumerate(events, start=last + 1):
        digest = next_digest(digest, event)
        links.append((position, event.originator_id, event.originator_version, digest))
    return links


def _current_marks(transaction: Transaction, writes: Writes) -> list[ReviewedMark]:
    """Return the marks whose streams have not moved on."""
    versions = {event.originator_id: event.originator_version for event in writes.events}
    versions |= _versions(transaction, [mark.stream for mark in writes.clearances if mark.stream not in versions])
    return [mark for mark in writes.clearances if versions.get(mark.stream) == mark.version]


def _versions(transaction: Transaction, ids: Sequence[str]) -> dict[str, int]:
    latest = "SELECT originator_id, max(originator_version) FROM stored_events WHERE originator_id IN"
    return {
        stream: version
        for batch in batches(ids)
        for stream, version in transaction.select(f"{latest} ({marks(batch)}) GROUP BY originator_id", *batch)
    }


def _bytes(stored: object) -> bytes:
    # An edit by hand may have left text or NULL where bytes were.
    return stored if isinstance(stored, bytes) else str(stored).encode()


def _event(row: Row) -> StoredEvent:
    return StoredEvent(row[0], row[1], str(row[2]), _bytes(row[3]))


def marks(values: Sequence[object]) -> str:
    """Return a statement's placeholders for some values.

    PostgreSQL refuses an empty list, so that is `NULL`, with which neither `IN` nor `NOT IN` finds a row.
    """
    return ", ".join("?" * len(values)) or "NULL"
