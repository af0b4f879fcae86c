"""The rows of the batches of bookings."""

from collections.abc import Iterator
from functools import partial

from attrs import Factory, define, frozen
from pendulum import Date

from waermekonto.application.audit_export.cells import yes_or_no
from waermekonto.application.audit_export.sealed_state import SealedState
from waermekonto.application.books.batch_files import debtor_of, events_of_part
from waermekonto.application.books.differences import contract_of
from waermekonto.application.books.rows import accounts_of, booking_view, signed
from waermekonto.application.ports.audit_archive import Row
from waermekonto.application.storage.store import Executor, Store, in_turn
from waermekonto.application.wording import german_books
from waermekonto.domain.books.batches import BatchFinished, BookingBatch
from waermekonto.domain.books.charts import chart_of
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import ALWAYS

_FEWEST_PARTS_FOR_WORKERS = 20
"""Fewer are done before the workers would have started."""


@frozen
class _Part:
    batch: int
    end: BatchFinished
    versions: dict[str, int]

    def __len__(self) -> int:
        return len(self.versions)


@define
class _Found:
    count: int = 0
    """Of all the part's bookings, whatever their days."""
    rows: list[tuple[int, Row]] = Factory(list)
    """Each without its key, and with its position in the part."""
    debtors: dict[str, int] = Factory(dict)


@define
class Bookings:
    """Goes through the finished batches, and keeps what the other tables need to know of them."""

    state: SealedState
    days: Period
    debtors: dict[str, int] = Factory(dict)
    booked_until: Date = ALWAYS

    def rows(self, executor: Executor) -> Iterator[list[Row]]:
        """Yield the bookings that are dated on the days, or belong to them, part by part."""
        for name in sorted(self.state.names(BookingBatch), key=int):
            batch = self.state.load(BookingBatch, name)
            if end := batch.finished:
                self.booked_until = max(self.booked_until, end.until)
                if max(end.until, end.first_open_day) >= self.days.start:
                    yield from self._of_batch([_Part(batch.number, end, part) for part in batch.parts], executor)

    def _of_batch(self, parts: list[_Part], executor: Executor) -> Iterator[list[Row]]:
        work_out = executor if len(parts) >= _FEWEST_PARTS_FOR_WORKERS else in_turn
        before = 0
        for found, part in zip(work_out(self.state, partial(_found, days=self.days), parts), parts, strict=True):
            self.debtors |= found.debtors
            yield [(part.batch, before + position, *row) for position, row in found.rows]
            before += found.count


def _found(store: Store, part: _Part, *, days: Period) -> _Found:
    end = part.end
    chart = chart_of(end.settings)
    found = _Found()
    for name, event in events_of_part(store, part.versions):
        contract = contract_of(name)
        debtor = debtor_of(event, end.settings)
        for entry, reversal in signed(event.changes):
            found.count += 1
            day = max(entry.day, end.first_open_day)
            if day not in days and entry.day not in days:
                continue
            if contract:
                found.debtors[contract] = debtor
            view = booking_view(entry, day, accounts_of(entry, chart, debtor), contract, reversal=reversal)
            figures = (str(view.debit), str(view.credit), view.amount, view.rate, view.vat)
            words = (german_books.ENTRIES[entry.kind], yes_or_no(reversal), contract)
            found.rows.append((found.count, (day, entry.day, *figures, *words, german_books.document(entry.document))))
    return found
