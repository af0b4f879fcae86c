"""SQL on the tables beside the events, for the parts of the infrastructure that own some."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from waermekonto.application.storage.store import Store
from waermekonto.infrastructure.persistence.transactions import Database, Row, Transaction


class SqlTables:
    """An open store's tables. Statements are written with `?`, and must suit both databases.

    A change upgrades an older store and a query does not, so a query may miss the tables of a later format.
    """

    def __init__(self, store: Store) -> None:
        assert isinstance(store.recorder, Database)
        self._database: Database = store.recorder

    def upgrade(self) -> None:
        """Bring the store to the current format, so that every table is there."""
        self._database.upgrade()

    def select(self, statement: str, *parameters: object) -> list[Row]:
        """Return a query's rows."""
        return self._database.select(statement, *parameters)

    def change(self, statement: str, *parameters: object) -> int:
        """Run a statement by itself, and return how many rows it has changed."""
        return self._database.change(statement, *parameters)

    def locked(self) -> AbstractContextManager[Transaction]:
        """Hold the store's write lock, for a change that depends on what is read."""
        return self._database.locked()

    def as_one(self) -> AbstractContextManager[None]:
        """Commit all that this thread writes in the block, events too, at its end."""
        return self._database.as_one()

    def after_commit(self, action: Callable[[], None]) -> None:
        """Do something once other threads can see what this one has written."""
        self._database.after_commit(action)
