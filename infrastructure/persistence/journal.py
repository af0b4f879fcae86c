"""What one command has saved so far, so that it can say so when it is interrupted."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import Factory, frozen

from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.writes import Writes
from waermekonto.infrastructure.persistence.transactions import Database, Row


class Saved(NamedTuple):
    """How many events were saved, and how many invoices they issued."""

    events: int
    invoices: int


@frozen
class Journal:
    """The writes that were begun. Only the hash chain can tell which of them were committed."""

    _begun: dict[tuple[int, str], Saved] = Factory(dict)

    def note(self, writes: Writes, links: Sequence[Row]) -> None:
        """Note a write by the last of its links."""
        position, *_, digest = links[-1]
        self._begun[position, digest] = Saved(len(links), sum(each.by == By.INVOICE for each in writes.lookups))

    def saved(self, database: Database) -> Saved:
        """Return the sum of the writes that the store holds."""
        linked = "SELECT 1 FROM chain WHERE position = ? AND digest = ?"
        committed = [saved for link, saved in self._begun.items() if database.select(linked, *link)]
        return Saved(sum(each.events for each in committed), sum(each.invoices for each in committed))
