"""How much of a year's heat falls on each day (§ 24 Abs. 3 AVBFernwärmeV)."""

from calendar import isleap, monthrange
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import lcm

from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_before, first_day_of
from waermekonto.domain.tariffs.index_rule import Weighting, month_table


class DayWeights:
    """Weighs all days alike."""

    weighting: Weighting = "days"
    base_load = Decimal(0)

    def between(self, after: Date, through: Date) -> Fraction:
        """Return the weight of the days after one day, up to and including another."""
        return Fraction(through.toordinal() - after.toordinal())

    def of(self, period: Period) -> Fraction:
        """Return the weight of a period."""
        return self.between(day_before(period.start), period.last)

    def usable(self, after: Date, through: Date) -> "DayWeights":
        """Return these weights, or even ones if these give the days no weight at all.

        A supplier's table may give summer none, and heat may have been drawn all the same.
        """
        return self if self.between(after, through) else DayWeights()


class _MonthlyWeights(DayWeights):
    """Weighs days by their month, in per mille of a year. Running sums are kept as whole numbers."""

    def __init__(self, weighting: Weighting, base_load: Decimal) -> None:
        self.weighting = weighting
        self.base_load = base_load
        table = month_table(weighting)
        years = {isleap(year): _weights_of_days(year, table, Fraction(base_load)) for year in (2023, 2024)}
        self._scale = lcm(*(weight.denominator for days in years.values() for weight in days))
        self._sums = {leap: list(accumulate(int(w * self._scale) for w in days)) for leap, days in years.items()}

    def between(self, after: Date, through: Date) -> Fraction:
        return Fraction(1000 * (self._through(through) - self._through(after)), self._scale)

    def _through(self, day: Date) -> int:
        position = day.toordinal() - first_day_of(day.year * 12).toordinal()
        return day.year * self._scale + self._sums[isleap(day.year)][position]


def _weights_of_days(year: int, table: Sequence[Fraction], base_load: Fraction) -> list[Fraction]:
    lengths = [monthrange(year, month)[1] for month in range(1, 13)]
    weights: list[Fraction] = []
    for share, length in zip(table, lengths, strict=True):
        weights += [(1 - base_load) * share / sum(table) / length + base_load / sum(lengths)] * length
    return weights


@lru_cache(maxsize=256)
def day_weights(weighting: Weighting, base_load: Decimal) -> DayWeights:
    """Return the weights for a tariff's weighting and its share of base load."""
    return DayWeights() if weighting == "days" else _MonthlyWeights(weighting, base_load)
