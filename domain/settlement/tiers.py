"""Which tiers of a price a contract pays, and for how much."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import ceil

from attrs import frozen

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.terms import Terms
from waermekonto.domain.tariffs.clause import PriceRule, Tier


@frozen
class Charged:
    """A tier, with the size that selected it and the range of that size that it prices."""

    tier: Tier
    size: Decimal | None = None
    bottom: Decimal = Decimal(0)
    top: Decimal | None = None


def size_of(rule: PriceRule, terms: Terms, name: str) -> Decimal:
    """Return the contract's capacity, flow or area as a price counts it. Raises RefusedError if it has none."""
    size: Decimal | None = getattr(terms, name)
    if size is None:
        raise RefusedError(Message("settlement.size-missing", price=rule.id, tariff=terms.tariff, size=column(name)))
    if name != "capacity_kw":
        return size
    size = max(size, rule.minimum_kw or size)
    return Decimal(ceil(size)) if rule.started_kw else size


def by_terms(rule: PriceRule, terms: Terms) -> list[Charged]:
    """Return the tiers of a price that are not chosen by consumption."""
    if rule.tier_by is None or rule.tier_by == "consumption_kwh":
        return [Charged(rule.tiers[0])]
    return _charged(rule, terms, size_of(rule, terms, rule.tier_by), lambda limit: limit)


def by_consumption(rule: PriceRule, terms: Terms, kwh: Decimal, years: Fraction) -> list[Charged]:
    """Return the tiers that a bill's heat reaches. The limits are per year, and are prorated to whole kWh."""
    return _charged(rule, terms, kwh, lambda limit: rounded(Fraction(limit) * years, 0))


def quantity_of(rule: PriceRule, terms: Terms, charged: Charged) -> Decimal:
    """Return the kW, m² or l/h of a price per time, or 1."""
    size = UNITS[charged.tier.unit].size
    if size is None:
        return Decimal(1)
    return size_of(rule, terms, size) if charged.top is None else charged.top - charged.bottom


def years_in(period: Period, weights: DayWeights) -> Fraction:
    """Return a period's length in years. Twelve months are one year, whether or not they hold a 29 February."""
    whole = next(n for n in range(period.days) if period.start.add(years=n + 1) > period.stop)
    after = day_before(period.start.add(years=whole))
    year_end = day_before(period.start.add(years=whole + 1))
    return whole + weights.between(after, period.last) / weights.between(after, year_end)


def _charged(rule: PriceRule, terms: Terms, size: Decimal, limit: Callable[[Decimal], Decimal]) -> list[Charged]:
    position = next((n for n, tier in enumerate(rule.tiers) if tier.up_to is None or size <= limit(tier.up_to)), None)
    if position is None or size < limit(rule.tiers[position].lower or Decimal(0)):
        raise RefusedError(
            Message("settlement.no-tier", price=rule.id, tariff=terms.tariff, tier_by=rule.tier_by, size=size)
        )
    if rule.tier_mode == "band":
        return [Charged(rule.tiers[position], size)]
    reached = rule.tiers[: position + 1]
    bounds = [Decimal(0), *(limit(tier.up_to) for tier in reached[:-1] if tier.up_to is not None), size]
    return [Charged(tier, size, *ends) for tier, ends in zip(reached, pairwise(bounds), strict=True)]
