"""The rows that belong to no one contract: tariffs, index values, settings and bookings."""

from collections.abc import Iterator

from attrs import Factory, define
from pendulum import Date

from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.cells import with_status, yes_or_no
from waermekonto.application.audit_export.change_log import as_text, shared_changes
from waermekonto.application.audit_export.sealed_state import SealedState
from waermekonto.application.books.batch_files import debtor_of, events_of_part
from waermekonto.application.books.differences import contract_of
from waermekonto.application.books.rows import accounts_of, booking_view, signed
from waermekonto.application.ports.audit_archive import AuditArchive, Row
from waermekonto.application.wording import german_books
from waermekonto.domain.books.batches import BatchFinished, BookingBatch
from waermekonto.domain.books.charts import chart_of
from waermekonto.domain.books.closing import Books
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.takeover.record import TakeoverBook
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule

_SHARED: tuple[type[Stream], ...] = (Tariff, IndexSeries, VatSchedule, SupplierBook, SettingsBook, Books, TakeoverBook)


def add_shared(state: SealedState, archive: AuditArchive) -> None:
    """Add the tariffs and index values, and the changes of all that the contracts share."""
    for kind in _SHARED:
        for name in state.names(kind):
            events = state.events_of(kind, [name])[name]
            stream = kind.replayed(name, events)
            archive.add_rows(tables.CHANGES.name, shared_changes(state, stream, events))
            if isinstance(stream, Tariff):
                archive.add_rows(tables.PRICES.name, _clauses(state, stream))
            elif isinstance(stream, IndexSeries):
                archive.add_rows(tables.INDEX_VALUES.name, _values(stream))


def _clauses(state: SealedState, tariff: Tariff) -> Iterator[Row]:
    for clause, status in with_status(tariff.clauses):
        yield (
            tariff.name,
            clause.serial,
            clause.name,
            clause.valid_from,
            clause.valid_to,
            as_text(state, clause),
            *status,
        )


def _values(series: IndexSeries) -> Iterator[Row]:
    for each, status in with_status(series.publications):
        yield series.name, each.serial, each.period, each.value, each.base_year, yes_or_no(each.provisional), *status


@define
class Bookings:
    """Goes through the finished batches, and keeps what the other tables need to know of them."""

    state: SealedState
    days: Period
    debtors: dict[str, int] = Factory(dict)
    booked_until: Date = ALWAYS

    def rows(self) -> Iterator[Row]:
        """Yield the bookings that are dated on the days, or belong to them."""
        for name in sorted(self.state.names(BookingBatch), key=int):
            batch = self.state.load(BookingBatch, name)
            if end := batch.finished:
                self.booked_until = max(self.booked_until, end.until)
                if max(end.until, end.first_open_day) >= self.days.start:
                    yield from self._of_batch(batch, end)

    def _of_batch(self, batch: BookingBatch, end: BatchFinished) -> Iterator[Row]:
        chart = chart_of(end.settings)
        position = 0
        for name, event in (pair for part in batch.parts for pair in events_of_part(self.state, part)):
            contract = contract_of(name)
            debtor = debtor_of(event, end.settings)
            for entry, reversal in signed(event.changes):
                position += 1
                day = max(entry.day, end.first_open_day)
                if day not in self.days and entry.day not in self.days:
                    continue
                if contract:
                    self.debtors[contract] = debtor
                view = booking_view(entry, day, accounts_of(entry, chart, debtor), contract, reversal=reversal)
                figures = (str(view.debit), str(view.credit), view.amount, view.rate, view.vat)
                words = (german_books.ENTRIES[entry.kind], yes_or_no(reversal), contract)
                yield batch.number, position, day, entry.day, *figures, *words, german_books.document(entry.document)
