"""How a clause reads an index series."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.indices.periods import parse_period
from waermekonto.domain.indices.windows import SeriesValues, WindowMean
from waermekonto.domain.kernel.days import first_day_of, month_of
from waermekonto.domain.kernel.units import MonthDay

Weighting = Literal["degree_days", "days"] | tuple[Decimal, ...]
PLACEHOLDER = re.compile(r"\{(?:quarter|year([+-][1-9])?)\}")
"""In the name of a series: the year or quarter of the adjustment."""
_SUMMER = Fraction(40, 3)
_DEGREE_DAYS = (*map(Fraction, (170, 150, 130, 80, 40)), *[_SUMMER] * 3, *map(Fraction, (30, 80, 120, 160)))
"""Per mille of a year's heat, January to December."""


def month_table(weighting: Weighting) -> tuple[Fraction, ...]:
    """Return the weight of each calendar month, January to December."""
    return _DEGREE_DAYS if isinstance(weighting, str) else tuple(map(Fraction, weighting))


@frozen(kw_only=True)
class Rebasing:
    """A move of an index to a new base year or series, with what ties the new values to the old."""

    valid_from: Date
    base_year: int | None = None
    series: str | None = None
    base: Decimal | None = None
    link: Decimal | None = None
    old: Decimal | None = None
    new: Decimal | None = None
    """One period's value on the base year before and on the new one, by which the values are converted back."""


@frozen
class IndexBasis:
    """The series, base year and base value that belong together on an adjustment date."""

    series: str
    base_year: int | None
    base: Decimal | None
    links: tuple[Decimal, ...] = ()
    conversions: tuple[tuple[Decimal, Decimal], ...] = ()
    """A value is multiplied by the first of each pair and divided by the second, before it enters a formula."""

    def converted(self, value: Fraction) -> Fraction:
        """Return a value of the series on the base year of the clause's figures."""
        for old, new in self.conversions:
            value *= Fraction(old) / Fraction(new)
        return value

    @property
    def base_value(self) -> Fraction | None:
        """The base value, carried over by each link."""
        if self.base is None:
            return None
        value = Fraction(self.base)
        for link in self.links:
            value *= Fraction(link)
        return value


@frozen(kw_only=True)
class IndexRule:
    """How a clause reads a series."""

    name: str
    series: str
    months: tuple[int, int] | None = None
    period: str | None = None
    anchor: Literal["adjustment", "supply_start"] = "adjustment"
    kind: Literal["fuel", "market", "other"] | None = None
    """Its role under § 24 Abs. 4 AVBFernwärmeV."""
    decimals: int | None = None
    base: Decimal | None = None
    base_year: int | None = None
    rebased: tuple[Rebasing, ...] = ()
    description: str | None = None
    month_weights: Weighting | None = None
    """For a weighted mean: by calendar month, from January."""
    years: tuple[int, int] | None = None
    """In place of `months`: calendar years, counted from the anchor's."""
    days: tuple[MonthDay, ...] = ()
    """If given, only the quotes of these days of each year count."""
    frozen_with: tuple[str, ...] = ()
    """The indices, itself among them, that are read together on the oldest base year which has their values."""

    @property
    def stands_still(self) -> bool:
        """Whether its window is the same for every adjustment."""
        return bool(self.period) or self.anchor == "supply_start"

    @property
    def converts_always(self) -> bool:
        """Whether each of its rebasings converts the new values back."""
        return all(map(self.conversion_by, self.rebased))

    def conversion_by(self, entry: Rebasing) -> tuple[Decimal, Decimal] | None:
        """Return the old and the new value by which a rebasing converts. A link does so if there is no base."""
        if entry.old and entry.new:
            return entry.old, entry.new
        return (Decimal(1), entry.link) if entry.link and self.base is None else None

    @property
    def series_as_written(self) -> set[str]:
        """The series that it reads before and after any rebasing, with their placeholders."""
        return {self.series, *(entry.series for entry in self.rebased if entry.series)}

    def series_in(self, years: range) -> set[str]:
        """Return the series that adjustments in some years can read."""
        plain = {name for name in self.series_as_written if not PLACEHOLDER.search(name)}
        quarters = range(years.start * 12, years.stop * 12, 3)
        products = self.series_as_written - plain
        return plain | {product_for(name, first_day_of(month)) for name in products for month in quarters}

    def series_on(self, adjusted_on: Date) -> str:
        """Return the series that is read for an adjustment date."""
        return product_for(self.basis(adjusted_on).series, adjusted_on)

    def window(self, anchor: Date) -> range:
        """Return the months that are averaged, counted from the anchor's month or year unless the period is fixed."""
        if self.years:
            return range((anchor.year + self.years[0]) * 12, (anchor.year + self.years[1] + 1) * 12)
        if self.months is None:
            return parse_period(str(self.period)).months
        return range(month_of(anchor) + self.months[0], month_of(anchor) + self.months[1] + 1)

    def mean(self, series: SeriesValues, anchor: Date, base_year: int | None, *, carry_forward: bool) -> WindowMean:
        """Return the mean of a series over the window, or over its named days. Raises RefusedError if there is none."""
        if self.days:
            return series.mean_of_days(self.window(anchor), self.days, base_year, carry_forward=carry_forward)
        return series.mean(self.window(anchor), base_year, carry_forward=carry_forward)

    def basis(self, adjusted_on: Date) -> IndexBasis:
        """Return the series and base that apply on an adjustment date, after every rebasing up to it."""
        basis = IndexBasis(self.series, self.base_year, self.base)
        for entry in self.rebased:
            if entry.valid_from <= adjusted_on:
                series = entry.series or basis.series
                basis = evolve(basis, series=series, base_year=entry.base_year)
                if conversion := self.conversion_by(entry):
                    basis = evolve(basis, conversions=(*basis.conversions, conversion))
                elif entry.link:
                    basis = evolve(basis, links=(*basis.links, entry.link))
                elif entry.base is not None:
                    basis = IndexBasis(series, entry.base_year, entry.base)
        return basis


def product_for(series: str, day: Date) -> str:
    """Return the name of a series with the year and quarter of a day filled in."""
    quarter = (day.month + 2) // 3
    return PLACEHOLDER.sub(lambda at: str(quarter if at[0] == "{quarter}" else day.year + int(at[1] or 0)), series)
