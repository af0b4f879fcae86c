"""A price, with every step that led to it."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.domain.indices.windows import WindowMean
from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.units import NUMBER
from waermekonto.domain.tariffs.clause import Clause, IndexRule, PriceRule, Tier
from waermekonto.domain.tariffs.formula import Rounding
from waermekonto.domain.tariffs.index_rule import IndexBasis
from waermekonto.domain.tariffs.tier_choice import NO_SIZES, Sizes

_MONEY = re.compile("€|eur|ct|cent", re.IGNORECASE)


@frozen
class IndexValue:
    """An index as it enters a formula."""

    name: str
    rule: IndexRule
    mean: WindowMean
    value: Fraction
    basis: IndexBasis
    unconverted: Fraction
    """The mean, rounded as the clause says, on the base year on which it was published."""


@frozen(kw_only=True, eq=False)
class Price:
    """A price with every step that led to it."""

    clause: Clause
    rule: PriceRule
    tier: Tier
    net: Decimal
    """As the tariff states it, which is with VAT only if its prices are gross."""
    exact: Fraction
    adjusted_on: Date | None = None
    """None while the base price applies."""
    indices: tuple[IndexValue, ...] = ()
    figures: Mapping[str, Fraction] = Factory(dict)
    """What each name in the formula stood for."""
    roundings: tuple[Rounding, ...] = ()
    earlier_indices: tuple[IndexValue, ...] = ()
    """Those of the adjustment before, in a chained clause."""
    previous: "Price | None" = None
    named: tuple["Price", ...] = ()
    """The terms and prices that its formula names, unless they are switched off."""
    sizes: Sizes = NO_SIZES
    """The contract's sizes that its value rests on."""
    held_back: Decimal | None = None
    """What the formula gave, if that was within the threshold and the price before stayed in force."""

    @property
    def with_named(self) -> list["Price"]:
        """Itself, and every term and price that it rests on, once each."""
        return list(dict.fromkeys([self, *(price for named in self.named for price in named.with_named)]))

    @property
    def all_indices(self) -> list[IndexValue]:
        """The indices of its own formula, and of those that it names."""
        return [index for price in self.with_named for index in price.indices]

    @property
    def last_moved(self) -> "Price":
        """The price of the last adjustment that took effect."""
        price = self
        while price.held_back is not None and price.previous:
            price = price.previous
        return price

    @property
    def means(self) -> list[WindowMean]:
        """Every window that the price rests on, through all the prices that it is chained to."""
        means: list[WindowMean] = []
        link: Price | None = self
        while link:
            means += (index.mean for index in (*link.indices, *link.earlier_indices))
            means += (mean for named in link.named for mean in named.means)
            link = link.previous
        return means

    @property
    def provisional(self) -> bool:
        """Whether it rests on a value whose final publication is still to come."""
        return any(mean.awaited for mean in self.means)

    def vat_rate(self, on_heat: Decimal) -> Decimal:
        """Return the price's own VAT rate or, if it has none, the rate on heat. A plain number bears none."""
        if self.tier.measure is NUMBER and not _MONEY.match(self.tier.unit):
            return Decimal(0)
        return on_heat if self.rule.vat_rate is None else self.rule.vat_rate

    def without_vat(self, on_heat: Decimal) -> Decimal:
        """Return the net price, given the rate on heat."""
        if self.clause.prices_are == "net" or not self.vat_rate(on_heat):
            return self.net
        return rounded(Fraction(self.net) / self._vat_factor(on_heat), self.rule.decimals)

    def gross(self, on_heat: Decimal) -> Decimal:
        """Return the rounded price with VAT, given the rate on heat."""
        if self.clause.prices_are == "gross" or (self.tier.measure is NUMBER and not self.vat_rate(on_heat)):
            return self.net
        return rounded(Fraction(self.net) * self._vat_factor(on_heat), self.rule.gross_decimals)

    def _vat_factor(self, on_heat: Decimal) -> Fraction:
        return 1 + Fraction(self.vat_rate(on_heat)) / 100
