"""The entries of advances: their receipt, and the release of those that no bill will deduct."""

from collections.abc import Iterator
from typing import assert_never

from pendulum import Date

from waermekonto.domain.books.entries import Entry, EntryKind
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.receivables.claims import advance_key
from waermekonto.domain.settlement.bill import Advance
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.settlement.rules import newest_version, rules_of
from waermekonto.domain.settlement.settle import as_deducted
from waermekonto.domain.supply.facts import PAYMENTS_LOG
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.vat import VatRates


def advance_entries(contract: Contract, rates: VatRates, on: Date, *, with_bank: bool = True) -> Iterator[Entry]:
    """Yield each advance with its VAT. One for billed days that no bill has deducted then passes to the debtor.

    Without `with_bank`, the receipts that a bank statement shows are left out.
    """
    supply = contract.supply_known_by(on)
    bills = [billed.invoice for billed in contract.heat_bills if billed.standing_on(on)]
    deducted = {serial: paid for bill in bills for serial, paid in _deducted_by(contract, bill)}
    for payment in contract.payments.current(on).values():
        if payment.kind != "advance" or payment.day > on or not payment.amount:
            continue
        has_receipt = (with_bank or payment.origin == "offset") and not contract.was_booked_elsewhere(payment)
        if payment.serial in deducted and not has_receipt:
            continue
        receipt = receipt_of(payment, rates, deducted.get(payment.serial))
        if payment.origin == "offset":
            receipt = receipt._replace(document=credit_note(contract, payment.day))
        if has_receipt:
            yield receipt
        if payment.serial in deducted:
            continue
        nearest = supply.nearest_day(payment.for_date)
        for bill in bills:
            if nearest in bill.period:
                # An advance for days after the contract's end was rightly taxed until that end became known.
                since = supply.known_on if payment.for_date > nearest else payment.day
                yield receipt.reversed()._replace(
                    kind="release",
                    day=max(payment.day, bill.period.last, since),
                    document=str(bill.number),
                    paid_on=payment.day,
                )


def receipt_of(payment: Payment, rates: VatRates, deducted: Advance | None = None) -> Entry:
    """Return the entry of an advance that has come in or gone back, with the VAT that a bill deducts for it."""
    paid = deducted or as_deducted(payment, rates, rules_of(newest_version()))
    return Entry(_kind_of(payment), payment.day, paid.gross, advance_key(payment.for_date), paid.vat_rate, paid.vat)


def credit_note(contract: Contract, day: Date) -> str:
    """Return the number of the last invoice up to a day that ended in a credit, or nothing."""
    credits = [n for n, each in contract.invoices.items() if each.issued_on <= day and each.gross < each.paid]
    return credits[-1] if credits else ""


def _kind_of(payment: Payment) -> EntryKind:
    """Return how an advance's receipt is booked. Money of a new origin must be given its own accounts here."""
    match payment.origin:
        case "paid":
            return "advance"
        case "returned":
            return "advance_return"
        case "offset":
            return "offset"
    assert_never(payment.origin)


def _deducted_by(contract: Contract, bill: Invoice) -> Iterator[tuple[int, Advance]]:
    serials = sorted(bill.bill.inputs.get(PAYMENTS_LOG, ()), key=lambda serial: (contract.payments[serial].day, serial))
    return zip(serials, bill.advances, strict=True)
