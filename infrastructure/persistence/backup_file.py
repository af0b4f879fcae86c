"""A backup on disk: a SQLite store that appears whole or not at all, and is only ever read."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from waermekonto.domain.kernel.errors import RefusedError, StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.copying import Rows
from waermekonto.infrastructure.persistence.copying_sqlite import select_all
from waermekonto.infrastructure.persistence.schema import backed_up, known_format
from waermekonto.infrastructure.persistence.sqlite_files import has_journal, journals, reading_uri


class BackupFile:
    """A backup that is open for reading. It is of this format or an older one."""

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self._path = path
        self._connection = connection

    def tables(self) -> list[str]:
        """Return the names of the tables that a backup of its format holds."""
        if not self._connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'store_format'").fetchall():
            raise _foreign(self._path)
        versions = self._connection.execute("SELECT version FROM store_format")
        return backed_up(known_format((version for (version,) in versions), str(self._path)))

    def rows(self, table: str, columns: Sequence[str]) -> Rows:
        """Stream a table."""
        try:
            yield from self._connection.execute(select_all(table, columns))
        except sqlite3.Error as error:
            raise _damaged(self._path, error) from None

    def columns(self, table: str) -> list[str]:
        """Return the names of a table's columns."""
        columns = [name for _, name, *_ in self._connection.execute(f"PRAGMA table_info({table})")]
        # They become part of statements on the target.
        if not columns or not all(column.isidentifier() for column in columns):
            raise _damaged(self._path, Message("backups.bad-table", table=table))
        return columns

    def seal(self) -> str:
        """Return the seal that the hash chain ends in."""
        head = self._connection.execute("SELECT position, digest FROM chain ORDER BY position DESC LIMIT 1").fetchone()
        if head is None or not isinstance(head[0], int):
            raise _damaged(self._path, Message("backups.no-chain"))
        return f"{head[0]}:{head[1]}"

    def check(self) -> None:
        """Raise StoreError unless the file is a sound database with all the tables of its format."""
        for table in self.tables():
            self.columns(table)
        (finding,) = self._connection.execute("PRAGMA integrity_check(1)").fetchone()
        if finding != "ok":
            raise _damaged(self._path, finding.splitlines()[-1].rstrip("."))


def _damaged(path: Path, cause: Message | Exception | str) -> StoreError:
    return StoreError(Message("backups.damaged", file=str(path), cause=cause))


def _foreign(path: Path) -> StoreError:
    return StoreError(Message("backups.not-a-backup", file=str(path)))


@contextmanager
def reading(path: Path) -> Iterator[BackupFile]:
    """Open a backup and check it, without changing it or its folder."""
    if not os.access(path, os.R_OK) or not path.is_file():
        raise StoreError(Message("backups.unreadable", file=str(path)))
    try:
        with closing(sqlite3.connect(reading_uri(path.resolve()), uri=True, isolation_level=None)) as connection:
            connection.execute("BEGIN")
            backup = BackupFile(path, connection)
            backup.check()
            yield backup
    except sqlite3.Error as error:
        raise (_foreign(path) if "not a database" in str(error) else _damaged(path, error)) from None
    except UnicodeDecodeError:
        raise _damaged(path, Message("backups.no-table-list")) from None


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Yield a temporary name, whose file is then made durable and given the real one."""
    try:
        _require_free(path)
        with tempfile.TemporaryDirectory(prefix=".backup-", suffix=".part", dir=path.parent) as folder:
            partial = Path(folder, "store.db")
            partial.touch(mode=0o600)
            yield partial
            if has_journal(partial):
                raise _unwritable(path, Message("backups.journal-left"))
            _sync(partial)
            _publish(partial, path)
        if os.name == "posix":
            _sync(path.parent)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _unwritable(path: Path, cause: Message | str | None) -> RefusedError:
    return RefusedError(Message("backups.unwritable", file=str(path), cause=cause))


def _require_free(path: Path) -> None:
    # SQLite would play a journal that another database left behind into the backup.
    for taken in (path, *journals(path)):
        if os.path.lexists(taken):
            raise RefusedError(Message("backups.file-exists", file=str(taken)))


def _publish(partial: Path, path: Path) -> None:
    try:
        # Unlike a rename, this fails if the name was taken meanwhile.
        path.hardlink_to(partial)
    except OSError:
        # Some file systems have no hard links.
        _require_free(path)
        partial.rename(path)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
