"""Default interest (§ 288 BGB)."""

from calendar import isleap
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.domain.indices.publications import Publication, values_that_count
from waermekonto.domain.kernel.amounts import product
from waermekonto.domain.kernel.days import Period

BASE_RATE = "BGB-247"
"""The series of the base rate, with a value in force for each half year."""
POINTS_FOR_CONSUMERS = 5
POINTS_FOR_OTHERS = 9
FLAT_SUM = Decimal("40.00")
"""What a customer who is no consumer owes once for each claim in default (§ 288 Abs. 5 BGB)."""


def base_rates(publications: Sequence[Publication]) -> dict[Date, Decimal]:
    """Return the base rate of each half year that a value touches. A value without a last day counts for one."""
    rates = {}
    for value in values_that_count(publications):
        covers = value.covers
        for piece in Period.inclusive(covers.first, covers.last or covers.first).by_months(6):
            rates[_half_year_of(piece.start)] = value.value
    return rates


def _half_year_of(day: Date) -> Date:
    return Date(day.year, 1 if day.month < 7 else 7, 1)


@frozen
class InterestStretch:
    """Days of one year with one principal and one rate."""

    period: Period
    principal: Decimal
    rate: Decimal

    @property
    def exact(self) -> Fraction:
        days_of_year = 366 if isleap(self.period.start.year) else 365
        return product(self.principal, self.rate, Fraction(self.period.days, 100 * days_of_year))


@frozen(kw_only=True)
class InterestTerms:
    """Whether the supplier charges interest, and the base rates."""

    switches: Sequence[tuple[datetime, bool]] = ()
    """When interest was turned on or off, in order."""
    base_rates: Mapping[Date, Decimal] = Factory(dict)
    """By the first day of their half year."""

    def is_charged(self, recorded_at: datetime | None) -> bool:
        """Return whether interest was on when an entry was recorded, or with None whether it is on now.

        So turning it on charges nothing for what was settled before, and turning it off takes nothing back.
        """
        earlier = [on for at, on in self.switches if recorded_at is None or at <= recorded_at]
        return bool(earlier) and earlier[-1]

    def rates(self, days: Period, *, consumer: bool) -> Iterator[tuple[Period, Decimal | None]]:
        """Yield the days of each half year with their rate, or with None if the base rate is not known."""
        points = POINTS_FOR_CONSUMERS if consumer else POINTS_FOR_OTHERS
        for piece in days.by_months(6):
            base = self.base_rates.get(_half_year_of(piece.start))
            yield piece, None if base is None else base + points
