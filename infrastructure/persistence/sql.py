"""What the SQLite and PostgreSQL recorders have in common."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from operator import itemgetter
from typing import Any

from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.chain import Link, next_digest
from waermekonto.application.storage.lookups import By, Lookup
from waermekonto.application.storage.store import Recorder, batches
from waermekonto.application.storage.writes import EventRow, ReviewedMark, RunRow, Writes
from waermekonto.domain.contracts.contract import Contract

_EVENT = "originator_id, originator_version, topic, state"
_LINKED = "originator_id = stream AND originator_version = version"

Row = Sequence[Any]


class SqlRecorder(Recorder):
    """Statements are written with `?`; `_sql` adapts them to the driver."""

    @abstractmethod
    def _transaction(self, *, commit: bool) -> AbstractContextManager[Any]:
        """Yield a cursor whose rows are tuples."""

    @abstractmethod
    def _lock(self, cursor: Any) -> None:
        """Wait for the store's write lock, and hold it to the end of the transaction."""

    @abstractmethod
    def _insert(self, cursor: Any, target: str, rows: Sequence[Row]) -> None:
        """Add rows to a table, which may be named with its columns."""

    @abstractmethod
    def _insert_missing(self, cursor: Any, table: str, rows: Sequence[Row]) -> None:
        """Add those rows of texts that are not there yet."""

    def _sql(self, statement: str) -> str:
        return statement

    def _rows(self, cursor: Any, statement: str, parameters: Sequence[object] = ()) -> list[Row]:
        cursor.execute(self._sql(statement), parameters)
        return list(cursor.fetchall())

    def _select(self, statement: str, parameters: Sequence[object] = ()) -> list[Row]:
        with self._transaction(commit=False) as cursor:
            return self._rows(cursor, statement, parameters)

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> None:
        rows = [EventRow(str(e.originator_id), e.originator_version, e.topic, e.state) for e in stored_events]
        self.write(Writes(events=rows, unsettled=list({row.originator_id for row in rows})))

    def write(self, writes: Iterable[Writes] | Writes) -> None:
        with self._transaction(commit=True) as cursor:
            self._lock(cursor)
            for each in [writes] if isinstance(writes, Writes) else writes:
                self._write(cursor, each)

    def write_after(self, stream: str, complete: Callable[[StoredEvent | None], Writes]) -> None:
        with self._transaction(commit=True) as cursor:
            self._lock(cursor)
            last = self._rows(
                cursor,
                f"SELECT {_EVENT} FROM stored_events WHERE originator_id = ? ORDER BY originator_version DESC LIMIT 1",
                [stream],
            )
            self._write(cursor, complete(_event(last[0]) if last else None))

    def _write(self, cursor: Any, writes: Writes) -> None:
        self._insert(cursor, "runs", writes.runs)
        self._insert(cursor, f"stored_events ({_EVENT})", writes.events)
        self._insert(cursor, "chain", self._links(cursor, writes.events) if writes.events else ())
        self._insert(cursor, "files", list(writes.files.items()))
        self._insert_missing(cursor, "lookups", writes.lookups)
        cleared = {each.stream: each.basis for each in self._up_to_date(cursor, writes)}
        self._replace(cursor, "clearances", {*writes.unsettled, *cleared}, cleared)
        self._replace(cursor, "bookmarks", writes.bookmarks, writes.bookmarks)

    def _replace(self, cursor: Any, table: str, old: Iterable[str], new: Mapping[str, str]) -> None:
        for streams in batches(list(old)):
            cursor.execute(self._sql(f"DELETE FROM {table} WHERE stream IN ({_marks(streams)})"), streams)
        self._insert(cursor, table, list(new.items()))

    def _links(self, cursor: Any, events: Sequence[EventRow]) -> list[Row]:
        head = self._rows(cursor, "SELECT position, digest FROM chain ORDER BY position DESC LIMIT 1")
        last, digest = head[0] if head else (0, "")
        links: list[Row] = []
        for position, event in enumerate(events, start=last + 1):
            digest = next_digest(digest, event)
            links.append((position, event.originator_id, event.originator_version, digest))
        return links

    def _up_to_date(self, cursor: Any, writes: Writes) -> list[ReviewedMark]:
        versions = {event.originator_id: event.originator_version for event in writes.events}
        versions |= self._versions(cursor, [each.stream for each in writes.clearances if each.stream not in versions])
        return [each for each in writes.clearances if versions.get(each.stream) == each.version]

    def _versions(self, cursor: Any, ids: Sequence[str]) -> dict[str, int]:
        latest = "SELECT originator_id, max(originator_version) FROM stored_events WHERE originator_id IN"
        return {
            stream: version
            for batch in batches(ids)
            for stream, version in self._rows(cursor, f"{latest} ({_marks(batch)}) GROUP BY originator_id", batch)
        }

    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        with self._transaction(commit=False) as cursor:
            return self._versions(cursor, ids)

    def select_links(self, after: int, limit: int) -> Sequence[Link]:
        rows = self._select(
            f"SELECT position, stream, version, digest, {_EVENT} FROM chain LEFT JOIN stored_events ON {_LINKED} "
            "WHERE position > ? ORDER BY position LIMIT ?",
            [after, limit],
        )
        return [Link(row[0], row[1], row[2], row[3], _event(row[4:]) if row[4] else None) for row in rows]

    def select_unlinked(self) -> Sequence[tuple[str, int]]:
        rows = self._select(
            "SELECT originator_id, originator_version FROM stored_events EXCEPT SELECT stream, version FROM chain"
        )
        return [(stream, version) for stream, version in rows]

    def select_stream_ids(self) -> Sequence[str]:
        return [str(stream) for (stream,) in self._select("SELECT DISTINCT originator_id FROM stored_events")]

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        rows = self._select(
            f"SELECT {_EVENT} FROM stored_events WHERE originator_id IN ({_marks(ids)}) "
            "ORDER BY originator_id, originator_version",
            ids,
        )
        return list(map(_event, rows))

    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        rows = self._select(f"SELECT name, content FROM files WHERE name IN ({_marks(names)})", names)
        return {name: _bytes(content) for name, content in rows}

    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]:
        rows = self._select(
            f"SELECT key, name FROM lookups WHERE kind = ? AND key IN ({_marks(keys)})", [str(by), *keys]
        )
        return [Lookup(by, key, name) for key, name in rows]

    def select_prefixed(self, by: str, prefix: str, most: int) -> Sequence[Lookup]:
        # LIKE would not use the index, and an upper bound would depend on the database's collation.
        rows = self._select(
            "SELECT key, name FROM lookups WHERE kind = ? AND key >= ? ORDER BY key, name LIMIT ?",
            [str(by), prefix, most],
        )
        return [Lookup(by, key, name) for key, name in rows if key.startswith(prefix)]

    def select_recent(self, after: Mapping[str, int], bulky: Sequence[str]) -> Sequence[StoredEvent]:
        rows = after and self._select(
            f"WITH marks (stream, version) AS (VALUES {', '.join(['(?, ?)'] * len(after))}) "
            f"SELECT {_EVENT} FROM marks JOIN stored_events ON originator_id = stream "
            f"WHERE originator_version > version OR topic NOT IN ({_marks(bulky)})",
            [*(value for pair in after.items() for value in pair), *bulky],
        )
        return [_event(row) for row in sorted(rows, key=itemgetter(0, 1))]

    def select_absent(self, lookups: Sequence[Lookup]) -> Sequence[Lookup]:
        return [
            Lookup(*row)
            for batch in batches(lookups, 2000)
            for row in self._select(
                f"WITH wanted (k, y, n) AS (VALUES {', '.join(['(?, ?, ?)'] * len(batch))}) SELECT k, y, n FROM wanted "
                "WHERE NOT EXISTS (SELECT 1 FROM lookups WHERE kind = k AND key = y AND name = n)",
                [str(value) for lookup in batch for value in lookup],
            )
        ]

    def _select_by_stream(self, table: str, streams: Sequence[str]) -> dict[str, str]:
        found = streams and self._select(f"SELECT * FROM {table} WHERE stream IN ({_marks(streams)})", streams)
        return {row[0]: row[1] for row in found}

    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]:
        return self._select_by_stream("bookmarks", streams)

    def select_clearances(self, streams: Sequence[str]) -> dict[str, str]:
        return self._select_by_stream("clearances", streams)

    def select_bases(self) -> Sequence[str]:
        return [basis for (basis,) in self._select("SELECT DISTINCT basis FROM clearances")]

    def select_uncleared(self, holding: Sequence[str]) -> Sequence[str]:
        # Both drivers limit the parameters. A basis that is left out only costs its contracts a review.
        holding = holding[:30_000]
        rows = self._select(
            "SELECT name FROM lookups LEFT JOIN clearances ON stream = ? || name WHERE kind = ? AND key = ? "
            f"AND (basis IS NULL OR basis NOT IN ({_marks(['', *holding])}))",
            [Contract.id_for(""), str(By.KIND), Contract.KIND, "", *holding],
        )
        return [name for (name,) in rows]

    def select_run(self, run: str) -> Sequence[RunRow]:
        return [RunRow(*row) for row in self._select("SELECT * FROM runs WHERE run = ? ORDER BY part", [run])]

    def select_runs(self, most: int) -> Sequence[str]:
        return [run for (run,) in self._select("SELECT run FROM runs WHERE part = 0 ORDER BY run DESC LIMIT ?", [most])]


def _bytes(stored: object) -> bytes:
    # An edit by hand may have left text or NULL where bytes were.
    return stored if isinstance(stored, bytes) else str(stored).encode()


def _event(row: Row) -> StoredEvent:
    return StoredEvent(row[0], row[1], str(row[2]), _bytes(row[3]))


def _marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))
