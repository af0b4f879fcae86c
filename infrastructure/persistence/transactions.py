"""Transactions on either kind of database. Each one that writes first brings the store to the current format."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, ClassVar

from attrs import frozen

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.schema import (
    FORMAT,
    FORMAT_TABLE,
    Dialect,
    known_format,
    upgrade_statements,
)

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


class Database(ABC):
    """The database that holds a store: its transactions, its write lock and its format."""

    dialect: ClassVar[Dialect]
    _name: Message | str
    """What a message calls the store. It holds no password."""
    _seen_format = 0
    _written_format = FORMAT
    """Older only in the backup of an older store."""

    @abstractmethod
    def _transaction(self, *, commit: bool) -> AbstractContextManager[Transaction]:
        """Begin a transaction that holds no lock yet."""

    @abstractmethod
    def _lock(self, transaction: Transaction) -> None:
        """Wait for the store's write lock, and hold it to the end of the transaction."""

    @abstractmethod
    def _lock_format(self, transaction: Transaction, *, to_change: bool) -> None:
        """Keep upgrades out to the end of the transaction or, to change the format, all other writers."""

    def select(self, statement: str, *parameters: object) -> list[Row]:
        """Return a query's rows, from a transaction of its own."""
        with self._transaction(commit=False) as transaction:
            return transaction.select(statement, *parameters)

    def change(self, statement: str, *parameters: object) -> int:
        """Run a statement by itself, in an `unlocked` transaction, and return how many rows it has changed."""
        with self.unlocked(writing=True) as transaction:
            return transaction.change(statement, *parameters)

    @contextmanager
    def unlocked(self, *, writing: bool) -> Iterator[Transaction]:
        """Begin a transaction beside the events.

        On PostgreSQL it does not wait for the write lock, so it must not change the events or what is saved with them.
        """
        if writing:
            self.upgrade()
        with self._transaction(commit=writing) as transaction:
            if writing:
                self._lock_format(transaction, to_change=False)
                self._format_in(transaction)
            yield transaction

    @contextmanager
    def locked(self) -> Iterator[Transaction]:
        """Hold the write lock of a store that has the current format. If the block fails, an upgrade is undone too."""
        with self._transaction(commit=True) as transaction:
            self._lock(transaction)
            # Another process, perhaps of a newer release, may have upgraded the store since it was opened.
            found = self._format_in(transaction)
            if found < self._written_format:
                self._lock_format(transaction, to_change=True)
                self._migrate(transaction, found)
            yield transaction
        self._seen_format = max(found, self._written_format)

    def upgrade(self) -> None:
        """Bring the store to the current format without waiting for the first write."""
        if self._seen_format < self._written_format:
            with self.locked():
                pass

    def store_format(self) -> int:
        """Return the store's format. Only a store that was last seen in an older one is asked again."""
        if self._seen_format < FORMAT:
            with self._transaction(commit=False) as transaction:
                self._seen_format = self._format_in(transaction)
        return self._seen_format

    def _format_in(self, transaction: Transaction) -> int:
        return known_format(
            (version for (version,) in transaction.select("SELECT version FROM store_format")), self._name
        )

    def _create(self, transaction: Transaction) -> None:
        """Make a new store, under a lock that keeps other creators out. One of them may have been first."""
        transaction.change(FORMAT_TABLE)
        if not transaction.select("SELECT 1 FROM store_format"):
            self._migrate(transaction, 0)

    def _migrate(self, transaction: Transaction, found: int) -> None:
        for statement in upgrade_statements(self.dialect, found, self._written_format):
            transaction.cursor.execute(statement)
