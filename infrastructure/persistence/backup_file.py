"""A backup on disk: a SQLite store that appears whole or not at all, and is only ever read."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from waermekonto.domain.kernel.errors import RefusedError, StoreError
from waermekonto.infrastructure.persistence.copying import TABLES, Rows
from waermekonto.infrastructure.persistence.copying_sqlite import select_all
from waermekonto.infrastructure.persistence.schema import require_our_format


def damaged(path: Path, why: object) -> StoreError:
    return StoreError(f"{path} is damaged: {str(why).rstrip('.')}. Nothing was restored. Use another backup.")


class BackupFile:
    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self._path, self._connection = path, connection

    def rows(self, table: str, columns: Sequence[str]) -> Rows:
        try:
            yield from self._connection.execute(select_all(table, columns))
        except sqlite3.Error as error:
            raise damaged(self._path, error) from None

    def columns(self, table: str) -> list[str]:
        columns = [name for _, name, *_ in self._connection.execute(f"PRAGMA table_info({table})")]
        # They become part of statements on the target.
        if not columns or not all(column.isidentifier() for column in columns):
            raise damaged(self._path, f"its table {table} is missing or has foreign columns")
        return columns

    def seal(self) -> str:
        head = self._connection.execute("SELECT position, digest FROM chain ORDER BY position DESC LIMIT 1").fetchone()
        if head is None or not isinstance(head[0], int):
            raise damaged(self._path, "its hash chain is empty or unreadable")
        return f"{head[0]}:{head[1]}"

    def check(self) -> None:
        if not self._connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'store_format'").fetchall():
            raise _foreign(self._path)
        versions = self._connection.execute("SELECT version FROM store_format")
        require_our_format((version for (version,) in versions), str(self._path))
        for table in TABLES:
            self.columns(table)
        if (finding := self._connection.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
            raise damaged(self._path, finding.splitlines()[-1])


def _foreign(path: Path) -> StoreError:
    return StoreError(f"{path} is not a Wärmekonto backup. Name a file that `backup` wrote.")


def _journals(path: Path) -> list[Path]:
    return [Path(f"{path}{suffix}") for suffix in ("-wal", "-journal")]


@contextmanager
def reading(path: Path) -> Iterator[BackupFile]:
    if not os.access(path, os.R_OK) or not path.is_file():
        raise StoreError(f"{path} cannot be read. Name a file that `backup` wrote.")
    # Even read-only, SQLite would create files beside it. But a store in use has events in its journal.
    real = path.resolve()
    mode = "mode=ro" if any(journal.exists() for journal in _journals(real)) else "immutable=1"
    try:
        with closing(sqlite3.connect(f"{real.as_uri()}?{mode}", uri=True, isolation_level=None)) as connection:
            connection.execute("BEGIN")
            backup = BackupFile(path, connection)
            backup.check()
            yield backup
    except sqlite3.Error as error:
        raise (_foreign(path) if "not a database" in str(error) else damaged(path, error)) from None
    except UnicodeDecodeError:
        raise damaged(path, "its list of tables is unreadable") from None


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Yield a temporary name, whose file is then made durable and given the real one."""
    try:
        _require_free(path)
        with tempfile.TemporaryDirectory(prefix=".backup-", suffix=".part", dir=path.parent) as folder:
            partial = Path(folder, "store.db")
            partial.touch(mode=0o600)
            yield partial
            if any(journal.exists() for journal in _journals(partial)):
                raise unwritable(path, "its journal could not be merged into it")
            _sync(partial)
            _publish(partial, path)
        if os.name == "posix":
            _sync(path.parent)
    except OSError as error:
        raise unwritable(path, error.strerror) from None


def unwritable(path: Path, why: object) -> RefusedError:
    return RefusedError(f"{path} cannot be written: {why}. Name a new file in a folder that exists and has room.")


def _require_free(path: Path) -> None:
    # SQLite would play a journal that another database left behind into the backup.
    for taken in (path, *_journals(path)):
        if os.path.lexists(taken):
            raise RefusedError(f"{taken} exists, and a backup overwrites nothing. Name a new file.")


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
