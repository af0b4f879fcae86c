"""Playing a contract's entries in the order of their days, which leaves each claim with what is open of it."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

from attrs import Factory, define, evolve
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.came_back import Returns
from waermekonto.domain.receivables.cancelled_bills import CancelledBill
from waermekonto.domain.receivables.claims import Claim, CreditTerms, Parts, Settled
from waermekonto.domain.receivables.default import in_default
from waermekonto.domain.receivables.distribution import distribute
from waermekonto.domain.receivables.interest import FLAT_SUM, InterestStretch
from waermekonto.domain.receivables.payouts import Payouts
from waermekonto.domain.receivables.postings import Posting, PostingKind
from waermekonto.domain.supply.payments import Payment


@define
class Replay:
    """The state of an account between two entries."""

    terms: CreditTerms
    returns: Returns
    claims: list[Claim] = Factory(list)
    """Those that have arisen and may still be open."""
    credit: Decimal = ZERO_EUROS
    """Money that no claim has taken. It is negative if more was paid out than was there."""
    credit_from: str | None = None
    """The invoice that the credit last came from."""
    postings: list[Posting] = Factory(list)
    waiting: list[CancelledBill] = Factory(list)
    """The cancelled bills whose money no bill has taken over yet."""
    payouts: Payouts = Factory(Payouts)
    fell_short: bool = False
    """Whether money was paid out that no claim accounts for."""

    @property
    def cover(self) -> Decimal:
        """The credit, with what cancelled bills have left of theirs."""
        return sum((bill.unused_credit for bill in self.waiting), max(self.credit, ZERO_EUROS))

    def accrue(self, day: Date, recorded_at: datetime | None) -> None:
        """Add the interest up to and including a day, if it was on when that day's entry was recorded."""
        for claim in self.claims:
            claim.unasked.reach(day, claim.principal)
        if not self.terms.interest.switches:
            return
        is_charged = self.terms.interest.is_charged(recorded_at)
        credit = self.cover
        for claim in self.claims:
            start = max(claim.default_from or EVER, day_after(claim.accrued_through or claim.due_on))
            if start <= day:
                claim.accrued_through = day
                if (claim.kind == "advance" or credit > max(self.credit, ZERO_EUROS)) and claim.principal <= credit:
                    # It is for the supplier to set the credit off (§ 25 Abs. 3 AVB), which works back (§ 389 BGB).
                    credit -= claim.principal
                elif is_charged and claim.principal > 0 and not claim.is_waived and claim.rate_missing_from is None:
                    self._accrue_over(claim, Period.inclusive(start, day))

    def _accrue_over(self, claim: Claim, days: Period) -> None:
        for period, principal in in_default(claim, days, self.terms.mandate_days, self.returns):
            if not (self.terms.consumer or claim.has_flat_sum) and principal > self.returns.with_flat_sum(claim):
                claim.has_flat_sum = True
                self.add_cost(claim, period.start, FLAT_SUM, "flat_sum")
            for piece, rate in self.terms.interest.rates(period, consumer=self.terms.consumer):
                if rate is None:
                    claim.rate_missing_from = piece.start
                    return
                _extend(claim.stretches, InterestStretch(piece, principal, rate))

    def post_interest(self, claims: Iterable[Claim], day: Date) -> None:
        """Put the interest that has accrued since it was last claimed or paid on the account."""
        for claim in claims:
            if claim.stretches and claim.interest_accrued != claim.interest_posted:
                new = claim.interest_accrued - claim.interest_posted
                self.postings.append(Posting(day, "interest", claim.key, Parts(interest=new)))
                claim.interest_posted += new

    def add_cost(self, claim: Claim, day: Date, amount: Decimal, kind: PostingKind = "fee") -> None:
        """Add a fee or the flat sum to a claim, unless its costs are waived."""
        if claim.is_waived:
            return
        claim.costs += amount
        self.postings.append(Posting(day, kind, claim.key, Parts(costs=amount)))
        self._keep(claim)

    def add_invoice(self, claim: Claim) -> None:
        """Let an invoice's claim arise. It takes over what was paid out in excess, and gives up its credit."""
        claim.principal -= min(self.credit, ZERO_EUROS)
        self.credit = max(self.credit, ZERO_EUROS)
        if claim.principal > 0 and not self.credit:
            self.payouts.begin_anew()
        for bill in [bill for bill in self.waiting if claim.key in bill.successors]:
            self._take_over(bill, claim)
        if claim.principal < 0:
            self.credit -= claim.principal
            self.credit_from = claim.key
            claim.principal = ZERO_EUROS
        self.claims.append(claim)

    def cancel(self, bill: CancelledBill) -> None:
        """Take a bill off the account with its costs and interest. What it was paid, or has paid, waits."""
        keys = {claim.key for claim in bill.claims}
        self.post_interest(bill.claims, bill.cancelled_on)
        bill.money += euros(posting.parts.total for posting in self.postings if posting.claim in keys)
        bill.money += euros(claim.amount - claim.open.total for claim in bill.claims)
        bill.received = [each for claim in bill.claims for each in claim.settled if _is_for_bill(each.payment)]
        self.postings = [posting for posting in self.postings if posting.claim not in keys]
        self.claims = [claim for claim in self.claims if claim.key not in keys]
        self.payouts.forget(bill.claims)
        if self.credit_from in keys:
            bill.unused_credit = max(min(self.credit, -bill.money), ZERO_EUROS)
            bill.money += bill.unused_credit
            self.credit -= bill.unused_credit
            self.credit_from = None
        self.waiting.append(bill)
        if claim := bill.final_claim:
            self.add_invoice(claim)
            claim.amount = claim.principal

    def _take_over(self, bill: CancelledBill, claim: Claim) -> None:
        """Give a new bill the money of a cancelled one. A bill for a part of the days takes only what evens it out."""
        amount = bill.money
        if claim.key == bill.last_successor:
            self.waiting.remove(bill)
            self.payouts.note_lost_credit(claim, bill.unused_credit)
        else:
            amount = sorted((ZERO_EUROS, amount, claim.principal))[1]
        bill.money -= amount
        while bill.received and min(amount, claim.principal) > 0:
            received = bill.received.pop(0)
            part = min(received.parts.total, amount, claim.principal)
            self._settle(claim, Parts(principal=part), claim.day, received.payment)
            amount -= part
        claim.principal -= amount

    def reopen(self, claim: Claim, amount: Decimal) -> None:
        """Raise a claim's principal by money that it had counted on."""
        claim.unasked.add(amount, claim.principal)
        claim.principal += amount
        self._keep(claim)

    def pay_advances(self, payment: Payment, advances: Sequence[Claim]) -> Decimal:
        """Apply an advance to the principal of planned ones, in the order given. Return what is left of it."""
        rest = payment.amount
        for claim in advances:
            part = min(rest, claim.principal) if rest > 0 else max(rest, claim.principal - claim.amount)
            if part and (claim.lapsed_on is None or payment.day <= claim.lapsed_on):
                self._settle(claim, Parts(principal=part), payment.day, payment)
                self._keep(claim)
                rest -= part
        return rest

    def pay(self, payment: Payment, day: Date, named: Claim | None, *, is_debit: bool) -> None:
        """Apply money that is no advance. What no claim takes becomes a credit, and a refund uses that up."""
        rest = payment.amount
        if rest > 0:
            if named:
                if is_debit:
                    self._take_over_shortfall(named, up_to=rest)
                # Only what exceeds the open principal is a recovery, or that principal would be asked for again.
                for_open = min(rest, named.principal)
                rest = for_open + self._recover([named], rest - for_open, day)
            shares = distribute(rest, self.claims, day, named=[named] if named else (), for_principal=is_debit)
            for claim, parts in shares.items():
                self._settle(claim, parts, day, payment)
                if claim.was_returned and claim is not named:
                    self.payouts.note_settled(claim)
                rest -= parts.total
            if rest and self.credit <= 0:
                paid = [claim for claim in (named, *shares) if claim and claim.number]
                self.credit_from = paid[0].key if paid else None
        self.credit += rest

    def set_off(self, day: Date) -> None:
        """Set the credit against what is open or written off, and forget the claims that are done with."""
        if self.credit < 0:
            self._account_for_payout()
        if self.credit > 0:
            for claim, parts in distribute(self.credit, self.claims, day).items():
                self._settle(claim, parts, day, None)
                self.payouts.note_settled(claim)
                self.credit -= parts.total
            self.credit = self._recover(self.claims, self.credit, day)
        self.claims = [
            claim for claim in self.claims if claim.is_open or claim.written_off or claim.charges_written_off.total
        ]

    def _account_for_payout(self) -> None:
        """Put what was paid out beyond the credit where that credit has gone, so that no later bill is charged."""
        for bill in self.waiting:
            amount = min(-self.credit, bill.unused_credit + max(bill.money, ZERO_EUROS))
            bill.unused_credit = max(bill.unused_credit - amount, ZERO_EUROS)
            bill.money -= amount
            self.credit += amount
        for claim, amount in self.payouts.reopen(-self.credit):
            self.credit += amount
            self._keep(claim)
        self.fell_short |= self.credit < 0
        if self.waiting:
            self.waiting[-1].money += self.credit
            self.credit = ZERO_EUROS

    def give_up(self, claim: Claim, day: Date, kind: PostingKind, principal: Decimal = ZERO_EUROS) -> None:
        """Waive or write off a claim's costs and interest, and at most so much of its principal."""
        self.post_interest([claim], day)
        self._take_over_shortfall(claim, up_to=principal)
        lost = evolve(claim.open, principal=min(principal, claim.principal))
        claim.costs -= lost.costs
        claim.interest_settled += lost.interest
        claim.principal -= lost.principal
        claim.written_off += lost.principal
        if kind == "waiver":
            claim.is_waived = True
        else:
            before = claim.charges_written_off
            claim.charges_written_off = Parts(costs=before.costs + lost.costs, interest=before.interest + lost.interest)
        if lost.total:
            parts = Parts(costs=-lost.costs, interest=-lost.interest, principal=-lost.principal)
            self.postings.append(Posting(day, kind, claim.key, parts))

    def _take_over_shortfall(self, claim: Claim, up_to: Decimal) -> None:
        """Raise an invoice's principal by what was paid out in excess, as the ledger showed it to a run or a clerk."""
        amount = min(-self.credit, up_to - claim.principal)
        if amount > 0 and claim.kind == "invoice":
            self.credit += amount
            self.reopen(claim, amount)

    def _recover(self, claims: Iterable[Claim], amount: Decimal, day: Date) -> Decimal:
        """Apply money to what is written off. The principal comes first, so its VAT is never restored late."""
        for claim in claims:
            charges = claim.charges_written_off
            principal = min(amount, claim.written_off)
            costs = min(amount - principal, charges.costs)
            interest = min(amount - principal - costs, charges.interest)
            recovered = Parts(costs=costs, interest=interest, principal=principal)
            if recovered.total:
                claim.written_off -= principal
                claim.charges_written_off = Parts(costs=charges.costs - costs, interest=charges.interest - interest)
                self.postings.append(Posting(day, "recovery", claim.key, recovered))
                amount -= recovered.total
        return amount

    def _settle(self, claim: Claim, parts: Parts, day: Date, payment: Payment | None) -> None:
        if parts.interest:
            self.post_interest([claim], day)
        claim.costs -= parts.costs
        claim.interest_settled += parts.interest
        claim.principal -= parts.principal
        claim.settled.append(Settled(day, parts, payment))

    def _keep(self, claim: Claim) -> None:
        if claim not in self.claims:
            self.claims.append(claim)


def _is_for_bill(payment: Payment | None) -> bool:
    """An advance that came after its bill is none of the bill's money, because the next bill deducts it."""
    return payment is None or payment.kind != "advance"


def _extend(stretches: list[InterestStretch], new: InterestStretch) -> None:
    last = stretches[-1] if stretches else None
    if (
        last
        and (last.period.stop, last.principal, last.rate) == (new.period.start, new.principal, new.rate)
        and last.period.start.year == new.period.start.year
    ):
        stretches[-1] = evolve(last, period=Period(last.period.start, new.period.stop))
    else:
        stretches.append(new)
