"""The DATEV batch for a bookkeeper who books the bank statement: the entries of some days that no statement shows."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from pendulum import Date

from waermekonto.application.books.rows import accounts_of, fiscal_year_of, rows_of, signed, vat_rates_on
from waermekonto.application.context import Context
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.ports.bookkeeping import MOST_BOOKINGS, BatchHead, BookingRow
from waermekonto.application.shortcuts.packed_values import Packed
from waermekonto.application.shortcuts.unmetered_contracts import unmetered, unmetered_events
from waermekonto.application.storage.batching import WHOLE_HISTORIES
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.books.charts import Chart, chart_of, named_accounts
from waermekonto.domain.books.closing import Books
from waermekonto.domain.books.entries import ACCOUNTS, Entry, Use
from waermekonto.domain.books.without_bank import Knowledge, changes_without_bank
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.amounts import trimmed
from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp

_Accounts = frozenset[tuple[Use, Decimal]]
"""The use and the VAT rate of each account that goes by a rate."""


class _Document(NamedTuple):
    """The entries with one number, which stay in one file."""

    counter: int
    whose: str
    accounts: _Accounts
    entries: Packed[list[tuple[Date, Entry, bool]]]
    """Each with the day on which it is booked, and whether it is a reversal."""


def invoice_batch(context: Context, days: Period, stamp: CommandStamp, part: int | None) -> bytes:
    """Return the file of what was to be booked at the end of some days, less what was at their start."""
    store = context.store
    settings = DocumentContext(store, stamp.on).supplier.bookkeeping
    if settings is None:
        raise RefusedError(Message("exports.no-datev-settings"))
    fiscal_year = fiscal_year_of(days.start, settings)
    if days.last >= fiscal_year.add(years=1):
        raise RefusedError(Message("exports.two-fiscal-years", day=fiscal_year.add(years=1)))
    names = store.names(Contract) if days.start <= stamp.on else []
    task = partial(_documents, first=days.start, last=min(days.last, stamp.on))
    found = [
        document for some in context.executor()(store, task, list(batches(names, WHOLE_HISTORIES))) for document in some
    ]
    found.sort(key=lambda document: document.counter)
    chart = _chart_for(found, settings)
    rows, parts = _one_part((_rows(document, chart, settings.debtor) for document in found), part or 1)
    if part is None and parts > 1:
        raise RefusedError(Message("exports.batch-needs-parts", most=MOST_BOOKINGS, parts=parts))
    if part is not None and not 1 <= part <= parts:
        raise UsageError(Message("exports.no-such-part", part=part, parts=parts))
    head = BatchHead(settings=settings, title="Wärmeabrechnung", created=stamp.at, fiscal_year=fiscal_year, days=days)
    return context.writers.datev_batch(rows, head)


def _documents(store: Store, names: Sequence[str], *, first: Date, last: Date) -> list[_Document]:
    books = store.load(Books, Books.NAME)
    rates = {day: vat_rates_on(store, day) for day in (day_before(first), last)}
    customers = store.load_all(Customer, names)
    documents = []
    alike: dict[_Accounts, _Accounts] = {}
    for name, events in unmetered_events(store, names).items():
        contract = unmetered(name, events)
        before, after = (Knowledge(day, rates[day], books.placements(name, day)) for day in rates)
        by_number: dict[str, list[tuple[Date, Entry, bool]]] = {}
        for entry, reversal in signed(changes_without_bank(contract, before, after)):
            day = next(each for each in (entry.issued_on, entry.day, last) if each and first <= each <= last)
            by_number.setdefault(entry.document, []).append((day, entry, reversal))
        customer = customers[name]
        for number, entries in by_number.items():
            invoice = contract.invoices.get(number)
            addressee = customer.addressee(invoice.addressee if invoice else customer.serials_on(last))
            whose = f"{name} {(addressee.name if addressee else None) or ''}"
            accounts = frozenset((ACCOUNTS[e.kind][1], e.rate) for _, e, _ in entries if e.rate is not None)
            accounts = alike.setdefault(accounts, accounts)
            documents.append(_Document(counter_of(number) if invoice else 0, whose, accounts, Packed(entries)))
    return documents


def _chart_for(documents: Sequence[_Document], settings: Bookkeeping) -> Chart:
    """Return the accounts, or refuse with each that is missing. Who names accounts and no chart may have neither."""
    has_own_chart = settings.chart is None and settings.revenue
    chart = Chart(named_accounts(settings)) if has_own_chart else chart_of(settings)
    needed = {account for each in documents for account in each.accounts}
    lacking = sorted(needed - chart.accounts.keys(), key=lambda key: (key[0] != "revenue", key[1]))
    missing = [
        Message("exports.revenue-account" if use == "revenue" else "exports.advance-account", rate=trimmed(rate))
        for use, rate in lacking
    ]
    if missing:
        further = [Message("exports.further-account", account=account) for account in missing[1:]]
        raise RefusedError(Message("exports.accounts-missing", accounts=[missing[0], *further]))
    return chart


def _rows(document: _Document, chart: Chart, debtor: int) -> Iterator[BookingRow]:
    for day, entry, reversal in document.entries.unpacked():
        yield from rows_of(entry, day, accounts_of(entry, chart, debtor), document.whose, reversal=reversal)


def _one_part(documents: Iterable[Iterable[BookingRow]], wanted: int) -> tuple[list[BookingRow], int]:
    """Return the rows of one part, and the number of parts."""
    kept: list[BookingRow] = []
    part = 1
    filled = 0
    for document in documents:
        rows = list(document)
        if filled + len(rows) > MOST_BOOKINGS:
            part += 1
            filled = 0
        filled += len(rows)
        if part == wanted:
            kept += rows
    return kept, part
