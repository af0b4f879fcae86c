"""How much of a claim is in default on which days, and so earns interest."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.came_back import Returns
from waermekonto.domain.receivables.claims import Claim


def in_default(
    claim: Claim, days: Period, mandate_days: Sequence[Period], returns: Returns
) -> Iterator[tuple[Period, Decimal]]:
    """Yield those of some days after a claim's due day that no agreement excuses, each with the principal in default.

    What came back is in default from the day after it was drawn. The rest is once a letter has asked for it, but not
    while the supplier could collect it.
    """
    deferred = [Period(a.day, day_after(a.ended_on) if a.ended_on else EVER) for a in claim.agreements]
    collectable = mandate_days if claim.was_announced else ()
    since, came_back = returns.in_default(claim)
    changes = {since, *claim.unasked.days_of_change, *(day for each in collectable for day in (each.start, each.stop))}
    for owed in days.without(deferred):
        for start, stop in pairwise([owed.start, *sorted(day for day in changes if day in owed), owed.stop]):
            asked = ZERO_EUROS if any(start in each for each in collectable) else claim.asked_by(start)
            principal = max(asked, came_back) if since <= start else asked
            if principal > 0 and start < stop:
                yield Period(start, stop), principal
