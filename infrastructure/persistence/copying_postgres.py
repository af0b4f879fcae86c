"""Whole tables out of and into PostgreSQL."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from psycopg.rows import tuple_row

from waermekonto.infrastructure.persistence.copying import EVENTS, Copier, Rows
from waermekonto.infrastructure.persistence.postgres import SCHEMA, PostgresRecorder

_PAGE = 200
"""Rows fetched at once. They may be archived PDFs."""


class PostgresCopier(Copier, PostgresRecorder):
    def _begin(self, cursor: Any, *, writing: bool) -> None:
        if not writing:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        super()._begin(cursor, writing=writing)

    def snapshot(self) -> AbstractContextManager[None]:
        return self._holding(commit=False, first="SELECT count(*) FROM store_format")

    def exclusively(self) -> AbstractContextManager[None]:
        return self._holding(commit=True, first=f"LOCK TABLE {SCHEMA}.{EVENTS} IN EXCLUSIVE MODE")

    def rows(self, table: str, columns: Sequence[str]) -> Rows:
        order = " ORDER BY notification_id" if table == EVENTS else ""
        self._held.execute(f"DECLARE copied NO SCROLL CURSOR FOR SELECT {', '.join(columns)} FROM {table}{order}")
        pages = self._held.connection.cursor(row_factory=tuple_row, binary=True)
        while page := pages.execute(f"FETCH {_PAGE} FROM copied", prepare=False).fetchall():
            yield from page
        self._held.execute("CLOSE copied")

    def replace(self, table: str, columns: Sequence[str], rows: Rows) -> None:
        self._held.execute(f"DELETE FROM {table}")
        with self._held.connection.cursor().copy(f"COPY {table} ({', '.join(columns)}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        # Without statistics the planner takes the table for empty, and scans it once for each page that is read.
        self._held.execute(f"ANALYZE {table}")
