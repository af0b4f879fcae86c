"""Which claims a returned payment has reopened, and how much of each no debit may draw again unasked."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import Factory, define
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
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
    _returned: list[tuple[Claim, Payment]] = Factory(list)

    def note(self, payment: Payment, returned: Payment) -> None:
        """Mark the claims that a payment was for, now that it has come back."""
        claims = self._claims
        if fallen := claims.cancelled.claims.get(claims.key_in(payment)):
            fallen.was_returned = True
        claim = claims.named_by(payment)
        if payment.kind == "advance":
            claim = claim or next(iter(claims.advances_for(payment)), None)
            if claim:
                claim.was_returned = True
            if returned.serial not in claims.deducted:
                claim = claims.bill_for(payment.for_date) or claim
        if claim and payment.amount > 0:
            claim.was_returned = True
            self._returned.append((claim, returned))

    def in_default(self, claim: Claim) -> Decimal:
        """Return the part of a claim's principal that came back, as far as the entries are played.

        A return whose amount has passed on to a later bill counts for all of the claim.
        """
        if not claim.was_returned:
            return ZERO_EUROS
        if all(each is not claim for each, _ in self._returned):
            return claim.principal
        return min(self._not_made_up(claim), claim.principal)

    def measure(self) -> None:
        """Set each claim's `came_back`, of which a debit that tries again has drawn a part."""
        for claim in dict.fromkeys(claim for claim, _ in self._returned):
            claim.came_back = max(min(self._not_made_up(claim) - self._retried(claim), claim.principal), ZERO_EUROS)

    def _not_made_up(self, claim: Claim) -> Decimal:
        """Money that the customer has sent since makes up for a return first."""
        returns = [returned for each, returned in self._returned if each is claim]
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
