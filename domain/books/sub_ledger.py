"""The one function from a contract and its ledger to all that should be booked."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from pendulum import Date

from waermekonto.domain.books.advances import advance_entries, credit_note
from waermekonto.domain.books.entries import Entry, EntryKind
from waermekonto.domain.books.invoices import Placements, invoice_entries
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.bad_debts import vat_corrections
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.postings import Posting
from waermekonto.domain.vat import VatRates


def entries_of(contract: Contract, ledger: Ledger, rates: VatRates, placements: Placements) -> list[Entry]:
    """Return all that should be booked for a contract, by day. The ledger must not expect unbooked orders."""
    entries = [
        *supply_entries(contract, rates, placements, ledger.on),
        *_payment_entries(contract, ledger),
        *_charge_entries(contract, ledger),
        *_bad_debt_entries(ledger),
    ]
    return sorted((entry for entry in entries if entry.amount or entry.vat), key=lambda entry: entry.day)


def unclaimed(contract: Contract, ledger: Ledger) -> Decimal:
    """Return the interest and flat sums that have arisen, but are neither claimed nor paid, and so are not booked."""
    return euros(posting.parts.total for posting in ledger.postings if not _booked_on(posting, contract, ledger))


def supply_entries(contract: Contract, rates: VatRates, placements: Placements, on: Date) -> Iterator[Entry]:
    """Yield the entries of advances and invoices. They need no ledger."""
    yield from advance_entries(contract, rates, on)
    for invoice in contract.invoices.values():
        if invoice.issued_on <= on:
            yield from invoice_entries(contract, invoice, placements)


def _payment_entries(contract: Contract, ledger: Ledger) -> Iterator[Entry]:
    """Yield the money that is no advance, split by the claims that it has paid."""
    paid: defaultdict[int, defaultdict[str, Decimal]] = defaultdict(lambda: defaultdict(lambda: ZERO_EUROS))
    for claim in ledger.claims:
        for settled in claim.settled:
            if settled.payment:
                paid[settled.payment.serial][claim.key] += settled.parts.total
    for payment in ledger.payments:
        # The half of an offset that uses up the credit is booked with the half that is an advance.
        if payment.kind == "advance" or payment.origin == "offset":
            continue
        kind: EntryKind = "return" if payment.origin == "returned" else "payment" if payment.amount > 0 else "refund"
        shares = paid[payment.serial]
        rest = payment.amount - euros(shares.values())
        is_paid_out = (payment.amount < 0) != (kind == "return")
        other = credit_note(contract, payment.day) if is_paid_out else next(iter(shares), "")
        shares[payment.claim or other] += rest
        yield from (Entry(kind, payment.day, amount, key) for key, amount in shares.items())


def _charge_entries(contract: Contract, ledger: Ledger) -> Iterator[Entry]:
    """Yield fees, flat sums and interest, and take back what is waived of them."""
    passed_on = Counter((cost.claim, cost.day, cost.amount) for cost in contract.costs.known_by(ledger.on))
    for posting in ledger.postings:
        day = _booked_on(posting, contract, ledger)
        if day is None or posting.kind in ("write_off", "recovery"):
            continue
        cost = (posting.claim, posting.day, posting.parts.costs)
        is_banks_fee = posting.kind == "fee" and passed_on[cost] > 0
        if is_banks_fee:
            passed_on[cost] -= 1
        yield Entry("passed_on_fee" if is_banks_fee else "fee", day, posting.parts.costs, posting.claim)
        yield Entry("interest", day, posting.parts.interest, posting.claim)


def _bad_debt_entries(ledger: Ledger) -> Iterator[Entry]:
    for posting, totals in vat_corrections(ledger):
        kind: EntryKind = "write_off" if posting.kind == "write_off" else "recovery"
        for total in totals:
            yield Entry(kind, posting.day, total.net + total.vat, posting.claim, total.rate, total.vat)
        yield Entry(kind, posting.day, posting.parts.costs + posting.parts.interest, posting.claim)


def _booked_on(posting: Posting, contract: Contract, ledger: Ledger) -> Date | None:
    """Return a posting's day in the books. Interest and the flat sum wait until they are claimed, paid or given up."""
    if posting.kind not in ("interest", "flat_sum"):
        return posting.day
    claim = ledger.claim(posting.claim)
    days = [each.day for each in contract.reminders.known_by(ledger.on) if posting.claim in each.levels]
    days += (p.day for p in ledger.postings if p.claim == posting.claim and p.kind in ("waiver", "write_off"))
    for settled in claim.settled if claim else ():
        # What a credit has paid since the last entry has no fixed day yet.
        is_dated = ledger.last_entry_on is not None and settled.day <= ledger.last_entry_on
        if is_dated and (settled.parts.interest or (settled.parts.costs and posting.kind == "flat_sum")):
            days.append(settled.day)
    return min((day for day in days if posting.day <= day <= ledger.on), default=None)
