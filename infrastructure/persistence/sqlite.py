"""The store in one SQLite file."""

import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from eventsourcing.sqlite import SQLiteApplicationRecorder, SQLiteDatastore

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.schema import FORMAT
from waermekonto.infrastructure.persistence.sql import SqlRecorder
from waermekonto.infrastructure.persistence.transactions import Row, Transaction

_LOCK_SECONDS = 120
_READERS_MILLISECONDS = 10_000


class SqliteRecorder(SqlRecorder, SQLiteApplicationRecorder):
    """The recorder of a store in a file. It sets the store up if the file is new or empty."""

    dialect = "sqlite"

    def __init__(self, path: Path, written_format: int = FORMAT) -> None:
        self._name = str(path)
        self._path = path.absolute()
        self._written_format = written_format
        with self._direct_connection() as connection:
            self._open(connection)
            self._has_write_ahead_log = connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)
        # Writers queue in the library's pool, which by default gives up after 5 seconds. A big import takes longer.
        datastore = SQLiteDatastore(
            self._path.as_uri(), lock_timeout=_LOCK_SECONDS, pool_timeout=_LOCK_SECONDS, originator_id_type="text"
        )
        # Or else the library would switch the journal mode, and so change a file that is only read.
        datastore.pool.is_journal_mode_wal = True
        super().__init__(datastore)

    @contextmanager
    def _direct_connection(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, timeout=_LOCK_SECONDS, isolation_level=None)) as connection:
                yield connection
        except sqlite3.Error as error:
            raise StoreError(Message("database.cannot-open", file=self._name, cause=error)) from None

    def _open(self, connection: sqlite3.Connection) -> None:
        """Set up an empty file, and read the format. Another program's database is refused untouched."""
        transaction = Transaction(connection.cursor(), "?")
        tables = {name for (name,) in transaction.select("SELECT name FROM sqlite_master")}
        if not tables:
            # An event has some kilobytes, and would spill over the default pages.
            connection.execute("PRAGMA page_size = 16384")
            _use_write_ahead_log(connection)
            connection.execute("BEGIN IMMEDIATE")
            self._create(transaction)
            connection.commit()
        elif "store_format" not in tables:
            raise StoreError(Message("database.foreign-file", file=self._name))
        self._seen_format = self._format_in(transaction)

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Transaction]:
        if commit and not self._has_write_ahead_log:
            # A copy that SQLite's own tools made has lost the mode.
            with self._direct_connection() as connection:
                _use_write_ahead_log(connection)
            self._has_write_ahead_log = True
        with self.datastore.transaction(commit=commit) as cursor:
            cursor.sqlite_cursor.row_factory = None
            yield Transaction(cursor.sqlite_cursor, "?")

    def _lock(self, transaction: Transaction) -> None:
        # The library has begun the transaction without the lock. The first write takes it, even of no row.
        transaction.change("DELETE FROM store_format WHERE 0")

    def _lock_format(self, transaction: Transaction, *, to_change: bool) -> None:
        # SQLite has only the one lock.
        self._lock(transaction)

    def _insert(self, transaction: Transaction, target: str, rows: Sequence[Row], on_conflict: str = "") -> None:
        if rows:
            marks = ", ".join("?" * len(rows[0]))
            transaction.cursor.executemany(f"INSERT INTO {target} VALUES ({marks}) {on_conflict}", rows)

    def _insert_missing(self, transaction: Transaction, table: str, rows: Sequence[Row]) -> None:
        self._insert(transaction, table, rows, "ON CONFLICT DO NOTHING")

    def clear_free_space(self) -> bool:
        try:
            with self._direct_connection() as connection:
                # This writes every page anew, into the log. Only the checkpoint overwrites the old ones.
                connection.execute("VACUUM")
                connection.execute(f"PRAGMA busy_timeout = {_READERS_MILLISECONDS}")
                is_busy, *_ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        except StoreError:
            return False
        return not is_busy

    def close(self) -> None:
        self.datastore.close()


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
