"""What the SQLite and PostgreSQL recorders have in common."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from eventsourcing.persistence import StoredEvent

from waermekonto.application.chain import Link, next_digest
from waermekonto.application.lookups import Lookup
from waermekonto.application.store import Recorder
from waermekonto.domain.errors import StoreError

FORMAT = 1
"""The version of the tables and events that this release writes."""

OWN_TABLES = (
    "CREATE TABLE IF NOT EXISTS store_format (version INTEGER PRIMARY KEY)",
    f"INSERT INTO store_format VALUES ({FORMAT}) ON CONFLICT DO NOTHING",
    "CREATE TABLE IF NOT EXISTS chain (position BIGINT PRIMARY KEY, stream TEXT, version BIGINT, digest TEXT)",
    "CREATE TABLE IF NOT EXISTS files (name TEXT PRIMARY KEY, content BYTEA)",
    "CREATE TABLE IF NOT EXISTS lookups (kind TEXT, key TEXT, name TEXT, PRIMARY KEY (kind, key, name))",
)
_LINKED = "originator_id = stream AND originator_version = version"


def require_our_format(versions: Iterable[int], where: str) -> None:
    if (newest := max(versions, default=FORMAT)) > FORMAT:
        raise StoreError(f"{where} has store format {newest}, and this release reads {FORMAT}. Upgrade Wärmekonto.")


class SqlRecorder(Recorder):
    """Statements are written with `?`; `_sql` adapts them to the driver."""

    @abstractmethod
    def _transaction(self, *, commit: bool) -> AbstractContextManager[Any]:
        """Yield a cursor whose rows are read by column name."""

    @abstractmethod
    def _append(self, cursor: Any, events: Sequence[StoredEvent]) -> Sequence[int] | None:
        """Insert events under the store's write lock, and return their notification ids."""

    def _sql(self, statement: str) -> str:
        return statement

    def _select(self, statement: str, parameters: Sequence[object] = ()) -> list[Any]:
        with self._transaction(commit=False) as cursor:
            cursor.execute(self._sql(statement), parameters)
            return list(cursor.fetchall())

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int] | None:
        with self._transaction(commit=True) as cursor:
            ids = self._append(cursor, stored_events)
            self._extend_chain(cursor, stored_events)
            cursor.executemany(self._sql("INSERT INTO files VALUES (?, ?)"), list(kwargs.get("files", {}).items()))
            self._insert_lookups(cursor, kwargs.get("lookups", ()))
            return ids

    def _extend_chain(self, cursor: Any, events: Sequence[StoredEvent]) -> None:
        # The write lock is held by now, so the head cannot move.
        cursor.execute("SELECT position, digest FROM chain ORDER BY position DESC LIMIT 1")
        head = cursor.fetchone()
        last, digest = (head["position"], head["digest"]) if head else (0, "")
        links = []
        for position, event in enumerate(events, start=last + 1):
            digest = next_digest(digest, event)
            links.append((position, event.originator_id, event.originator_version, digest))
        cursor.executemany(self._sql("INSERT INTO chain VALUES (?, ?, ?, ?)"), links)

    def select_links(self, after: int, limit: int) -> Sequence[Link]:
        rows = self._select(
            f"SELECT * FROM chain LEFT JOIN stored_events ON {_LINKED} WHERE position > ? ORDER BY position LIMIT ?",
            [after, limit],
        )
        return [
            Link(r["position"], r["stream"], r["version"], r["digest"], _event(r) if r["originator_id"] else None)
            for r in rows
        ]

    def select_unlinked(self) -> Sequence[tuple[str, int]]:
        rows = self._select(
            "SELECT originator_id, originator_version FROM stored_events EXCEPT SELECT stream, version FROM chain"
        )
        return [(row["originator_id"], row["originator_version"]) for row in rows]

    def select_stream_ids(self) -> Sequence[str]:
        return [str(row["originator_id"]) for row in self._select("SELECT DISTINCT originator_id FROM stored_events")]

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        rows = self._select(
            "SELECT originator_id, originator_version, topic, state FROM stored_events "
            f"WHERE originator_id IN ({_marks(ids)}) ORDER BY originator_id, originator_version",
            ids,
        )
        return [_event(row) for row in rows]

    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        rows = self._select(f"SELECT name, content FROM files WHERE name IN ({_marks(names)})", names)
        return {row["name"]: _bytes(row["content"]) for row in rows}

    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]:
        rows = self._select(
            f"SELECT key, name FROM lookups WHERE kind = ? AND key IN ({_marks(keys)})", [str(by), *keys]
        )
        return [Lookup(by, row["key"], row["name"]) for row in rows]

    def insert_lookups(self, lookups: Iterable[Lookup]) -> None:
        with self._transaction(commit=True) as cursor:
            self._insert_lookups(cursor, lookups)

    def _insert_lookups(self, cursor: Any, lookups: Iterable[Lookup]) -> None:
        cursor.executemany(
            self._sql("INSERT INTO lookups VALUES (?, ?, ?) ON CONFLICT DO NOTHING"),
            [(str(by), key, name) for by, key, name in lookups],
        )


def _bytes(stored: object) -> bytes:
    # An edit by hand may have left text or NULL where bytes were.
    return stored if isinstance(stored, bytes) else str(stored).encode()


def _event(row: Any) -> StoredEvent:
    return StoredEvent(row["originator_id"], row["originator_version"], str(row["topic"]), _bytes(row["state"]))


def _marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))
