"""The adapter for the port `Backups`."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from attrs import field, frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.arguments import FileName
from waermekonto.application.ports.backups import RestoredStore
from waermekonto.application.results.audit import Backup
from waermekonto.application.storage.store import Store
from waermekonto.domain.kernel.errors import RefusedError, StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence import backup_file
from waermekonto.infrastructure.persistence.codec import JsonCodec
from waermekonto.infrastructure.persistence.copying import Copier
from waermekonto.infrastructure.persistence.copying_sqlite import SqliteCopier
from waermekonto.infrastructure.persistence.schema import EVENTS, FORMAT, backed_up, tables_of


@frozen
class StoreBackups:
    """Implements `Backups` by copying rows between the store and a SQLite file."""

    db: str = field(repr=False)

    def write(self, file: FileName) -> Backup:
        path = Path(file)
        with closing(self._copier()) as source, backup_file.writing(path) as partial:
            try:
                events, seal, ok = _copy(source, partial)
            except (PersistenceError, sqlite3.Error) as error:
                raise StoreError(Message("backups.failed", file=str(path), cause=error)) from error
        return Backup(file=str(path), events=events, seal=seal, ok=ok)

    @contextmanager
    def restoring(self, file: FileName) -> Iterator[RestoredStore]:
        path = Path(file)
        target = self._copier()
        with (
            closing(Store(target, JsonCodec())) as store,
            backup_file.reading(path) as backup,
            target.exclusively() as transaction,
        ):
            if not target.is_new():
                raise RefusedError(Message("backups.store-holds-data"))
            seal = backup.seal()
            for table in [EVENTS, *(table.name for table in tables_of(FORMAT))]:
                transaction.change(f"DELETE FROM {table}")
            for table in backup.tables():
                columns = backup.columns(table)
                target.add(transaction, table, columns, backup.rows(table, columns))
            yield RestoredStore(store=store, file=str(path), seal=seal)

    def _copier(self) -> Copier:
        if "://" not in self.db:
            return SqliteCopier(Path(self.db))
        # psycopg is imported only if it is used.
        from waermekonto.infrastructure.persistence.copying_postgres import PostgresCopier

        return PostgresCopier(self.db)


def _copy(source: Copier, path: Path) -> tuple[int, str, bool]:
    """Copy a store into an empty file, and return what `check_chain` says of the copy.

    The copy has the store's format, so the release that wrote the store can restore it.
    """
    if source.is_missing():
        raise RefusedError(Message("backups.store-is-empty"))
    with ExitStack() as open_files:
        with source.snapshot() as reading:
            if source.is_new():
                raise RefusedError(Message("backups.store-is-empty"))
            store_format = source.store_format()
            copy = open_files.enter_context(closing(_new_store(path, store_format)))
            with copy.exclusively() as writing:
                for table in backed_up(store_format):
                    columns = copy.columns(table)
                    copy.add(writing, table, columns, source.rows(reading, table, columns))
        return copy.check_chain()


def _new_store(path: Path, store_format: int) -> SqliteCopier:
    try:
        copy = SqliteCopier(path, store_format)
        copy.set_up()
    except StoreError as error:
        # Its message would name the temporary file, and advise choosing another store.
        raise PersistenceError(error.values["cause"]) from error
    return copy
