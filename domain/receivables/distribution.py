"""Which claims an amount pays (§§ 366, 367 BGB)."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros, truncated
from waermekonto.domain.receivables.claims import Claim, Parts

Shares = dict[Claim, Parts]


def distribute(
    amount: Decimal,
    claims: Iterable[Claim],
    day: Date,
    *,
    named: Sequence[Claim] = (),
    for_principal: bool = False,
    pays_advances: bool = False,
) -> Shares:
    """Return what each claim gets of an amount. What no claim takes is left out.

    The named claims come first. The rest goes to the due claims by due day, then to those under an instalment
    agreement, then to invoices that are not due yet. It passes over what is held or time-barred.

    `for_principal` is for a debit, which was drawn for the principal alone. Without `pays_advances` the amount reaches
    only an advance's costs and interest, because what pays its principal is recorded as an advance, with VAT.
    """

    def reachable(claim: Claim) -> Parts:
        principal = claim.principal if pays_advances or claim.kind != "advance" else ZERO_EUROS
        if claim not in named:
            principal = max(principal - claim.held_on(day), ZERO_EUROS)
        return Parts(costs=claim.costs, interest=claim.interest, principal=principal)

    others = sorted(
        (claim for claim in claims if claim not in named and _takes_unnamed_money(claim, day)),
        key=lambda claim: (claim.due_on, claim.day),
    )
    if not named:
        named = [claim for claim in others if reachable(claim).principal == amount][:1]
        others = [claim for claim in others if claim not in named]

    shares: Shares = {}
    principal_alone = for_principal or amount == euros(reachable(claim).principal for claim in named)
    for claim in named:
        owed = reachable(claim)
        shares[claim] = _in_order(amount, Parts(principal=owed.principal) if principal_alone else owed)
        amount -= shares[claim].total

    def rank(claim: Claim) -> tuple[bool, bool, Date]:
        return claim.due_on > day, claim.agreement_on(day) is not None, claim.due_on

    due_or_invoiced = (claim for claim in others if claim.due_on <= day or claim.kind != "advance")
    for _, group in groupby(sorted(due_or_invoiced, key=rank), key=rank):
        if amount <= 0:
            break
        owed_by_claim = {claim: reachable(claim) for claim in group}
        parts = pro_rata(amount, [owed.total for owed in owed_by_claim.values()])
        for (claim, owed), part in zip(owed_by_claim.items(), parts, strict=True):
            shares[claim] = _in_order(part, owed)
        amount -= euros(parts)
    return {claim: parts for claim, parts in shares.items() if parts.total}


def pro_rata(amount: Decimal, weights: Sequence[Decimal]) -> list[Decimal]:
    """Split an amount in proportion to some sums, up to their total. The largest take the odd cents."""
    total = euros(weights)
    if amount >= total:
        return list(weights)
    parts = [truncated(Fraction(amount) * Fraction(weight) / Fraction(total), 2) for weight in weights]
    for position in sorted(range(len(weights)), key=weights.__getitem__, reverse=True):
        parts[position] += min(amount - euros(parts), weights[position] - parts[position])
    return parts


def _takes_unnamed_money(claim: Claim, day: Date) -> bool:
    if not claim.is_open or (claim.principal and claim.held_on(day) == claim.principal):
        return False
    # No claim is barred within three years, and the exact day takes long to work out.
    return day.year <= claim.due_on.year + 3 or day <= claim.barred_after


def _in_order(amount: Decimal, owed: Parts) -> Parts:
    costs = min(amount, owed.costs)
    interest = min(amount - costs, owed.interest)
    return Parts(costs=costs, interest=interest, principal=min(amount - costs - interest, owed.principal))
