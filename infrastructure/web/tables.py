"""The server's own tables. They lie beside the events, and nothing in them enters a bill."""

from waermekonto.application.storage.store import Store
from waermekonto.infrastructure.persistence.tables import SqlTables


class Tables(SqlTables):
    """The tables of a store that is opened for writing, and so has all of them."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.upgrade()
