"""The port that says which tables a store has. A store keeps an older format for as long as it is only read."""

from typing import Protocol, runtime_checkable

from waermekonto.application.storage.store import Store


@runtime_checkable
class Formatted(Protocol):
    """A recorder whose database has a format. One that keeps its events in memory has none."""

    def store_format(self) -> int:
        """Return the format that the store has at this moment."""


def has_tables_of(store: Store, store_format: int) -> bool:
    """Return whether a store has the tables of a format. For a store of the current format this needs no query."""
    return isinstance(store.recorder, Formatted) and store.recorder.store_format() >= store_format
