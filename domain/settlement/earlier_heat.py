"""The heat that the consumption taken over from another system shows for some days."""

from collections.abc import Sequence
from fractions import Fraction

from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.taken_over import EarlierUse


def heat_within(period: Period, uses: Sequence[EarlierUse], weights: DayWeights) -> Fraction:
    """Return the heat that falls on the days of a period. An entry that reaches beyond them is shared by weight."""
    heat = Fraction()
    for use in uses:
        if days := use.period.overlap(period):
            by = weights.usable(day_before(use.first_day), use.last_day)
            heat += Fraction(use.kwh) * by.of(days) / by.of(use.period)
    return heat


def last_without_gap(uses: Sequence[EarlierUse]) -> list[EarlierUse]:
    """Return the latest entries that follow each other without a gap, in order."""
    run: list[EarlierUse] = []
    for use in sorted(uses, key=lambda use: use.first_day):
        if run and run[-1].period.stop != use.first_day:
            run = []
        run.append(use)
    return run
