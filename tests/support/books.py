"""What must hold of the books after any step. `assert_books_hold` records nothing, so it can always be called."""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal

from support.accounts import day
from waermekonto.application.books.rows import vat_rates_on
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.domain.books.batches import BookingBatch
from waermekonto.domain.books.closing import Books
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.bad_debts import vat_corrections

FAR = "2099-12-31"


def assert_books_hold(office, on):
    """Check the three proofs and each year's VAT, over the recorded batches and what is still to book.

    `on` must not be before the day of the last batch.
    """
    rest = office.books(until=FAR, dry_run=True, on=on)
    thorough = office.books(until=FAR, dry_run=True, thorough=True, on=on)
    assert (Counter(rest.bookings), rest.proofs) == (Counter(thorough.bookings), thorough.proofs)
    assert not rest.refused
    assert [proof for proof in rest.proofs if not proof.holds] == []
    bookings = [*recorded(office), *rest.bookings]
    vat = Counter()
    for booking in bookings:
        vat[booking.belongs_to.year] += booking.vat
    assert without_zeros(vat) == without_zeros(vat_by_year(office, day(str(on))))
    return bookings


def recorded(office):
    """Return the bookings of all batches."""
    numbers = sorted(map(int, office._context.store.names(BookingBatch)))
    return [booking for number in numbers for booking in office.booking_batch(number).bookings]


def balances(bookings):
    """Return each account's balance that is not zero. Debits are positive."""
    sums = Counter()
    for booking in bookings:
        sums.update({booking.debit: booking.amount})
        sums.subtract({booking.credit: booking.amount})
    return {account: str(amount) for account, amount in without_zeros(sums).items()}


def without_zeros(sums):
    return {key: amount for key, amount in sums.items() if amount}


def vat_by_year(office, on):
    """Work the VAT out from invoices, advances and write-offs. A cancelled bill is left out, and not reversed."""
    store = office._context.store
    contracts = [each for each in store.load_all(Contract, store.names(Contract)).values() if each.is_known_by(on)]
    ledgers = Ledgers(store, contracts, on)
    rates = vat_rates_on(store, on)
    vat = Counter()
    for contract in contracts:
        placed = store.load(Books, Books.NAME).placements(contract.name, on)
        bills = [billed for billed in contract.billed.values() if billed.standing_on(on)]
        for invoice in (each for billed in bills for each in billed.invoices if each.issued_on <= on):
            by_cause = "issue" if {cause.kind for cause in invoice.causes} == {"index"} else "supply"
            counts_on = invoice.issued_on if placed.get(invoice.number, by_cause) == "issue" else invoice.period.last
            vat[counts_on.year] += invoice.gross - invoice.net
        ledger = ledgers.of(contract)
        for payment in (each for each in ledger.payments if each.kind == "advance"):
            rate = rates.on(payment.day).rate if payment.vat_rate is None else payment.vat_rate
            held = (payment.amount * rate / (100 + rate)).quantize(Decimal("0.01"), ROUND_HALF_UP)
            vat[payment.day.year] += held
            if ended_on := _advance_ends(payment, contract, [b.invoice for b in bills if not b.is_one_off], on):
                vat[ended_on.year] -= held
        for posting, totals in vat_corrections(ledger):
            vat[posting.day.year] += sum(total.vat for total in totals)
    return vat


def _advance_ends(payment, contract, bills, on):
    for bill in bills:
        if payment.serial in bill.bill.inputs.get("payments", ()):
            return max(payment.day, bill.period.last)
    supply = contract.supply_known_by(on)
    for bill in bills:
        if supply.nearest_day(payment.for_date) in bill.period:
            is_after_the_end = payment.for_date >= supply.period.stop
            return max(payment.day, bill.period.last, supply.known_on if is_after_the_end else payment.day)
    return None
