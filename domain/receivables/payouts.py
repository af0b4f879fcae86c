"""Which claims are open again when a credit is paid out that the ledger has already used.

That happens when something is recorded late. A debit of 2022 comes back, so the ledger sets the credit of 2023 against
it. But that credit was refunded, and so the money is still owed for 2022.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from attrs import Factory, define, evolve

from waermekonto.domain.receivables.claims import Claim, Parts, Settled


@define
class _Use:
    claim: Claim
    parts: Parts
    settled: Settled | None


@define
class Payouts:
    """What has become of the credits that a later payout may have counted on, the latest last."""

    _uses: list[_Use] = Factory(list)

    def note_settled(self, claim: Claim) -> None:
        """Note that the money which a claim has just got would otherwise have been a credit."""
        self._uses.append(_Use(claim, claim.settled[-1].parts, claim.settled[-1]))

    def note_lost_credit(self, successor: Claim, amount: Decimal) -> None:
        """Note the credit that fell with a cancelled bill. Its refund may be with the bank already."""
        if amount:
            self._uses.append(_Use(successor, Parts(principal=amount), None))

    def begin_anew(self) -> None:
        """Take the set-offs so far as final, except those against money that came back."""
        self._uses = [use for use in self._uses if use.claim.was_returned]

    def forget(self, claims: Sequence[Claim]) -> None:
        """Leave out the claims of a cancelled bill."""
        self._uses = [use for use in self._uses if use.claim not in claims]

    def reopen(self, amount: Decimal) -> Iterator[tuple[Claim, Decimal]]:
        """Take up to an amount back from the claims, each part as what it had paid. Yield each with its share."""
        while amount > 0 and self._uses:
            use = self._uses.pop()
            claim, paid = use.claim, use.parts
            principal = min(amount, paid.principal)
            interest = min(amount - principal, paid.interest)
            costs = min(amount - principal - interest, paid.costs)
            claim.principal += principal
            claim.interest_settled -= interest
            claim.costs += costs
            left = Parts(
                costs=paid.costs - costs, interest=paid.interest - interest, principal=paid.principal - principal
            )
            still_settled = None
            if use.settled:
                position = claim.settled.index(use.settled)
                still_settled = evolve(use.settled, parts=left)
                claim.settled[position : position + 1] = [still_settled] if left.total else []
            if left.total:
                self._uses.append(_Use(claim, left, still_settled))
            amount -= paid.total - left.total
            yield claim, paid.total - left.total
