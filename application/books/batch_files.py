"""A recorded batch of bookings, and its files. They are made from its events alone, so they come out the same."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from attrs import field, frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.arguments import FileName
from waermekonto.application.books.differences import booked_events, contract_of
from waermekonto.application.books.rows import accounts_of, fiscal_year_of, rows_of, signed
from waermekonto.application.books.tally import Tally
from waermekonto.application.context import Context
from waermekonto.application.ports.bookkeeping import MOST_BOOKINGS, BatchHead, BookingRow, DebtorRow
from waermekonto.application.receivables.bank_runs import batch_number
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.books.batches import BatchFinished, BookingBatch
from waermekonto.domain.books.booked import EntriesBooked
from waermekonto.domain.books.charts import chart_of
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.days import Period, as_day
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message


@frozen
class ShowBookingBatch:
    """The request for a recorded batch, and perhaps for its files."""

    batch: int
    folder: FileName | None = field(default=None, kw_only=True)


@use_case(ShowBookingBatch)
def booking_batch(context: Context, request: ShowBookingBatch) -> results.BookingRun:
    """Return a batch as it was recorded. With a folder, write its files again, byte for byte."""
    batch = context.store.load(BookingBatch, str(batch_number(request.batch)))
    end = _end_of(batch)
    tally = Tally(chart_of(end.settings), end.until, end.first_open_day)
    add_stored(context.store, batch, end.settings, tally)
    tally.booked = end.booked
    tally.later = end.later
    tally.expected = end.expected
    files = () if request.folder is None else write_files(context, batch, context.writers.make_folder(request.folder))
    return tally.result(batch.number, files)


def add_stored(store: Store, batch: BookingBatch, settings: Bookkeeping, tally: Tally) -> None:
    """Count in the parts of a batch that are saved."""
    for part in batch.parts:
        for name, event in events_of_part(store, part):
            tally.add(contract_of(name), event.changes, debtor_of(event, settings))


def write_files(context: Context, batch: BookingBatch, folder: str) -> tuple[str, ...]:
    """Write a batch's debtors and its bookings by fiscal year. Return the names, in the order for importing."""
    files = _Files(context, batch.number, _end_of(batch), folder)
    for part in batch.parts:
        events = events_of_part(context.store, part)
        listed = {str(contract_of(name)): event for name, event in events if event.is_in_debtor_file}
        for name, customer in context.store.load_all(Customer, listed).items():
            event = listed[name]
            files.add_debtor(DebtorRow(event.debtor or 0, name, customer.addressee(event.addressee)))
        for name, event in events:
            files.add_bookings(contract_of(name) or "", event)
    return files.finish()


def _end_of(batch: BookingBatch) -> BatchFinished:
    if not batch.parts:
        raise NotFoundError(Message("books.unknown-batch", batch=batch.name))
    if batch.finished is None:
        raise NotFoundError(Message("books.batch-unfinished", batch=batch.name))
    return batch.finished


def events_of_part(store: Store, part: dict[str, int]) -> list[tuple[str, EntriesBooked]]:
    """Return the events of a batch's part, by the name of their stream."""
    return sorted(booked_events(store, part), key=lambda pair: pair[0])


def debtor_of(event: EntriesBooked, settings: Bookkeeping) -> int:
    """Return the debtor's account that a batch has used for some entries."""
    return (event.debtor if settings.debtor_per_contract else None) or settings.debtor


class _Files:
    """Collects rows, and writes a file whenever one is full."""

    def __init__(self, context: Context, number: int, end: BatchFinished, folder: str) -> None:
        self._writers = context.writers
        self._number = number
        self._end = end
        self._chart = chart_of(end.settings)
        self._folder = folder
        self._debtors: list[DebtorRow] = []
        self._bookings: defaultdict[Date, list[BookingRow]] = defaultdict(list)
        self._written: Counter[str] = Counter()
        self._names: list[str] = []

    def add_debtor(self, row: DebtorRow) -> None:
        self._debtors.append(row)
        if len(self._debtors) == MOST_BOOKINGS:
            self._write_debtors()

    def add_bookings(self, whose: str, event: EntriesBooked) -> None:
        for year, rows in self._rows(whose, event):
            if len(self._bookings[year]) + len(rows) > MOST_BOOKINGS:
                self._write_bookings(year)
            self._bookings[year] += rows

    def finish(self) -> tuple[str, ...]:
        if self._debtors:
            self._write_debtors()
        for year in list(self._bookings):
            self._write_bookings(year)
        return tuple(sorted(self._names, key=lambda name: ("Debitoren" not in name, name)))

    def _rows(self, whose: str, event: EntriesBooked) -> Iterator[tuple[Date, list[BookingRow]]]:
        settings = self._end.settings
        for entry, reversal in signed(event.changes):
            day = max(entry.day, self._end.first_open_day)
            accounts = accounts_of(entry, self._chart, debtor_of(event, settings))
            yield fiscal_year_of(day, settings), rows_of(entry, day, accounts, whose, reversal=reversal)

    def _write_bookings(self, year: Date) -> None:
        rows = sorted(self._bookings.pop(year), key=lambda row: row.day)
        head = self._head(year, Period.inclusive(as_day(rows[0].day), as_day(rows[-1].day)))
        self._write(f"Buchungen_{year.year}", self._writers.datev_batch(rows, head))

    def _write_debtors(self) -> None:
        until = self._end.until
        head = self._head(fiscal_year_of(until, self._end.settings), Period.inclusive(until, until))
        self._write("Debitoren", self._writers.datev_debtors(self._debtors, head))
        self._debtors = []

    def _head(self, year: Date, days: Period) -> BatchHead:
        title = f"Wärmekonto Stapel {self._number}"
        end = self._end
        return BatchHead(settings=end.settings, title=title, created=end.timestamp, fiscal_year=year, days=days)

    def _write(self, kind: str, content: bytes) -> None:
        self._written[kind] += 1
        name = f"EXTF_{self._number:06}_{kind}_{self._written[kind]:02}.csv"
        self._writers.write_file(self._folder, name, content)
        self._names.append(name)
