"""Whole tables out of and into SQLite."""

from collections.abc import Sequence

from waermekonto.infrastructure.persistence.copying import Copier, Rows
from waermekonto.infrastructure.persistence.schema import EVENTS
from waermekonto.infrastructure.persistence.sqlite import SqliteRecorder
from waermekonto.infrastructure.persistence.transactions import Transaction


def select_all(table: str, columns: Sequence[str]) -> str:
    """Return the query for a whole table. Events come in the order of their recording."""
    order = " ORDER BY rowid" if table == EVENTS else ""
    return f"SELECT {', '.join(columns)} FROM {table}{order}"


class SqliteCopier(Copier, SqliteRecorder):
    """The copier of a SQLite file."""

    def rows(self, transaction: Transaction, table: str, columns: Sequence[str]) -> Rows:
        transaction.cursor.execute(select_all(table, columns))
        return iter(transaction.cursor.fetchone, None)

    def add(self, transaction: Transaction, table: str, columns: Sequence[str], rows: Rows) -> None:
        marks = ", ".join("?" * len(columns))
        transaction.cursor.executemany(f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({marks})", rows)

    def columns(self, table: str) -> list[str]:
        """Return the names of a table's columns."""
        return [name for _, name, *_ in self.select(f"PRAGMA table_info({table})")]
