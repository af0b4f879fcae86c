"""The store in one SQLite file."""

import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from eventsourcing.sqlite import SQLiteApplicationRecorder, SQLiteDatastore

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.persistence.schema import OWN_TABLES, require_our_format
from waermekonto.infrastructure.persistence.sql import Row, SqlRecorder

_LOCK_SECONDS = 120


class SqliteRecorder(SqlRecorder, SQLiteApplicationRecorder):
    def __init__(self, path: Path) -> None:
        try:
            is_new = _prepare(path)
        except sqlite3.Error as error:
            raise StoreError(
                f"{path} cannot be opened as a store: {error}. Name a Wärmekonto store, or a new file in a "
                "folder that you may write to."
            ) from None
        uri = path.absolute().as_uri()
        super().__init__(SQLiteDatastore(uri, lock_timeout=_LOCK_SECONDS, originator_id_type="text"))
        if is_new:
            with self.datastore.get_connection(commit=True) as connection:
                cursor = connection.cursor()
                cursor.execute("BEGIN IMMEDIATE")
                for statement in (*self.create_table_statements, *OWN_TABLES):
                    cursor.execute(statement)
                connection.commit()

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Any]:
        with self.datastore.transaction(commit=commit) as cursor:
            cursor.sqlite_cursor.row_factory = None
            yield cursor

    def _lock(self, cursor: Any) -> None:
        # The library has begun the transaction without the lock. The first write takes it, even of no row.
        cursor.execute("DELETE FROM store_format WHERE 0")

    def _insert(self, cursor: Any, target: str, rows: Sequence[Row], on_conflict: str = "") -> None:
        if rows:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join('?' * len(rows[0]))}) {on_conflict}", rows)

    def _insert_missing(self, cursor: Any, table: str, rows: Sequence[Row]) -> None:
        self._insert(cursor, table, rows, "ON CONFLICT DO NOTHING")

    def close(self) -> None:
        self.datastore.close()


def _prepare(path: Path) -> bool:
    """Return whether the file is empty. Another program's database is refused untouched."""
    with closing(sqlite3.connect(path.absolute(), timeout=_LOCK_SECONDS, isolation_level=None)) as connection:
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
        if not tables:
            # An event has some kilobytes, and would spill over the default pages.
            connection.execute("PRAGMA page_size = 16384")
            _use_write_ahead_log(connection)
            return True
        if "store_format" not in tables:
            raise StoreError(f"{path} is a database, but not a Wärmekonto store. Name another file with --db.")
        versions = connection.execute("SELECT version FROM store_format")
        require_our_format((version for (version,) in versions), str(path))
        return False


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # This statement does not wait for a lock, and two processes may be creating the same store.
    for attempts_left in reversed(range(100)):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not attempts_left:
                raise
            time.sleep(0.05)
