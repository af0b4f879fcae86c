"""Transactions on either kind of database. Each one that writes first brings the store to the current format."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any, ClassVar

from attrs import frozen
from eventsourcing.persistence import IntegrityError

from waermekonto.application.storage.retrying import OvertakenError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.schema import (
    FORMAT,
    FORMAT_TABLE,
    Dialect,
    known_format,
    upgrade_statements,
)
from waermekonto.infrastructure.persistence.units import CURRENT_UNIT, Unit, savepoint
from waermekonto.infrastructure.persistence.waiting import Wait, configured_patience, gave_up, waiting

Row = Sequence[Any]


@frozen
class Transaction:
    """An open transaction. Its statements are written with `?` for each parameter."""

    cursor: Any
    """The driver's own. Its rows are tuples."""
    placeholder: str

    def select(self, statement: str, *parameters: object) -> list[Row]:
        """Return a query's rows."""
        self.cursor.execute(statement.replace("?", self.placeholder), parameters)
        return list(self.cursor.fetchall())

    def rows(self, statement: str, *parameters: object) -> Iterator[Row]:
        """Yield a query's rows one by one, for a result that is too long to hold twice."""
        self.cursor.execute(statement.replace("?", self.placeholder), parameters)
        yield from self.cursor

    def change(self, statement: str, *parameters: object) -> int:
        """Run a statement, and return how many rows it has changed."""
        self.cursor.execute(statement.replace("?", self.placeholder), parameters)
        return int(self.cursor.rowcount)


class _Reservation(threading.local):
    """The write lock that a thread has taken ahead of its write, and what releases it."""

    held: tuple[Transaction, ExitStack] | None = None


class Database(ABC):
    """The database that holds a store: its transactions, its write lock and its format.

    Opening it changes nothing. A store that is missing is made by `set_up` or by the first write.
    """

    dialect: ClassVar[Dialect]
    _name: Message | str
    """What a message calls the store. It holds no password."""
    _seen_format = 0
    """0 while the store is missing."""
    _written_format = FORMAT
    """Older only in the backup of an older store."""

    def _prepare_waiting(self, patience: float | None = None) -> None:
        self._patience = patience or configured_patience()
        # Threads queue here and not in the pool of connections, where they would hold up the readers.
        self._turn = threading.RLock()
        self._reservation = _Reservation()

    @abstractmethod
    def _stored_format(self) -> int:
        """Return the store's format, or 0 if it is missing. Raises StoreError if something else is in its place."""

    @abstractmethod
    def _make(self) -> None:
        """Make the store with `_create`."""

    @abstractmethod
    def _transaction(self, *, commit: bool) -> AbstractContextManager[Transaction]:
        """Begin a transaction that holds no lock yet."""

    @abstractmethod
    def _lock(self, transaction: Transaction, wait: Wait) -> None:
        """Wait for the store's write lock, and hold it to the end of the transaction."""

    @abstractmethod
    def _lock_format(self, transaction: Transaction, *, to_change: bool) -> None:
        """Keep upgrades out to the end of the transaction or, to change the format, all other writers."""

    def doubt(self) -> Message | None:
        """Return the warning that is due where a store works but is not safe."""
        return None

    @property
    def was_missing(self) -> bool:
        """Whether the store was missing when it was last looked for. This asks no database, so it cannot fail."""
        return not self._seen_format

    def is_missing(self) -> bool:
        """Return whether nobody has made the store yet."""
        if not self._seen_format:
            self._seen_format = self._stored_format()
        return not self._seen_format

    def set_up(self) -> None:
        """Make the store if it is missing."""
        if self.is_missing():
            self._make()
            self._seen_format = self._stored_format()

    def _reading(self) -> AbstractContextManager[Transaction]:
        return self._transaction(commit=False)

    def select(self, statement: str, *parameters: object) -> list[Row]:
        """Return a query's rows, from a transaction of its own."""
        with self._seeing() as transaction:
            return transaction.select(statement, *parameters)

    def change(self, statement: str, *parameters: object) -> int:
        """Run a statement by itself, in an `unlocked` transaction, and return how many rows it has changed."""
        with self.unlocked(writing=True) as transaction:
            return transaction.change(statement, *parameters)

    @contextmanager
    def unlocked(self, *, writing: bool, patience: float | None = None) -> Iterator[Transaction]:
        """Begin a transaction beside the events.

        On PostgreSQL it does not wait for the write lock, so it must not change the events or what is saved with them.
        SQLite has only that one lock. `patience` shortens the wait for it.
        """
        if not writing:
            with self._seeing() as transaction:
                yield transaction
            return
        if self._unit():
            with self.locked() as transaction:
                yield transaction
            return
        self.upgrade()
        with self._write_lock(patience) if self.dialect == "sqlite" else self._transaction(commit=True) as transaction:
            self._lock_format(transaction, to_change=False)
            self._format_in(transaction)
            yield transaction

    def locked(self) -> AbstractContextManager[Transaction]:
        """Hold the write lock of a store that has the current format. If the block fails, an upgrade is undone too."""
        unit = self._unit()
        if unit is None:
            return self._locked()
        if unit.transaction is None:
            unit.transaction = unit.ending.enter_context(self._locked())
        return savepoint(unit.transaction)

    @contextmanager
    def as_one(self) -> Iterator[None]:
        """Commit all that this thread writes in the block at its end, or nothing of it.

        The write lock is held from the first write on. A conflict with another writer ends the whole block.
        """
        unit = Unit(self)
        token = CURRENT_UNIT.set(unit)
        try:
            with unit.ending:
                yield
        finally:
            CURRENT_UNIT.reset(token)
        for action in unit.after_commit:
            action()

    def after_commit(self, action: Callable[[], None]) -> None:
        """Do something once other threads can see what this one has written."""
        if unit := self._unit():
            unit.after_commit.append(action)
        else:
            action()

    def _unit(self) -> Unit | None:
        unit = CURRENT_UNIT.get()
        return unit if unit and unit.database is self else None

    def _seeing(self) -> AbstractContextManager[Transaction]:
        """Begin to read, and see all that this thread has written."""
        unit = self._unit()
        return nullcontext(unit.transaction) if unit and unit.transaction else self._reading()

    @contextmanager
    def _locked(self) -> Iterator[Transaction]:
        try:
            with self._write_lock() as transaction:
                # Another process, perhaps of a newer release, may have upgraded the store since it was opened.
                found = self._format_in(transaction)
                if found < self._written_format:
                    self._lock_format(transaction, to_change=True)
                    self._migrate(transaction, found)
                yield transaction
        except IntegrityError as error:
            raise OvertakenError(str(error), self.reserved) from error
        self._seen_format = max(found, self._written_format)

    @contextmanager
    def reserved(self) -> Iterator[None]:
        """Keep other writers out until this thread's next write is saved, or the block ends."""
        with ExitStack() as release:
            self._reservation.held = (release.enter_context(self._write_lock()), release)
            try:
                yield
            finally:
                self._reservation.held = None

    @contextmanager
    def _write_lock(self, patience: float | None = None) -> Iterator[Transaction]:
        if self._reservation.held:
            transaction, release = self._reservation.held
            self._reservation.held = None
            # The transaction may now outlast the block that reserved it.
            with release.pop_all():
                yield transaction
            return
        self.set_up()
        with ExitStack() as release:
            with waiting(min(patience or self._patience, self._patience)) as wait:
                if not self._turn.acquire(timeout=wait.remaining()):
                    raise gave_up(wait.seconds)
                release.callback(self._turn.release)
                transaction = release.enter_context(self._transaction(commit=True))
                self._lock(transaction, wait)
            yield transaction

    def upgrade(self) -> None:
        """Bring the store to the current format without waiting for the first write."""
        if self._seen_format < self._written_format:
            with self.locked():
                pass

    def store_format(self) -> int:
        """Return the store's format. Only a store that was last seen in an older one is asked again."""
        if self.is_missing():
            return self._written_format
        if self._seen_format < FORMAT:
            with self._transaction(commit=False) as transaction:
                self._seen_format = self._format_in(transaction)
        return self._seen_format

    def _format_in(self, transaction: Transaction) -> int:
        return known_format(
            (version for (version,) in transaction.select("SELECT version FROM store_format")), self._name
        )

    def _create(self, transaction: Transaction) -> bool:
        """Make a new store, under a lock that keeps other creators out. Return False if one of them was first."""
        transaction.change(FORMAT_TABLE)
        if transaction.select("SELECT 1 FROM store_format"):
            return False
        self._migrate(transaction, 0)
        return True

    def _migrate(self, transaction: Transaction, found: int) -> None:
        for statement in upgrade_statements(self.dialect, found, self._written_format):
            transaction.cursor.execute(statement)
