"""The heat that tiers by consumption go by."""

from decimal import Decimal
from fractions import Fraction

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.tariffs.clause import PriceRule


@frozen
class TierBasis:
    """The days whose heat chooses the tiers, and what the yearly limits are multiplied by."""

    metering: Metering
    days: Period
    years: Fraction

    @classmethod
    def prorated(cls, rule: PriceRule, metering: Metering, days: Period) -> "TierBasis":
        """Return the basis of some days, with the limits prorated as the price says."""
        return cls(
            metering, days, years_in(days, metering.weights if rule.tier_proration == "weights" else DayWeights())
        )

    @property
    def kwh(self) -> Decimal:
        """The heat of all its days."""
        return self.kwh_before(self.days.stop)

    def kwh_before(self, day: Date) -> Decimal:
        """Return the heat of its days before one."""
        earlier = Period(self.days.start, day)
        return used_in(self.metering.spans("heat", earlier)) if earlier.days else Decimal(0)


def years_in(period: Period, weights: DayWeights) -> Fraction:
    """Return a period's length in years. Twelve months are one year, whether or not they hold a 29 February."""
    whole = next(n for n in range(period.days) if period.start.add(years=n + 1) > period.stop)
    after = day_before(period.start.add(years=whole))
    year_end = day_before(period.start.add(years=whole + 1))
    return whole + weights.between(after, period.last) / weights.between(after, year_end)
