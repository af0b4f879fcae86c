"""Prices that are far outside what heat costs, as a wrong unit or a slipped decimal mark makes them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import frozen

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settings import Settings
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.price_rule import Tier

_KWH_PER_MWH = 1000


@frozen
class Amount:
    """What a tier of a price asks."""

    price: str
    tier: Tier
    value: Decimal


def base_amounts(clause: Clause) -> list[Amount]:
    """Return the base prices that a clause names."""
    tiers = ((rule, tier) for rule in clause.prices.values() for tier in rule.tiers)
    return [Amount(rule.id, tier, tier.base) for rule, tier in tiers if tier.base is not None]


def unusual(amounts: Sequence[Amount], settings: Settings) -> Iterator[tuple[Amount, Message]]:
    """Yield the prices that are beyond the limits, each with the reason."""
    for amount in amounts:
        most = _most(amount.tier, settings)
        if most and abs(Fraction(amount.value)) > most:
            yield (
                amount,
                Message(
                    "guards.price-too-high",
                    price=amount.price,
                    value=amount.value,
                    unit=amount.tier.unit,
                    limit=_shown(most),
                ),
            )
    # A levy is rightly tiny, so only the dearest price of heat can be too low.
    heat = [amount for amount in amounts if amount.tier.measure.medium == "heat"]
    dearest = max(heat, key=lambda amount: Fraction(amount.value) * amount.tier.measure.euros, default=None)
    if dearest:
        least = Fraction(settings.least_eur_per_mwh, _KWH_PER_MWH) / dearest.tier.measure.euros
        if 0 < Fraction(dearest.value) < least:
            yield (
                dearest,
                Message(
                    "guards.price-too-low",
                    price=dearest.price,
                    value=dearest.value,
                    unit=dearest.tier.unit,
                    limit=_shown(least),
                ),
            )


def unusual_bases(clause: Clause, settings: Settings) -> Iterator[Message]:
    """Yield a warning for each base price of a clause that is beyond the limits."""
    has_computed_heat = any(
        tier.base is None and tier.measure.medium == "heat" for rule in clause.prices.values() for tier in rule.tiers
    )
    for _, reason in unusual(base_amounts(clause), settings):
        if not (has_computed_heat and reason.code == "guards.price-too-low"):
            yield reason.within(Message("guards.possible-typo"))


def _most(tier: Tier, settings: Settings) -> Fraction:
    """Return the highest usual price in a tier's unit, or 0 if there is no limit."""
    unit = tier.measure
    if unit.medium == "heat":
        return Fraction(settings.most_eur_per_mwh, _KWH_PER_MWH) / unit.euros
    if unit.medium == "water":
        return settings.most_eur_per_m3 / unit.euros
    if unit.size == "capacity_kw" and unit.per in ("year", "month"):
        return Fraction(settings.most_eur_per_kw, 12 if unit.per == "month" else 1) / unit.euros
    return Fraction()


def _shown(limit: Fraction) -> Decimal:
    """Return a limit without trailing zeros or an exponent."""
    return Decimal(f"{rounded(limit, 3).normalize():f}")
