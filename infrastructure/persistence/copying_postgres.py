"""Whole tables out of and into PostgreSQL."""

from collections.abc import Sequence
from typing import Any

from psycopg.rows import tuple_row

from waermekonto.infrastructure.persistence.copying import Copier, Rows
from waermekonto.infrastructure.persistence.postgres import PostgresRecorder
from waermekonto.infrastructure.persistence.schema import EVENTS
from waermekonto.infrastructure.persistence.transactions import Transaction

_PAGE = 200
"""Rows fetched at once. They may be archived PDFs."""


class PostgresCopier(Copier, PostgresRecorder):
    """The copier of a store on PostgreSQL."""

    def _begin(self, cursor: Any, *, writing: bool) -> None:
        if not writing:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        super()._begin(cursor, writing=writing)

    def rows(self, transaction: Transaction, table: str, columns: Sequence[str]) -> Rows:
        order = " ORDER BY notification_id" if table == EVENTS else ""
        cursor = transaction.cursor
        cursor.execute(f"DECLARE copied NO SCROLL CURSOR FOR SELECT {', '.join(columns)} FROM {table}{order}")
        pages = cursor.connection.cursor(row_factory=tuple_row, binary=True)
        while page := pages.execute(f"FETCH {_PAGE} FROM copied", prepare=False).fetchall():
            yield from page
        cursor.execute("CLOSE copied")

    def add(self, transaction: Transaction, table: str, columns: Sequence[str], rows: Rows) -> None:
        with transaction.cursor.connection.cursor().copy(f"COPY {table} ({', '.join(columns)}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        # Without statistics the planner takes the table for empty, and scans it once for each page that is read.
        transaction.cursor.execute(f"ANALYZE {table}")
