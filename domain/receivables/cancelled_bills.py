"""A cancelled bill in the ledger: it counts up to its cancellation, and then its money waits for the next bill."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.receivables.arising import Requests
from waermekonto.domain.receivables.claims import Claim, Settled
from waermekonto.domain.settlement.invoice import BilledPeriod, Invoice
from waermekonto.domain.supply.facts import PAYMENTS_LOG
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.supply.terms import Supply


@define(kw_only=True, eq=False)
class CancelledBill:
    """A cancelled bill with the claims that it had. Its amounts change only as its ledger is worked out."""

    billed: BilledPeriod
    cancellation: str
    cancelled_on: Date
    claims: list[Claim]
    successors: list[str]
    """The later bills for its days, up to the one that completes them."""
    last_successor: str | None
    """The invoice that takes over all that is left. None while days are still to be billed."""
    final_claim: Claim | None
    """What the cancellation itself asks for, if no bill can follow."""
    money: Decimal = ZERO_EUROS
    """What it has been paid, less what was used of its credit."""
    unused_credit: Decimal = ZERO_EUROS
    """What was left of its credit on the day of the cancellation, and has not been paid out since."""
    received: list[Settled] = Factory(list)
    """Where the money came from."""

    def take_late_advances(
        self, payments: Sequence[Payment], undone: Mapping[int, Payment], supply: Supply
    ) -> list[Payment]:
        """Return the advances and returns that reached the bill although it had not deducted them.

        They pay it while it stands, but are none of the money that it leaves: the next bill deducts them.
        """
        if self.billed.is_one_off:
            return []
        invoice = self.billed.invoice
        late = {
            payment.serial: payment
            for payment in payments
            if payment.kind == "advance"
            and payment.serial not in invoice.bill.inputs.get(PAYMENTS_LOG, ())
            and supply.nearest_day(payment.for_date) in invoice.period
            and self.stood_on(payment.day)
            and payment.known_on <= self.cancelled_on
        }
        for serial, returned in undone.items():
            if serial in late and returned.serial in late:
                del late[serial], late[returned.serial]
        for payment in late.values():
            self.claims[0].was_returned |= payment.origin == "returned"
            self.money -= payment.amount
        return list(late.values())

    def receive(self, payment: Payment) -> None:
        """Keep money that names the bill after its cancellation."""
        self.money += payment.amount

    def stood_on(self, day: Date) -> bool:
        """Tell whether money of a day reached the bill. Of one day's entries the invoices come first."""
        return max(day, self.billed.invoice.issued_on) < self.cancelled_on


class CancelledBills:
    """Those of a contract's bills that were cancelled by a day."""

    def __init__(self, bills: Sequence[BilledPeriod], supply: Supply, requests: Requests, on: Date) -> None:
        self.bills = list(_cancelled(bills, supply, requests, on))
        self.claims = {claim.key: claim for bill in self.bills for claim in bill.claims}
        self.final_claims = [bill.final_claim for bill in self.bills if bill.final_claim]
        self._bill_of = {claim.key: bill for bill in self.bills for claim in bill.claims}

    def had_fallen(self, key: str, day: Date) -> bool:
        """Tell whether the claim with a key had gone with its bill by a day."""
        return key in self._bill_of and not self._bill_of[key].stood_on(day)

    def payee(self, key: str, day: Date) -> str | CancelledBill:
        """Return who gets money that names an invoice: that one while it stood, or else what has followed it.

        That is the key of a claim, or a cancelled bill that keeps the money for the next one.
        """
        if key not in self.claims or not self.had_fallen(key, max(day, self.claims[key].day)):
            return key
        bill = self._bill_of[key]
        return self.payee(bill.successors[0], day) if bill.successors else bill


def _cancelled(bills: Sequence[BilledPeriod], supply: Supply, requests: Requests, on: Date) -> Iterator[CancelledBill]:
    """The bills are in the order of issue."""
    for position, billed in enumerate(bills):
        cancellation = billed.cancellation
        if cancellation is None or max(cancellation.issued_on, billed.invoice.issued_on) > on:
            continue
        claims = requests.invoice_claims(billed, on)
        cancelled_on = max(cancellation.issued_on, *(claim.day for claim in claims))
        days = None if billed.is_one_off else billed.invoice.period.overlap(supply.period)
        later = [each for each in bills[position + 1 :] if each.invoice.issued_on <= on]
        successors, is_complete = _successors(billed, days, later)
        if not (billed.is_one_off or days or successors) and euros(claim.amount for claim in claims) < 0:
            successors, is_complete = _heir_of_advances(cancellation, cancelled_on, bills, supply, on)
        numbers = [each.number for each in successors if each.invoice.issued_on >= cancelled_on]
        final_claim = None
        if is_complete and not numbers:
            final_claim = requests.cancellation_claim(cancellation)
            numbers = [final_claim.key]
        yield CancelledBill(
            billed=billed,
            cancellation=str(cancellation.number),
            cancelled_on=cancelled_on,
            claims=claims,
            successors=numbers,
            last_successor=numbers[-1] if is_complete else None,
            final_claim=final_claim,
        )


def _successors(
    billed: BilledPeriod, days: Period | None, later: Sequence[BilledPeriod]
) -> tuple[list[BilledPeriod], bool]:
    """Return the bills that take a cancelled one's place, and whether they leave none of its days unbilled."""
    successors = []
    for each in later:
        if each.invoice.competes_with(billed.invoice):
            successors.append(each)
            if not days or not days.without([successor.invoice.period for successor in successors]):
                return successors, True
    return successors, not days


def _heir_of_advances(
    cancellation: Invoice, cancelled_on: Date, bills: Sequence[BilledPeriod], supply: Supply, on: Date
) -> tuple[list[BilledPeriod], bool]:
    """Return the later bill that deducts the advances for days that left the contract, and whether none is awaited.

    The cancelled bill's credit was made of those advances, so it is not asked back while they wait.
    """
    day = supply.nearest_day(cancellation.period.start)
    for billed in bills:
        if not billed.is_one_off and billed.invoice.issued_on <= on and day in billed.invoice.period:
            if counter_of(billed.number) > counter_of(str(cancellation.number)):
                return [billed], True
            if billed.standing_on(cancelled_on):
                return [], True
    return [], False
