"""What an invoice's document asks for, and what it says of a credit. The ledger has every amount."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.arising import Requests
from waermekonto.domain.receivables.claims import Claim, CreditTerms
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.refunds import refund_promised_by
from waermekonto.domain.receivables.under_way import OrderUnderWay, orders_under_way
from waermekonto.domain.receivables.working_out import ledger_of
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.collection import PrintedTerms


@frozen(kw_only=True)
class CreditUse:
    """What becomes of a credit."""

    set_off: Decimal = ZERO_EUROS
    """Against other open items."""
    waiting: Decimal = ZERO_EUROS
    """Kept until a cancelled bill's days are billed again."""
    offsets: Sequence[tuple[Date, Decimal]] = ()
    """Against advances, by their days."""
    refunded: Decimal = ZERO_EUROS
    is_part_of_refund: bool = False
    """Whether more than `refunded` was paid out."""
    to_refund: Decimal = ZERO_EUROS


@frozen(kw_only=True)
class PaymentTerms:
    """What is left to do about an invoice on the day on which its document is written."""

    due_on: Date
    refund_by: Date
    """Later than `due_on` while the payer can recall a debit that the credit rests on."""
    asked: Decimal = ZERO_EUROS
    """The invoice's open principal, without what a debit is already collecting."""
    not_debited: Decimal = ZERO_EUROS
    """The part of `asked` that no run collects, because it came back, is written off or was never announced."""
    held: Decimal = ZERO_EUROS
    """The part of `asked` that is disputed, and so not debited for now."""
    deferred_on: Date | None = None
    """The day of the instalment agreement under which `asked` is paid."""
    under_way: Decimal = ZERO_EUROS
    debits: Sequence[OrderUnderWay] = ()
    """Those that collect `under_way`. One that was ordered for a higher bill, or for something else, collects more."""
    needless_debits: Sequence[OrderUnderWay] = ()
    """The other debits that are still to be collected, although what they were drawn for is no longer owed in full."""
    credit: CreditUse = CreditUse()
    others: Sequence[tuple[str, Decimal]] = ()
    """The older open items by key. They are no part of this invoice."""
    is_cancelled: bool = False

    @property
    def unpaid(self) -> Decimal:
        """The money that is still to come for this invoice."""
        return self.asked + self.under_way


@frozen
class Request:
    """An invoice's payment terms, with the ledger as it is once they are printed."""

    terms: PaymentTerms
    ledger: Ledger
    to_record: PrintedTerms | None
    """None if an earlier document has fixed the due day."""


def request_for(contract: Contract, invoice: Invoice, credit_terms: CreditTerms, on: Date) -> Request:
    """Return what a document of an invoice says about money, if it is written on a day."""
    number = str(invoice.number)
    new = None
    if printed := Requests(contract, credit_terms, EVER).printed(number):
        due_on = printed.due_on
    else:
        due_on = Requests(contract, credit_terms, on).due_on(invoice, written_on=on)
        new = PrintedTerms(known_on=on, source=Place("document"), number=number, due_on=due_on, asked=ZERO_EUROS)
        credit_terms = evolve(credit_terms, printed={**credit_terms.printed, number: new})
    ledger = ledger_of(contract, credit_terms, on, expecting=True)
    terms = _terms(contract, invoice, ledger, due_on)
    if printed and (claim := ledger.claim(number)) and not claim.was_announced:
        terms = evolve(terms, not_debited=terms.asked - terms.held)
    return Request(terms, ledger, new and evolve(new, asked=terms.asked - terms.credit.to_refund))


def _terms(contract: Contract, invoice: Invoice, ledger: Ledger, due_on: Date) -> PaymentTerms:
    number = str(invoice.number)
    claim = ledger.claim(number)
    debits = [order for order in orders_under_way(ledger) if order.is_debit]
    needless = [each for each in debits if each.excess and number not in each.pays and each.fact.bank_day >= ledger.on]
    if claim is None:
        is_cancelled = invoice.kind != "cancellation"
        return PaymentTerms(due_on=due_on, refund_by=due_on, needless_debits=needless, is_cancelled=is_cancelled)
    # Who is written off still owes the money.
    asked = claim.principal + claim.written_off
    held = claim.held_on(ledger.on)
    agreement = claim.agreement_on(ledger.on)
    return PaymentTerms(
        due_on=due_on,
        refund_by=refund_promised_by(ledger, due_on),
        asked=asked,
        not_debited=min(claim.came_back, claim.principal - held) + claim.written_off,
        held=held,
        deferred_on=agreement.day if agreement else None,
        under_way=claim.under_way,
        debits=[each for each in debits if number in each.pays],
        needless_debits=needless,
        credit=CreditUse() if asked or claim.under_way else _credit_use(contract, invoice, ledger),
        others=[(other.key, other.open.total) for other in ledger.open_claims if _is_older(other, claim, ledger.on)],
    )


def _is_older(other: Claim, claim: Claim, on: Date) -> bool:
    if other.kind == "advance":
        return other.due_on < on
    return (other.day, other.key) < (claim.day, claim.key)


def _credit_use(contract: Contract, invoice: Invoice, ledger: Ledger) -> CreditUse:
    """Divide an invoice's credit. A bill in place of a cancelled one also answers for the money that moved since."""
    cancelled = [
        billed.invoice.issued_on
        for billed in contract.billed.values()
        if invoice.kind == "bill" and not billed.standing_on(invoice.issued_on) and _precedes(billed.invoice, invoice)
    ]
    since = min(cancelled, default=invoice.issued_on)
    moved = [payment for payment in ledger.payments if payment.day >= since]
    offsets = [(p.for_date, p.amount) for p in moved if (p.origin, p.kind) == ("offset", "advance")]
    paid_out = -euros(p.amount for p in moved if (p.origin, p.kind) == ("paid", "bill") and p.amount < 0)
    paid_out -= euros(p.amount for p in moved if p.origin == "returned" and p.amount > 0)

    rest = max(invoice.paid - invoice.gross, ZERO_EUROS)
    if cancelled:
        rest = max(rest, ledger.free_credit + euros(amount for _, amount in offsets))
    used = []
    for day, amount in offsets:
        if part := min(amount, rest):
            used.append((day, part))
            rest -= part
    to_refund = min(ledger.free_credit, rest)
    refunded = min(max(paid_out, ZERO_EUROS), rest - to_refund)
    rest -= to_refund + refunded
    kept = ledger.listed_credit - to_refund if ledger.waiting or ledger.awaits_bill else ZERO_EUROS
    waiting = min(rest, max(kept, ZERO_EUROS))
    return CreditUse(
        set_off=rest - waiting,
        waiting=waiting,
        offsets=used,
        refunded=refunded,
        is_part_of_refund=paid_out > refunded,
        to_refund=to_refund,
    )


def _precedes(earlier: Invoice, invoice: Invoice) -> bool:
    return earlier.issued_on <= invoice.issued_on and earlier.competes_with(invoice)
