"""The claims that a ledger plays, and which of them a payment or a decision is for."""

from collections.abc import Sequence

from pendulum import Date

from waermekonto.domain.kernel.days import Period, month_of
from waermekonto.domain.receivables.arising import Requests, covering
from waermekonto.domain.receivables.cancelled_bills import CancelledBill, CancelledBills
from waermekonto.domain.receivables.claims import Claim, advance_key
from waermekonto.domain.receivables.orders import BankOrder, claim_of
from waermekonto.domain.receivables.settled_past import SettledPast
from waermekonto.domain.supply.facts import PAYMENTS_LOG
from waermekonto.domain.supply.payments import Debit, Payment

_DAYS_AHEAD = 14
"""How long before a plan's first day a payment is taken to be meant for it."""


class AccountClaims:
    """A contract's claims on a day, without those of a settled past. They start out as they have arisen."""

    def __init__(self, requests: Requests, orders: Sequence[BankOrder], on: Date, past: SettledPast | None) -> None:
        contract = requests.contract
        self._contract = contract
        self._on = on
        self.supply = contract.supply_known_by(requests.known_by)
        settled = past.numbers if past else ()
        bills = [billed for number, billed in contract.billed.items() if number not in settled]
        self._ever_billed = [billed for billed in bills if not billed.is_one_off and billed.invoice.issued_on <= on]
        self._standing = [billed for billed in self._ever_billed if billed.standing_on(on)]
        self._all_standing = [billed for billed in bills if billed.standing_on(on)]
        self._debits = {o.booking.serial: o.fact for o in orders if o.booking and isinstance(o.fact, Debit)}
        self.deducted = {s for billed in self._standing for s in billed.invoice.bill.inputs.get(PAYMENTS_LOG, ())}
        """The serials of the advances that a standing bill has deducted."""

        self.advances = list(requests.advance_claims(self._ever_billed, but_for=past.days if past else None))
        self.invoiced = [claim for claim in requests.taken_over_claims(on) if claim.key not in settled]
        self.invoiced += (claim for billed in self._all_standing for claim in requests.invoice_claims(billed, on))
        self.cancelled = CancelledBills(bills, self.supply, requests, on)
        self.by_key = {claim.key: claim for claim in (*self.advances, *self.invoiced, *self.cancelled.final_claims)}
        """All but those of cancelled bills."""
        self.advances_by_bill: dict[str | None, list[Claim]] = {}
        for claim in self.advances:
            self.advances_by_bill.setdefault(self.first_bill_for(claim.day), []).append(claim)
        self._attach_decisions(requests.known_by)

    def bill_for(self, day: Date) -> Claim | None:
        """Return the claim of the standing bill that an advance for a day belongs to."""
        billed = covering(self._standing, self.supply.nearest_day(day))
        return self.by_key[billed.number] if billed else None

    def first_bill_for(self, day: Date) -> str | None:
        """Return the number of the bill that has ended the advances for a day, even if it was cancelled since."""
        billed = covering(self._ever_billed, self.supply.nearest_day(day))
        return billed.number if billed else None

    def awaits_bill(self) -> bool:
        """Tell whether days of a cancelled bill are still to be billed."""
        billed = [billed.invoice.period for billed in self._standing]
        freed: list[Period | None] = [each.invoice.period.overlap(self.supply.period) for each in self._ever_billed]
        return any(days and days.without(billed) for days in freed)

    def is_free_advance(self, payment: Payment) -> bool:
        """Tell whether a payment is an advance that no standing bill has deducted."""
        return payment.kind == "advance" and payment.serial not in self.deducted

    def is_debit(self, payment: Payment) -> bool:
        """Tell whether a payment is the booking of a debit, or an expected one."""
        return payment.serial in self._debits or not payment.serial

    def key_in(self, payment: Payment) -> str:
        """Return the key that a payment or its debit names, or nothing."""
        debit = self._debits.get(payment.serial)
        return payment.claim or (claim_of(debit) if debit else "")

    def named_by(self, payment: Payment) -> Claim | None:
        """Return the claim that a payment is for. A bill that follows a cancelled one takes its place."""
        key = self.key_in(payment)
        if key in self.by_key or key not in self._contract.invoices:
            return self.by_key.get(key)
        cancelled = self._contract.invoices[key]
        return next((self.by_key[b.number] for b in self._all_standing if b.invoice.competes_with(cancelled)), None)

    def payee_of(self, payment: Payment) -> Claim | CancelledBill | None:
        """Return who gets money that is no advance, if it names anyone."""
        key = self.key_in(payment)
        if key not in self.cancelled.claims:
            return self.named_by(payment)
        payee = self.cancelled.payee(key, payment.day)
        return self._played(payee) if isinstance(payee, str) else payee

    def advances_for(self, payment: Payment, first_bill: str | None) -> list[Claim]:
        """Return those advances of its day's first bill that a payment can be for: the named one, then the oldest."""
        named = self.named_by(payment)
        planned = self.advances_by_bill.get(first_bill, [])
        if not planned or not (named in planned or _is_for_plan(payment, planned[0])):
            return []
        if named not in planned:
            named = self.by_key.get(advance_key(payment.for_date))
        if named is None and payment.for_date != payment.day:
            named = next((claim for claim in planned if month_of(claim.day) == month_of(payment.for_date)), None)
        others = [claim for claim in planned if claim is not named]
        return [*([named] if named else []), *(others if payment.amount > 0 else reversed(others))]

    def decided_on(self, key: str, day: Date) -> Claim | None:
        """Return the claim that a decision of a day is about, unless its bill was cancelled by then."""
        return self._played(key) if day <= self._on and not self.cancelled.had_fallen(key, day) else None

    def _played(self, key: str) -> Claim | None:
        """Return the claim with a key, even if its bill was cancelled later."""
        return self.by_key.get(key) or self.cancelled.claims.get(key)

    def _attach_decisions(self, known_by: Date) -> None:
        for objection in self._contract.objections.known_by(known_by):
            if claim := self._played(objection.claim):
                claim.objections = (*claim.objections, objection)
        for limitation in self._contract.limitations.known_by(known_by):
            if claim := self._played(limitation.claim):
                claim.limitation_postponed_to = limitation.barred_after
        for agreement in self._contract.agreements.known_by(known_by):
            for key in agreement.claims:
                if claim := self._played(key):
                    claim.agreements = (*claim.agreements, agreement)


def _is_for_plan(payment: Payment, first: Claim) -> bool:
    """Return whether an advance can be meant for a plan, and not for the months before it."""
    if month_of(payment.for_date) >= month_of(first.day):
        return True
    if first.day.toordinal() - payment.for_date.toordinal() <= _DAYS_AHEAD:
        return True
    plan = first.plan
    if plan is None or payment.day < plan.known_on:
        return False
    return plan.after_bill is not None or payment.for_date > first.day.subtract(months=1)
