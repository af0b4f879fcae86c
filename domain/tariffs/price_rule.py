"""How a clause sets one price or term."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.units import NUMBER, UNITS, Medium, MonthDay, Unit, Water, yearly_days
from waermekonto.domain.tariffs.formula import parse_formula

BY_CONSUMPTION = "consumption_kwh"
"""What `tier_by` names for tiers that go by the heat."""
PREVIOUS = "_prev"
"""After the name of a price or an index: its value at the adjustment before."""
_date = cache(Date)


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

    @property
    def measure(self) -> Unit:
        """What its unit means. That of a term may be any text, and then stands for a plain number."""
        return UNITS.get(self.unit, NUMBER)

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
    adjusts: tuple[MonthDay, ...] = ()
    """Month and day, in calendar order."""
    first_adjustment: Date | None = None
    decimals: int = 2
    gross_decimals: int = 2
    tier_by: str | None = None
    tier_mode: Literal["band", "zone"] | None = None
    tier_proration: Literal["days", "weights"] = "days"
    minimum_kw: Decimal | None = None
    started_kw: bool = False
    vat_rate: Decimal | None = None
    description: str | None = None
    per: str | None = None
    """The size that is the quantity of a flat price."""
    only_if: str | None = None
    """The size that switches the price off while it is 0."""
    zones: Literal["each", "sum"] = "each"
    season: tuple[MonthDay, MonthDay] | None = None
    """The first and last day of each year on which it is billed."""
    media: tuple[Water, ...] = ()
    minimum_kwh: Decimal | None = None
    minimum_hours: Decimal | None = None
    tier_period: Literal["bill", "year"] = "bill"
    threshold_percent: Decimal | None = None

    @property
    def is_one_off(self) -> bool:
        """Whether the price is billed only where a charge names it."""
        return self.tiers[0].measure.per == "once"

    @property
    def billed_media(self) -> tuple[Medium, ...]:
        """What the meters measure whose use it bills. Empty unless it is a price per use."""
        return self.media_of(self.tiers[0])

    def media_of(self, tier: Tier) -> tuple[Medium, ...]:
        """Return what the meters measure whose use one of its tiers bills."""
        medium = tier.measure.medium
        if medium == "water":
            return self.media or ("hot_water",)
        return (medium,) if medium else ()

    @property
    def own_sizes(self) -> list[str]:
        """The sizes that choose its tier, are its quantity, or switch it off."""
        sizes = (self.tier_by, self.per, self.only_if, *(tier.measure.size for tier in self.tiers))
        return [size for size in sizes if size and size != BY_CONSUMPTION]

    @property
    def has_minimum(self) -> bool:
        """Whether a least amount of heat is billed."""
        return bool(self.minimum_kwh or self.minimum_hours)

    @property
    def is_chained(self) -> bool:
        """Whether each adjustment rests on the price before it."""
        return self.threshold_percent is not None or self.id + PREVIOUS in self.names

    @property
    def names(self) -> tuple[str, ...]:
        """The names that its formula uses."""
        return parse_formula(self.formula).names if self.formula else ()

    def adjustment_before(self, day: Date) -> Date:
        """Return the last adjustment date before a day."""
        return self._latest_adjustment(day_before(day))

    def adjustment_dates(self, period: Period) -> Iterator[Date]:
        """Yield the adjustment dates within a period."""
        return yearly_days(self.adjusts, period)

    def in_season(self, period: Period) -> list[Period]:
        """Return the pieces of a period on which the price is billed. A season to 28 February takes in the 29th."""
        if self.season is None:
            return [period]
        first, last = self.season
        after_last = day_after(_date(2023, *last))
        following = (after_last.month, after_last.day)
        if first == following:
            return [period]

        def is_billed(day: Date) -> bool:
            today = (day.month, day.day)
            return first <= today < following if first < following else not following <= today < first

        return [piece for piece in period.split(yearly_days([first, following], period)) if is_billed(piece.start)]

    def adjusted_on(self, day: Date) -> Date | None:
        """Return the date for which the formula gives that day's price, or None if the base applies."""
        if self.formula is None or not self.adjusts or (self.first_adjustment and day < self.first_adjustment):
            return None
        return self._latest_adjustment(day)

    def _latest_adjustment(self, day: Date) -> Date:
        passed = [month_day for month_day in self.adjusts if month_day <= (day.month, day.day)]
        return _date(day.year, *passed[-1]) if passed else _date(day.year - 1, *self.adjusts[-1])
