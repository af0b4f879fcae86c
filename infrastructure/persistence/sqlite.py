"""The store in one SQLite file."""

import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from uuid import uuid4

from eventsourcing.sqlite import SQLiteApplicationRecorder, SQLiteDatastore

from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence import sqlite_files
from waermekonto.infrastructure.persistence.schema import FORMAT
from waermekonto.infrastructure.persistence.sql import SqlRecorder, marks
from waermekonto.infrastructure.persistence.transactions import Row, Transaction
from waermekonto.infrastructure.persistence.waiting import Wait, waiting

_READERS_MILLISECONDS = 10_000
_ATTEMPT_MILLISECONDS = 250
"""SQLite does not hear Ctrl-C while it waits, so a writer waits in short attempts."""
_MOST_CONNECTIONS = 100
_BIG_FILE = 4 * 1024**2
"""A file with more bytes is written and read in place. A statement would copy it, and a city's debits take 90 MB."""


class _Sqlite(SqlRecorder, SQLiteApplicationRecorder):
    """What a store in a file and one in memory have in common."""

    dialect = "sqlite"

    def __init__(self, uri: str) -> None:
        self._prepare_waiting()
        seconds = int(self._patience)
        datastore = SQLiteDatastore(
            uri, lock_timeout=seconds, pool_timeout=seconds, max_overflow=_MOST_CONNECTIONS, originator_id_type="text"
        )
        # Or else the library would switch the journal mode, and so change a file that is only read.
        datastore.pool.is_journal_mode_wal = True
        super().__init__(datastore)

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Transaction]:
        with self.datastore.transaction(commit=commit) as cursor:
            cursor.sqlite_cursor.row_factory = None
            yield Transaction(cursor.sqlite_cursor, "?")

    def _lock(self, transaction: Transaction, wait: Wait) -> None:
        # The library has begun the transaction without the lock. The first write takes it, even of no row.
        transaction.change(f"PRAGMA busy_timeout = {_ATTEMPT_MILLISECONDS}")
        try:
            _when_free(transaction.cursor, "DELETE FROM store_format WHERE 0", wait)
        finally:
            transaction.change(f"PRAGMA busy_timeout = {int(self._patience * 1000)}")

    def _lock_format(self, transaction: Transaction, *, to_change: bool) -> None:
        """Do nothing: SQLite has only the one lock, and every writer holds it."""

    def _insert(self, transaction: Transaction, target: str, rows: Sequence[Row], on_conflict: str = "") -> None:
        if target == "files":
            rows = _write_big_files(transaction, rows)
        if rows:
            transaction.cursor.executemany(f"INSERT INTO {target} VALUES ({marks(rows[0])}) {on_conflict}", rows)

    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        big = {}
        with self._seeing() as transaction:
            wanted = f"name IN ({marks(names)}) AND typeof(content) = 'blob' AND length(content) > ?"
            for row, name in transaction.select(f"SELECT rowid, name FROM files WHERE {wanted}", *names, _BIG_FILE):
                with transaction.cursor.connection.blobopen("files", "content", row, readonly=True) as blob:
                    big[name] = blob.read()
        return super().select_files([name for name in names if name not in big]) | big

    def select_file_start(self, name: str, length: int) -> bytes:
        # SQLite's `substr` would read the whole file first.
        with self._seeing() as transaction:
            rows = transaction.select("SELECT rowid FROM files WHERE name = ? AND typeof(content) = 'blob'", name)
            if not rows:
                return b""
            with transaction.cursor.connection.blobopen("files", "content", rows[0][0], readonly=True) as blob:
                start: bytes = blob.read(length)
                return start

    def _insert_missing(self, transaction: Transaction, table: str, rows: Sequence[Row]) -> None:
        self._insert(transaction, table, rows, "ON CONFLICT DO NOTHING")

    def close(self) -> None:
        self.datastore.close()


class MemoryRecorder(_Sqlite):
    """The recorder of a store that ends with it."""

    _name = "memory"

    def __init__(self) -> None:
        super().__init__(f"file:{uuid4().hex}?mode=memory&cache=shared")

    def _stored_format(self) -> int:
        with self._transaction(commit=False) as transaction:
            return self._format_in(transaction) if _tables(transaction) else 0

    def _make(self) -> None:
        with self._transaction(commit=True) as transaction:
            self._create(transaction)

    def clear_free_space(self) -> bool:
        return True


class SqliteRecorder(_Sqlite):
    """The recorder of a store in a file. The store is missing if the file is, or if that is empty."""

    def __init__(self, path: Path, written_format: int = FORMAT) -> None:
        self._name = str(path)
        self._path = path.resolve()
        self._written_format = written_format
        self._has_write_ahead_log = False
        is_read_only = sqlite_files.is_read_only(self._path)
        self._uri = sqlite_files.reading_uri(self._path) if is_read_only else sqlite_files.uri_of(self._path)
        # SQLite takes no locks on a file that it is told never changes, so it would not notice its owner's writes.
        self._unchanged_since = self._path.stat().st_mtime_ns if self._uri.endswith("?immutable=1") else None
        super().__init__(self._uri)
        self._seen_format = self._stored_format()

    def doubt(self) -> Message | None:
        is_used_on_a_share = sqlite_files.is_on_a_share(self._path) and not self._unchanged_since
        return Message("database.on-a-share", file=self._name) if is_used_on_a_share else None

    @contextmanager
    def _direct_connection(self) -> Iterator[sqlite3.Connection]:
        try:
            connection = sqlite3.connect(self._uri, uri=True, timeout=self._patience, isolation_level=None)
            with closing(connection):
                yield connection
        except sqlite3.Error as error:
            raise self._cannot_open(error) from None

    def _cannot_open(self, cause: Exception | str | None) -> StoreError:
        return StoreError(Message("database.cannot-open", file=self._name, cause=cause))

    def _stored_format(self) -> int:
        try:
            if not self._path.exists() and self._path.parent.is_dir():
                return 0
        except OSError as error:
            raise self._cannot_open(error.strerror) from None
        with self._direct_connection() as connection:
            transaction = Transaction(connection.cursor(), "?")
            tables = _tables(transaction)
            if tables and "store_format" not in tables:
                raise StoreError(Message("database.foreign-file", file=self._name))
            self._has_write_ahead_log = transaction.select("PRAGMA journal_mode") == [("wal",)]
            return self._format_in(transaction) if tables else 0

    def _make(self) -> None:
        try:
            sqlite_files.create_private(self._path)
        except OSError as error:
            raise self._cannot_open(error.strerror) from None
        with self._direct_connection() as connection:
            # An event has some kilobytes, and would spill over the default pages.
            connection.execute("PRAGMA page_size = 16384")
            self._execute_alone(connection, "PRAGMA journal_mode = WAL", "BEGIN IMMEDIATE")
            self._create(Transaction(connection.cursor(), "?"))
            connection.commit()

    def _execute_alone(self, connection: sqlite3.Connection, *statements: str) -> None:
        connection.execute(f"PRAGMA busy_timeout = {_ATTEMPT_MILLISECONDS}")
        for statement in statements:
            with waiting(self._patience) as wait:
                _when_free(connection.cursor(), statement, wait)

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Transaction]:
        if commit and not self._has_write_ahead_log and not self._unchanged_since:
            # A copy that SQLite's own tools made has lost the mode.
            with self._direct_connection() as connection:
                self._execute_alone(connection, "PRAGMA journal_mode = WAL")
            self._has_write_ahead_log = True
        with super()._transaction(commit=commit) as transaction:
            yield transaction
        if self._unchanged_since and (
            sqlite_files.has_journal(self._path) or self._path.stat().st_mtime_ns != self._unchanged_since
        ):
            raise StoreError(Message("database.changed-while-read", file=self._name))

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


def _tables(transaction: Transaction) -> set[str]:
    return {name for (name,) in transaction.select("SELECT name FROM sqlite_master")}


def _write_big_files(transaction: Transaction, rows: Sequence[Row]) -> list[Row]:
    """Add the big ones of some files, and return the others."""
    small: list[Row] = []
    for name, content in rows:
        if not isinstance(content, bytes) or len(content) <= _BIG_FILE:
            small.append((name, content))
            continue
        transaction.change("INSERT INTO files VALUES (?, zeroblob(?))", name, len(content))
        with transaction.cursor.connection.blobopen("files", "content", transaction.cursor.lastrowid) as blob:
            blob.write(content)
    return small


def _when_free(cursor: sqlite3.Cursor, statement: str, wait: Wait) -> None:
    """Run a statement as soon as no other connection is in its way."""
    while True:
        try:
            cursor.execute(statement).fetchall()
            return
        except sqlite3.OperationalError as error:
            # The low byte is the error's kind.
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                raise
        # A change of the journal mode fails without waiting.
        time.sleep(min(0.005, wait.remaining()))
