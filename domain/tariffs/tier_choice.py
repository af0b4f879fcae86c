"""Which tiers of a price a contract pays, and for how much."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import ceil
from types import MappingProxyType

from attrs import frozen

from waermekonto.domain.kernel.amounts import product, rounded, trimmed
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.units import FLAT
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.price_rule import BY_CONSUMPTION, PriceRule, Tier

Sizes = Mapping[str, Decimal]
"""A contract's sizes on one day, by name."""
NO_SIZES: Sizes = MappingProxyType({})
_PLACES_OF_A_SUM = 30
"""More than any product of a size and a base price has, so that nothing is rounded."""


class SizeError(RefusedError):
    """A price goes by a size that the contract lacks, or for which it has no tier."""


@frozen
class Charged:
    """A tier, with the size that selected it and the range of that size that it prices."""

    tier: Tier
    size: Decimal | None = None
    bottom: Decimal = Decimal(0)
    top: Decimal | None = None


@frozen
class Zone:
    """One zone's part in a sum of zones."""

    tier: Tier
    quantity: Decimal
    factor: Fraction
    """Turns the zone's unit into that of the sum: 12 for a monthly zone in a yearly sum."""

    @property
    def amount(self) -> Fraction:
        """What the zone adds to the sum."""
        return product(self.quantity, self.tier.base or 0, self.factor)


@frozen(kw_only=True)
class SummedTier(Tier):
    """The zones that a contract reaches, as one flat base price."""

    zones: tuple[Zone, ...]


def stated_size(clause: Clause, rule: PriceRule, sizes: Sizes, name: str) -> Decimal:
    """Return a contract's size, or else the tariff's default. Raises SizeError if there is neither."""
    size = sizes[name] if name in sizes else clause.size(name).default
    if size is None:
        raise SizeError(Message("settlement.size-missing", price=rule.id, tariff=clause.tariff, size=column(name)))
    return size


def size_of(clause: Clause, rule: PriceRule, sizes: Sizes, name: str) -> Decimal:
    """Return a size as a price counts it, with its minimum and its started kW."""
    size = stated_size(clause, rule, sizes, name)
    if name != "capacity_kw":
        return size
    size = max(size, rule.minimum_kw or size)
    return Decimal(ceil(size)) if rule.started_kw else size


def is_switched_off(clause: Clause, rule: PriceRule, sizes: Sizes) -> bool:
    """Return whether the size that `only_if` names is 0."""
    return rule.only_if is not None and not stated_size(clause, rule, sizes, rule.only_if)


def by_sizes(clause: Clause, rule: PriceRule, sizes: Sizes, own: Sequence[Tier] = ()) -> list[Charged]:
    """Return the tiers of a price that are not chosen by consumption.

    `own` has the price's tiers with a contract's own base prices, which only a sum of zones needs at this point.
    """
    if rule.tier_by is None or rule.tier_by == BY_CONSUMPTION:
        return [Charged(rule.tiers[0])]
    size = size_of(clause, rule, sizes, rule.tier_by)
    reached = _reached(clause, rule, size, lambda limit: limit)
    return [Charged(_summed(rule, reached, own or rule.tiers), size)] if rule.zones == "sum" else reached


def by_consumption(clause: Clause, rule: PriceRule, kwh: Decimal, years: Fraction) -> list[Charged]:
    """Return the tiers that some heat reaches. The limits are per year, and are prorated to whole kWh."""
    return _reached(clause, rule, kwh, lambda limit: rounded(Fraction(limit) * years, 0))


def counted_size(rule: PriceRule, tier: Tier) -> str | None:
    """Return the size that is the quantity of a tier's lines, if any."""
    if isinstance(tier, SummedTier) and rule.per == rule.tier_by:
        return None
    return tier.measure.size or rule.per


def quantity_of(clause: Clause, rule: PriceRule, sizes: Sizes, charged: Charged) -> Decimal:
    """Return the kW, m², meters or other size that a tier's price is multiplied by, or 1."""
    size = counted_size(rule, charged.tier)
    if size is None:
        return Decimal(1)
    if charged.top is None or size != rule.tier_by:
        return size_of(clause, rule, sizes, size)
    return charged.top - charged.bottom


def _reached(clause: Clause, rule: PriceRule, size: Decimal, limit: Callable[[Decimal], Decimal]) -> list[Charged]:
    position = next((n for n, tier in enumerate(rule.tiers) if tier.up_to is None or size <= limit(tier.up_to)), None)
    if position is None or size < limit(rule.tiers[position].lower or Decimal(0)):
        raise SizeError(
            Message("settlement.no-tier", price=rule.id, tariff=clause.tariff, tier_by=rule.tier_by, size=size)
        )
    if rule.tier_mode == "band":
        return [Charged(rule.tiers[position], size)]
    reached = rule.tiers[: position + 1]
    bounds = [Decimal(0), *(limit(tier.up_to) for tier in reached[:-1] if tier.up_to is not None), size]
    return [Charged(tier, size, *ends) for tier, ends in zip(reached, pairwise(bounds), strict=True)]


def _summed(rule: PriceRule, reached: Sequence[Charged], tiers: Sequence[Tier]) -> SummedTier:
    unit = _unit_of_sum(rule)
    zones = []
    for charged, tier in zip(reached, tiers, strict=False):
        is_sliced = counted_size(rule, tier) == rule.tier_by
        quantity = charged.top - charged.bottom if is_sliced and charged.top is not None else Decimal(1)
        months = 12 if unit == "EUR/a" and tier.measure.per == "month" else 1
        zones.append(Zone(tier, quantity, tier.measure.euros * months))
    base = trimmed(rounded(sum((zone.amount for zone in zones), Fraction()), _PLACES_OF_A_SUM))
    own_base = any(zone.tier.own_base for zone in zones)
    return SummedTier(number=None, unit=unit, base=base, own_base=own_base, zones=tuple(zones))


def _unit_of_sum(rule: PriceRule) -> str:
    falls_due = {tier.measure.per for tier in rule.tiers}
    for per, unit in (("year", "EUR/a"), ("month", "EUR/month"), ("once", FLAT)):
        if per in falls_due:
            return unit
    return rule.tiers[0].unit
