"""Whole tables out of and into SQLite."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

from waermekonto.infrastructure.persistence.copying import EVENTS, Copier, Rows
from waermekonto.infrastructure.persistence.sqlite import SqliteRecorder


def select_all(table: str, columns: Sequence[str]) -> str:
    return f"SELECT {', '.join(columns)} FROM {table}{' ORDER BY rowid' if table == EVENTS else ''}"


class SqliteCopier(Copier, SqliteRecorder):
    def snapshot(self) -> AbstractContextManager[None]:
        # The first read fixes what the transaction sees.
        return self._holding(commit=False, first="SELECT count(*) FROM store_format")

    def exclusively(self) -> AbstractContextManager[None]:
        # The first write takes the lock.
        return self._holding(commit=True, first="UPDATE store_format SET version = version")

    def rows(self, table: str, columns: Sequence[str]) -> Rows:
        self._held.execute(select_all(table, columns))
        return iter(self._held.fetchone, None)

    def replace(self, table: str, columns: Sequence[str], rows: Rows) -> None:
        self._held.execute(f"DELETE FROM {table}")
        marks = ", ".join("?" * len(columns))
        self._held.executemany(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", rows)

    def columns(self, table: str) -> list[str]:
        return [name for _, name, *_ in self._select(f"PRAGMA table_info({table})")]
