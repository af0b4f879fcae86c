"""How much of a claim is in default on which days, and so earns interest."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.receivables.claims import Claim


def in_default(
    claim: Claim, days: Period, mandate_days: Sequence[Period], came_back: Decimal
) -> Iterator[tuple[Period, Decimal]]:
    """Yield those of some days after a claim's due day that no agreement excuses, each with the principal in default.

    What came back always is. The rest is not while the supplier could collect it, or before a letter has asked for it.
    """
    deferred = [Period(a.day, day_after(a.ended_on) if a.ended_on else EVER) for a in claim.agreements]
    changes = {claim.reminded_from or EVER, *(day for each in mandate_days for day in (each.start, each.stop))}
    for owed in days.without(deferred):
        for start, stop in pairwise([owed.start, *sorted(day for day in changes if day in owed), owed.stop]):
            is_collectable = any(start in each for each in mandate_days)
            principal = came_back if is_collectable else max(claim.asked_by(start), came_back)
            if principal > 0 and start < stop:
                yield Period(start, stop), principal
