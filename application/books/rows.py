"""Turning entries into bookings with account numbers."""

from collections.abc import Iterator

from pendulum import Date

from waermekonto.application import results
from waermekonto.application.ports.bookkeeping import BookingRow
from waermekonto.application.storage.store import Store
from waermekonto.application.wording import german, german_books
from waermekonto.domain.books.automatic import amounts_for
from waermekonto.domain.books.charts import Chart
from waermekonto.domain.books.entries import ACCOUNTS, Changes, Entry, Use
from waermekonto.domain.disclosures.supplier import Bookkeeping, SupplierBook
from waermekonto.domain.vat import VatRates, VatSchedule


def bookkeeping_on(store: Store, on: Date) -> Bookkeeping | None:
    """Return the supplier's settings for DATEV, if there are any."""
    supplier = store.load(SupplierBook, SupplierBook.NAME).on(on)
    return supplier.bookkeeping if supplier else None


def vat_rates_on(store: Store, on: Date) -> VatRates:
    """Return the VAT rates that were known on a day."""
    return VatRates(store.load(VatSchedule, VatSchedule.NAME).changes.current(on).values())


def fiscal_year_of(day: Date, settings: Bookkeeping) -> Date:
    """Return the first day of a day's fiscal year."""
    return Date(day.year - 1 if day.month < settings.first_month else day.year, settings.first_month, 1)


def signed(changes: Changes) -> Iterator[tuple[Entry, bool]]:
    """Yield each entry to book, and whether it is a reversal."""
    for position, entry in enumerate(changes.entries):
        yield entry, position < len(changes.removed)


def accounts_of(entry: Entry, chart: Chart, debtor: int) -> tuple[int, int]:
    """Return the accounts that a positive amount is debited and credited to."""

    def number(use: Use, *, is_taxed: bool) -> int:
        return debtor if use == "debtor" else chart.account(use, entry.rate if is_taxed else None)

    account, contra = ACCOUNTS[entry.kind]
    return number(account, is_taxed=False), number(contra, is_taxed=True)


def rows_of(entry: Entry, day: Date, accounts: tuple[int, int], whose: str, *, reversal: bool) -> list[BookingRow]:
    """Return the lines that book an entry on a day. One that holds VAT of another day says so."""
    words = [german_books.REVERSAL] if reversal else []
    words.append(german_books.ENTRIES[entry.kind])
    if entry.paid_on:
        words.append(german.day(entry.paid_on))
    is_moved = entry.rate is not None and day != entry.day
    return [
        BookingRow(
            day,
            amount,
            *accounts,
            document=german_books.document(entry.document),
            text=f"{german_books.ROUNDING if position else ' '.join(words)} {whose}",
            supplied_on=(entry.supplied_on or entry.day) if is_moved else None,
            taxed_on=entry.day if is_moved else None,
        )
        for position, amount in enumerate(amounts_for(entry))
    ]


def booking_view(
    entry: Entry, day: Date, accounts: tuple[int, int], contract: str | None, *, reversal: bool
) -> results.Booking:
    """Return an entry as users see it."""
    debit, credit = accounts if entry.amount >= 0 else reversed(accounts)
    return results.Booking(
        day=day,
        debit=debit,
        credit=credit,
        amount=abs(entry.amount),
        contract=contract,
        kind=entry.kind,
        document=entry.document,
        rate=entry.rate,
        vat=entry.vat,
        belongs_to=entry.day,
        reversal=reversal,
    )
