"""Moving a store's rows as they are, whatever kind of database holds them."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from waermekonto.application.storage.chain import next_digest
from waermekonto.application.storage.store import BATCH
from waermekonto.domain.vat import VatSchedule
from waermekonto.infrastructure.persistence.schema import KEPT
from waermekonto.infrastructure.persistence.sql import SqlRecorder

EVENTS = "stored_events"
TABLES = (EVENTS, *KEPT)
"""All that a backup holds. `store_format` is not copied, and neither are the caches."""

Rows = Iterable[Sequence[Any]]


class Copier(SqlRecorder):
    """A recorder that can do all its work in one transaction, and reads and writes whole tables.

    Events are copied in their order but without their notification ids, so the target's own counter stays right.
    """

    _held: Any = None

    @abstractmethod
    def snapshot(self) -> AbstractContextManager[None]:
        """See the store as it is at one moment, without holding up its writers."""

    @abstractmethod
    def exclusively(self) -> AbstractContextManager[None]:
        """Keep other writers out, and commit at the end unless there is an exception."""

    @abstractmethod
    def rows(self, table: str, columns: Sequence[str]) -> Rows:
        """Stream a table from within `snapshot`."""

    @abstractmethod
    def replace(self, table: str, columns: Sequence[str], rows: Rows) -> None:
        """Exchange a table's rows from within `exclusively`."""

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Any]:
        if self._held:
            yield self._held
        else:
            with super()._transaction(commit=commit) as cursor:  # type: ignore[safe-super]
                yield cursor

    @contextmanager
    def _holding(self, *, commit: bool, first: str) -> Iterator[None]:
        with self._transaction(commit=commit) as cursor:
            cursor.execute(first)
            self._held = cursor
            try:
                yield
            finally:
                self._held = None

    def is_new(self) -> bool:
        """Return whether the store holds no more than the VAT rates that it got when it was first opened."""
        others = f"SELECT 1 FROM {EVENTS} WHERE originator_id <> ? OR originator_version <> 1 LIMIT 1"
        return not self._select(others, [VatSchedule.id_for(VatSchedule.NAME)])

    def check_chain(self) -> tuple[int, str, bool]:
        """Return the number of linked events, the stored seal, and whether the chain holds. One page is in memory."""
        position, events, stored, computed = 0, 0, "", ""
        while links := self.select_links(position, BATCH):
            position, stored = links[-1].position, links[-1].digest
            for link in links:
                if link.event:
                    events, computed = events + 1, next_digest(computed, link.event)
        beyond = self._select(f"SELECT 1 FROM {EVENTS} LIMIT 1 OFFSET {events}")
        return events, f"{position}:{stored}", (events, computed) == (position, stored) and not beyond
