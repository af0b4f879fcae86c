"""Which claims a returned payment has reopened, and how much of each no debit may draw again unasked."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import day_after
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.receivables.account_claims import AccountClaims
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.orders import BankOrder, payment_of
from waermekonto.domain.supply.payments import Debit, Payment


@define
class Returns:
    """The returns of one ledger. They are noted before its entries are played, and measured afterwards."""

    _claims: AccountClaims
    _orders: Sequence[BankOrder]
    _on: Date
    _returned: dict[Claim, list[Payment]] = Factory(dict)
    _drawn_on: dict[Claim, Date] = Factory(dict)
    """The day of a claim's first payment that came back."""
    _passed_on: list[tuple[Claim, Claim, Decimal]] = Factory(list)
    """Each bill that is owed a returned advance, with that advance's claim and the amount."""

    def note(self, payment: Payment, returned: Payment) -> None:
        """Mark the claims that a payment was for, now that it has come back."""
        claims = self._claims
        if fallen := claims.cancelled.claims.get(claims.key_in(payment)):
            fallen.was_returned = True
        claim = claims.named_by(payment)
        if payment.kind == "advance":
            planned = claims.advances_for(payment, claims.first_bill_for(payment.for_date))
            advance = claim or next(iter(planned), None)
            bill = None if returned.serial in claims.deducted else claims.bill_for(payment.for_date)
            if advance:
                self._mark(advance, payment)
            if advance and bill:
                self._passed_on.append((bill, advance, payment.amount))
            claim = bill or advance
        if claim and payment.amount > 0:
            self._mark(claim, payment)
            self._returned.setdefault(claim, []).append(returned)

    def _mark(self, claim: Claim, payment: Payment) -> None:
        claim.was_returned = True
        self._drawn_on[claim] = min(payment.day, self._drawn_on.get(claim, EVER))

    def in_default(self, claim: Claim) -> tuple[Date, Decimal]:
        """Return since when how much of a claim's principal has come back, as far as the entries are played.

        A return whose amount has passed on to a later bill counts for all of the claim.
        """
        if not claim.was_returned:
            return EVER, ZERO_EUROS
        since = day_after(self._drawn_on.get(claim, ALWAYS))
        if claim not in self._returned:
            return since, claim.principal
        return since, min(self._not_made_up(claim), claim.principal)

    def with_flat_sum(self, claim: Claim) -> Decimal:
        """Return the part of a bill that is returned advances, each of which has borne its own flat sum."""
        return euros(amount for bill, advance, amount in self._passed_on if bill is claim and advance.has_flat_sum)

    def measure(self) -> None:
        """Set each claim's `came_back`, of which a debit that tries again has drawn a part."""
        for claim in self._returned:
            claim.came_back = max(min(self._not_made_up(claim) - self._retried(claim), claim.principal), ZERO_EUROS)

    def _not_made_up(self, claim: Claim) -> Decimal:
        """Money that the customer has sent since makes up for a return first."""
        returns = self._returned[claim]
        since = min(returned.day for returned in returns)
        made_up = euros(
            each.parts.principal
            for each in claim.settled
            if each.day >= since and not (each.payment and self._claims.is_debit(each.payment))
        )
        return max(-euros(returned.amount for returned in returns) - made_up, ZERO_EUROS)

    def _retried(self, claim: Claim) -> Decimal:
        debits = [o.fact for o in self._orders if isinstance(o.fact, Debit) and o.state != "withdrawn"]
        return euros(debit.retried for debit in debits if debit.retried and self._claim_now(debit) is claim)

    def _claim_now(self, debit: Debit) -> Claim | None:
        """Return the claim that a debit was drawn for, or the bill that has taken its place."""
        bill = None if debit.number else self._claims.bill_for(debit.due_on)
        return bill or self._claims.named_by(payment_of(debit, self._on))
