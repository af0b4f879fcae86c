"""One version of a tariff's price clause."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.indices.periods import parse_period
from waermekonto.domain.indices.publications import Revisions
from waermekonto.domain.kernel.days import Period, day_before, month_of
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.units import UNITS, DayCount
from waermekonto.domain.tariffs.formula import parse_formula
from waermekonto.domain.vat import VatMethod

Weighting = Literal["degree_days", "days"] | tuple[Decimal, ...]
TierBy = Literal["capacity_kw", "flow_m3h", "flow_lh", "area_m2", "consumption_kwh"]
PREVIOUS = "_prev"
"""After the name of a price or an index: its value at the adjustment before."""
_SUMMER = Fraction(40, 3)
_DEGREE_DAYS = (*map(Fraction, (170, 150, 130, 80, 40)), *[_SUMMER] * 3, *map(Fraction, (30, 80, 120, 160)))
"""Per mille of a year's heat, January to December."""
_date = cache(Date)


def month_table(weighting: Weighting) -> tuple[Fraction, ...]:
    """Return the weight of each calendar month, January to December."""
    return _DEGREE_DAYS if isinstance(weighting, str) else tuple(map(Fraction, weighting))


@frozen(kw_only=True)
class Rebasing:
    """A move of an index to a new base year or series, with its new base value or the link to it."""

    valid_from: Date
    base_year: int | None = None
    series: str | None = None
    base: Decimal | None = None
    link: Decimal | None = None


@frozen
class IndexBasis:
    """The series, base year and base value that belong together on an adjustment date."""

    series: str
    base_year: int | None
    base: Decimal | None
    links: tuple[Decimal, ...] = ()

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

    def window(self, anchor: Date) -> range:
        """Return the months that are averaged, counted from the anchor's month unless the period is fixed."""
        if self.months is None:
            return parse_period(str(self.period)).months
        return range(month_of(anchor) + self.months[0], month_of(anchor) + self.months[1] + 1)

    def basis(self, adjusted_on: Date) -> IndexBasis:
        """Return the series and base that apply on an adjustment date, after every rebasing up to it."""
        basis = IndexBasis(self.series, self.base_year, self.base)
        for entry in self.rebased:
            if entry.valid_from <= adjusted_on:
                series = entry.series or basis.series
                if entry.link:
                    basis = IndexBasis(series, entry.base_year, basis.base, (*basis.links, entry.link))
                else:
                    basis = IndexBasis(series, entry.base_year, entry.base)
        return basis


@frozen(kw_only=True)
class Tier:
    """A band or zone of a price, with its unit and base price."""

    number: int | None
    """From 1; None for the only tier of a price without tiers."""
    unit: str
    base: Decimal | None = None
    lower: Decimal | None = None
    up_to: Decimal | None = None
    own_base: bool = False
    """Whether `base` is a contract's, not the tariff's."""

    def with_own_base(self, base: Decimal | None) -> "Tier":
        """Return the tier with a contract's own base price, if the contract has one."""
        return self if base is None else evolve(self, base=base, own_base=True)


@frozen(kw_only=True)
class PriceRule:
    """How a clause sets one price: its tiers, its formula and the days on which that is applied."""

    id: str
    name: str
    tiers: tuple[Tier, ...]
    formula: str | None = None
    adjusts: tuple[tuple[int, int], ...] = ()
    """Month and day, in calendar order."""
    first_adjustment: Date | None = None
    decimals: int = 2
    gross_decimals: int = 2
    tier_by: TierBy | None = None
    tier_mode: Literal["band", "zone"] | None = None
    tier_proration: Literal["days", "weights"] = "days"
    minimum_kw: Decimal | None = None
    started_kw: bool = False
    vat_rate: Decimal | None = None
    description: str | None = None

    @property
    def is_one_off(self) -> bool:
        """Whether the price is billed only where a charge names it."""
        return UNITS[self.tiers[0].unit].per == "once"

    @property
    def names(self) -> tuple[str, ...]:
        """The names that its formula uses."""
        return parse_formula(self.formula).names if self.formula else ()

    def adjustment_before(self, day: Date) -> Date:
        """Return the last adjustment date before a day."""
        return self._latest_adjustment(day_before(day))

    def adjustment_dates(self, period: Period) -> Iterator[Date]:
        """Yield the adjustment dates within a period."""
        for year in range(period.start.year, period.stop.year + 1):
            for month, day in self.adjusts:
                date = _date(year, month, day)
                if date in period:
                    yield date

    def adjusted_on(self, day: Date) -> Date | None:
        """Return the date for which the formula gives that day's price, or None if the base applies."""
        if self.formula is None or (self.first_adjustment and day < self.first_adjustment):
            return None
        return self._latest_adjustment(day)

    def _latest_adjustment(self, day: Date) -> Date:
        passed = [month_day for month_day in self.adjusts if month_day <= (day.month, day.day)]
        return _date(day.year, *passed[-1]) if passed else _date(day.year - 1, *self.adjusts[-1])


@frozen(kw_only=True)
class Clause(Fact):
    """One version of a tariff: its prices, the indices that they follow, and how a bill applies them."""

    tariff: str
    name: str
    valid_from: Date
    valid_to: Date | None = None
    day_count: DayCount = "actual"
    weighting: Weighting = "degree_days"
    base_load: Decimal = Decimal(0)
    vat_change: VatMethod = "split"
    missing_index: Literal["provisional", "refuse"] = "provisional"
    revised_index: Revisions = "apply"
    constants: dict[str, Decimal]
    indices: dict[str, IndexRule]
    prices: dict[str, PriceRule]

    @property
    def key(self) -> Date:
        return self.valid_from

    @property
    def series(self) -> set[str]:
        """The names of all series that it reads, before and after any rebasing."""
        rules = self.indices.values()
        return {rule.series for rule in rules} | {e.series for rule in rules for e in rule.rebased if e.series}

    def indices_of(self, price: PriceRule) -> list[IndexRule]:
        """Return the indices whose values the price's formula reads."""
        names = dict.fromkeys(name.removesuffix(PREVIOUS) for name in price.names)
        return [self.indices[name] for name in names if name in self.indices]

    def needs_supply_start(self, price: PriceRule) -> bool:
        """Return whether a price reads an index whose window counts from a contract's start of supply."""
        return any(rule.anchor == "supply_start" for rule in self.indices_of(price))

    def fixed_value(self, name: str, price: PriceRule, tier: Tier, adjusted_on: Date) -> Fraction | None:
        """Return what a constant or a base such as `GP0` stands for, or None if the name is neither."""
        owner = name.removesuffix("0")
        if name in self.constants:
            return Fraction(self.constants[name])
        if owner == name:
            return None
        if owner in self.indices:
            return self.indices[owner].basis(adjusted_on).base_value
        if owner != price.id:
            if owner not in self.prices or self.prices[owner].tier_by:
                return None
            tier = self.prices[owner].tiers[0]
        return None if tier.base is None else Fraction(tier.base)
