"""Backing a store up, and restoring it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from eventsourcing.persistence import PersistenceError

from waermekonto.application.audit.verify import verify
from waermekonto.application.results import Verification
from waermekonto.application.results.audit import Backup
from waermekonto.application.storage.store import Store
from waermekonto.domain.kernel.errors import RefusedError, StoreError
from waermekonto.infrastructure.persistence import backup_file
from waermekonto.infrastructure.persistence.copying import TABLES, Copier
from waermekonto.infrastructure.persistence.copying_sqlite import SqliteCopier


def back_up(db: str, path: Path) -> Backup:
    with (
        closing(_copier(db)) as source,
        backup_file.writing(path) as partial,
        _worded(path),
        closing(SqliteCopier(partial)) as copy,
    ):
        with copy.exclusively(), source.snapshot():
            if source.is_new():
                raise RefusedError("The store is empty, so no backup was written. Name the right one with --db.")
            for table in TABLES:
                columns = copy.columns(table)
                copy.replace(table, columns, source.rows(table, columns))
        events, seal, ok = copy.check_chain()
    return Backup(file=str(path), events=events, seal=seal, ok=ok)


@contextmanager
def _worded(path: Path) -> Iterator[None]:
    try:
        yield
    except (PersistenceError, sqlite3.Error) as error:
        raise StoreError(
            f"No backup was written to {path}: {error}. Check that its disk has room and that the store works."
        ) from error


def restore(opened: Store, db: str, path: Path, seal: str | None) -> Verification:
    """Fill a new store, and commit only once it has passed `verify` as it stands in the transaction."""
    target = _copier(db)
    with closing(Store(target, opened.mapper)) as store, backup_file.reading(path) as backup, target.exclusively():
        if not target.is_new():
            raise RefusedError("The store holds data, and `restore` overwrites nothing. Name a new store with --db.")
        expected = backup.seal()
        for table in TABLES:
            columns = backup.columns(table)
            target.replace(table, columns, backup.rows(table, columns))
        result = verify(store, seal)
        if damage := [problem for problem in result.problems if problem.kind != "seal"]:
            raise backup_file.damaged(path, damage[0].message)
        if result.seal != expected:
            raise backup_file.damaged(path, f"its events end in the seal {result.seal}, not in {expected}")
        if result.problems:
            raise RefusedError(
                f"{path} does not match the seal. {result.problems[0].message} Nothing was restored. "
                "Use another backup, or the seal that belongs to this one."
            )
        return result


def _copier(db: str) -> Copier:
    if "://" not in db:
        return SqliteCopier(Path(db))
    # psycopg is imported only if it is used.
    from waermekonto.infrastructure.persistence.copying_postgres import PostgresCopier

    return PostgresCopier(db)
