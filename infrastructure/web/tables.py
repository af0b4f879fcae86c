"""The server's own tables. They lie beside the events, and nothing in them enters a bill."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from attrs import frozen

from waermekonto.application.storage.store import Store
from waermekonto.infrastructure.persistence.sql import Row, SqlRecorder

# These are disposable; those that a backup holds come with the store. Times are whole seconds since 1970.
_TABLES = {
    "web_sessions": "digest TEXT PRIMARY KEY, name TEXT, expires BIGINT",
    "web_logins": "attempt TEXT PRIMARY KEY, name TEXT, address TEXT, expires BIGINT",
    "web_runs": "run TEXT PRIMARY KEY, status TEXT, done BIGINT, total BIGINT, error TEXT, result BYTEA, seen BIGINT",
}


@frozen
class Transaction:
    _recorder: SqlRecorder
    _cursor: Any

    def select(self, statement: str, *parameters: object) -> list[Row]:
        return self._recorder._rows(self._cursor, statement, parameters)

    def change(self, statement: str, *parameters: object) -> int:
        """Return how many rows have changed."""
        self._cursor.execute(self._recorder._sql(statement), parameters)
        # The library wraps SQLite's cursor.
        return int(getattr(self._cursor, "sqlite_cursor", self._cursor).rowcount)


class Tables:
    def __init__(self, store: Store) -> None:
        self._recorder = cast(SqlRecorder, store.recorder)
        with self.locked() as transaction:
            for name, columns in _TABLES.items():
                transaction.change(f"CREATE TABLE IF NOT EXISTS {name} ({columns})")

    def select(self, statement: str, *parameters: object) -> list[Row]:
        return self._recorder._select(statement, parameters)

    def change(self, statement: str, *parameters: object) -> int:
        with self._recorder._transaction(commit=True) as cursor:
            return Transaction(self._recorder, cursor).change(statement, *parameters)

    @contextmanager
    def locked(self) -> Iterator[Transaction]:
        """Hold the store's write lock, for a change that depends on what is read."""
        with self._recorder._transaction(commit=True) as cursor:
            self._recorder._lock(cursor)
            yield Transaction(self._recorder, cursor)
