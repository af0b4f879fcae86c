"""One version of a tariff's price clause."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.domain.indices.publications import Revisions
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.units import DayCount, MonthDay
from waermekonto.domain.tariffs.index_rule import IndexRule, Weighting
from waermekonto.domain.tariffs.price_rule import BY_CONSUMPTION, PREVIOUS, PriceRule, Tier
from waermekonto.domain.tariffs.sizes import BUILT_IN, METER_COUNTS, SizeRule
from waermekonto.domain.vat import VatMethod

__all__ = ["PREVIOUS", "AveragePrice", "Clause", "IndexRule", "Limit", "Needs", "PriceRule", "Tier", "Weighting"]

_YEARS_OF_PRODUCTS = 40
"""For so many years, a version without an end can read series that are named after the year."""


@frozen
class Limit:
    """A limit of the average price: a number in ct/kWh, or the id of a term."""

    number: Decimal | None = None
    term: str | None = None


@frozen(kw_only=True)
class AveragePrice:
    """The limits within which some prices together must stay, per kWh."""

    of: tuple[str, ...]
    at_least: Limit | None = None
    at_most: Limit | None = None
    name: str | None = None


@frozen(kw_only=True)
class Needs:
    """All that a price or term rests on, through every term and price that its formula names."""

    named: tuple[str, ...]
    indices: tuple[IndexRule, ...]
    supply_start: bool
    value_sizes: tuple[str, ...]
    """The sizes that its value rests on."""
    line_sizes: tuple[str, ...]
    """Those, and the ones that choose its tier, are its quantity, or switch it off."""
    counts_meters: bool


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
    terms: dict[str, PriceRule] = Factory(dict)
    """Figures that are worked out like prices, but never billed."""
    sizes: dict[str, SizeRule] = Factory(dict)
    average_price: AveragePrice | None = None
    prices_are: Literal["net", "gross"] = "net"
    late_values: Literal["correct", "on_request"] = "correct"
    year_starts: MonthDay = (1, 1)
    """The first day of the year whose days share a yearly price."""

    @property
    def key(self) -> Date:
        return self.valid_from

    @property
    def rules(self) -> dict[str, PriceRule]:
        """Its prices and then its terms, by id."""
        return self._rules

    @property
    def needs(self) -> dict[str, Needs]:
        """What each price and term rests on, by id."""
        return self._needs

    @property
    def has_yearly_tiers(self) -> bool:
        """Whether a price's tiers go by the billing year, so that a bill looks at the days before it."""
        return self._has_yearly_tiers

    # A cached value with a public name would be stored with the clause, in each contract that copies it.

    @cached_property
    def _rules(self) -> dict[str, PriceRule]:
        return self.prices | self.terms

    @cached_property
    def _needs(self) -> dict[str, Needs]:
        return {name: self._needs_of(rule) for name, rule in self.rules.items()}

    @cached_property
    def _has_yearly_tiers(self) -> bool:
        return any(rule.tier_period == "year" for rule in self.prices.values())

    @property
    def series_as_written(self) -> set[str]:
        """The series that it reads, before and after any rebasing, with `{year}` and `{quarter}` left standing."""
        return {name for rule in self.indices.values() for name in rule.series_as_written}

    @property
    def series(self) -> set[str]:
        """The names of all series that it can read, each year's and quarter's product among them."""
        starts = [self.valid_from, *(rule.first_adjustment or self.valid_from for rule in self.rules.values())]
        last = self.valid_from.year + _YEARS_OF_PRODUCTS
        years = range(min(starts).year - 2, min(last, self.valid_to.year if self.valid_to else last) + 1)
        return {name for rule in self.indices.values() for name in rule.series_in(years)}

    def indices_of(self, price: PriceRule) -> list[IndexRule]:
        """Return the indices whose values a price reads, in its own formula or through those that it names."""
        return list(self.needs[price.id].indices)

    def needs_supply_start(self, price: PriceRule) -> bool:
        """Return whether a price reads an index whose window counts from a contract's start of supply."""
        return self.needs[price.id].supply_start

    def adjusted_on(self, rule: PriceRule, day: Date) -> Date | None:
        """Return the date for which a formula gives a day's value, or None if the base applies.

        A formula that follows no index has no adjustment dates, and holds from the version's first day.
        """
        return self.valid_from if rule.formula and not rule.adjusts else rule.adjusted_on(day)

    def size(self, name: str) -> SizeRule:
        """Return a declared or built-in size."""
        return self.sizes.get(name) or BUILT_IN[name]

    def is_size(self, name: str) -> bool:
        """Return whether a name in a formula stands for a size. A tariff's own name comes before a built-in one."""
        if name in self.sizes:
            return True
        is_own = name in self.constants or name in self.indices or name in self.rules
        return name in BUILT_IN and name != BY_CONSUMPTION and not is_own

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
            if owner not in self.rules or self.rules[owner].tier_by:
                return None
            tier = self.rules[owner].tiers[0]
        return None if tier.base is None else Fraction(tier.base)

    def named_by(self, rule: PriceRule) -> list[PriceRule]:
        """Return the terms and prices that a formula names, and those that they name; in a circle, itself too."""
        found: dict[str, PriceRule] = {}
        waiting = [rule]
        while waiting:
            for name in waiting.pop().names:
                if name in self.rules and name not in found:
                    found[name] = self.rules[name]
                    waiting.append(found[name])
        return list(found.values())

    def _needs_of(self, rule: PriceRule) -> Needs:
        named = self.named_by(rule)
        names = _distinct(name.removesuffix(PREVIOUS) for each in (rule, *named) for name in each.names)
        indices = tuple(self.indices[name] for name in names if name in self.indices)
        value_sizes = _distinct(
            [
                *filter(self.is_size, names),
                *(size for each in named for size in (each.tier_by, each.only_if)),
                rule.tier_by if rule.zones == "sum" else None,
            ]
        )
        line_sizes = _distinct([*value_sizes, *rule.own_sizes])
        return Needs(
            named=tuple(each.id for each in named),
            indices=indices,
            supply_start=any(index.anchor == "supply_start" for index in indices),
            value_sizes=value_sizes,
            line_sizes=line_sizes,
            counts_meters=any(size in METER_COUNTS for size in line_sizes),
        )


def _distinct(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))
