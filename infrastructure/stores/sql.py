"""What the SQLite and PostgreSQL recorders have in common."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from eventsourcing.persistence import StoredEvent

from waermekonto.application.lookups import Lookup
from waermekonto.application.store import Recorder
from waermekonto.domain.errors import StoreError

FORMAT = 1
"""The version of the tables and events that this release writes."""

OWN_TABLES = (
    "CREATE TABLE IF NOT EXISTS store_format (version INTEGER PRIMARY KEY)",
    f"INSERT INTO store_format VALUES ({FORMAT}) ON CONFLICT DO NOTHING",
    "CREATE TABLE IF NOT EXISTS lookups (kind TEXT, key TEXT, name TEXT, PRIMARY KEY (kind, key, name))",
)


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
            self._insert_lookups(cursor, kwargs.get("lookups", ()))
            return ids

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        rows = self._select(
            "SELECT originator_id, originator_version, topic, state FROM stored_events "
            f"WHERE originator_id IN ({_marks(ids)}) ORDER BY originator_id, originator_version",
            ids,
        )
        return [StoredEvent(r["originator_id"], r["originator_version"], r["topic"], r["state"]) for r in rows]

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


def _marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))
