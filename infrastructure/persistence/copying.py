"""Moving a store's rows as they are, whatever kind of database holds them."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Any, cast
from uuid import UUID

from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.overlay import Overlay
from waermekonto.application.storage.redactions import Proof, checked_links
from waermekonto.application.storage.store import Recorder, Store
from waermekonto.domain.vat import VatSchedule
from waermekonto.infrastructure.persistence.codec import JsonCodec
from waermekonto.infrastructure.persistence.schema import EVENTS
from waermekonto.infrastructure.persistence.sql import SqlRecorder
from waermekonto.infrastructure.persistence.transactions import Transaction

Rows = Iterable[Sequence[Any]]


class Copier(SqlRecorder):
    """A recorder that can do all its work in one transaction, and reads and writes whole tables.

    Events are copied in their order but without their notification ids, so the target's own counter stays right.
    """

    _held: Transaction | None = None

    @abstractmethod
    def rows(self, transaction: Transaction, table: str, columns: Sequence[str]) -> Rows:
        """Stream a table from within `snapshot`."""

    @abstractmethod
    def add(self, transaction: Transaction, table: str, columns: Sequence[str], rows: Rows) -> None:
        """Fill an empty table from within `exclusively`."""

    def snapshot(self) -> AbstractContextManager[Transaction]:
        """See the store as it is at one moment, without holding up its writers."""
        return self._holding(self._transaction(commit=False))

    def exclusively(self) -> AbstractContextManager[Transaction]:
        """Keep other writers out, and commit at the end unless there is an exception."""
        return self._holding(self.locked())

    @contextmanager
    def _holding(self, beginning: AbstractContextManager[Transaction]) -> Iterator[Transaction]:
        with beginning as transaction:
            # The first read fixes what a snapshot sees, so this format is that of its rows.
            self._seen_format = self._format_in(transaction)
            self._held = transaction
            try:
                yield transaction
            finally:
                self._held = None

    @contextmanager
    def _transaction(self, *, commit: bool) -> Iterator[Transaction]:
        if self._held:
            yield self._held
        else:
            with super()._transaction(commit=commit) as transaction:  # type: ignore[safe-super]
                yield transaction

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        """Return a stream's events for the library's repository, whose own query would miss the held transaction."""
        events = [
            event
            for event in self.select_streams([str(originator_id)])
            if (gt is None or event.originator_version > gt) and (lte is None or event.originator_version <= lte)
        ]
        if desc:
            events.reverse()
        return events[:limit]

    def is_new(self) -> bool:
        """Return whether the store holds no more than the VAT rates that it got when it was first opened."""
        others = f"SELECT 1 FROM {EVENTS} WHERE originator_id <> ? OR originator_version <> 1 LIMIT 1"
        return not self.select(others, VatSchedule.id_for(VatSchedule.NAME))

    def check_chain(self) -> tuple[int, str, bool]:
        """Return the number of linked events, the stored seal, and whether the chain holds. One page is in memory."""
        position = events = 0
        digest = ""
        holds = True
        # A store closes its recorder when it is dropped, and the overlay keeps that from this one.
        for link, proof, _ in checked_links(Store(cast(Recorder, Overlay(self)), JsonCodec())):
            position = link.position
            digest = link.digest
            events += link.event is not None
            holds = holds and proof is not Proof.NONE
        unlinked = self.select(f"SELECT 1 FROM {EVENTS} LIMIT 1 OFFSET {events}")
        return events, f"{position}:{digest}", events == position and holds and not unlinked
