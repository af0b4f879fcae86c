"""Cutting each price into stretches of days, and what each stretch costs."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from attrs import frozen

from waermekonto.domain.amounts import cents
from waermekonto.domain.billing.bill import Line
from waermekonto.domain.billing.metering import MeterCurve, Metered
from waermekonto.domain.contracts.facts import ContractFacts, Terms
from waermekonto.domain.days import Period, day_before
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier, TierBy
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.units import UNITS, TimeShare, time_share
from waermekonto.domain.vat import TaxedDays, VatChange


@frozen
class WorkedLine:
    """A line with the steps that led to it."""

    line: Line
    price: Price
    terms: Terms
    vat: VatChange
    factor: Fraction
    """What quantity times price is multiplied by: the share of time, or the unit's worth in euros."""
    exact: Fraction
    share: TimeShare | None
    """For a price per year or month."""
    metered: tuple[Metered, ...]
    """For a price per heat: the meter before the first day and after the last."""


def charged_tiers(rule: PriceRule, terms: Terms) -> list[tuple[Tier, Decimal]]:
    """Return the tiers that a contract pays, each with its kW, or with 1."""
    if rule.tier_by is None:
        return [(rule.tiers[0], _whole_quantity(rule, rule.tiers[0], terms))]
    size = _size(rule, terms, rule.tier_by)
    position = next((n for n, tier in enumerate(rule.tiers) if tier.up_to is None or size <= tier.up_to), None)
    if position is None or size < (rule.tiers[position].lower or 0):
        raise RefusedError(
            f"No tier of price {rule.id} in tariff {terms.tariff} covers {rule.tier_by} = {size}. "
            "Correct the contract or the tariff with --replace."
        )
    if rule.tier_mode == "band":
        return [(rule.tiers[position], _whole_quantity(rule, rule.tiers[position], terms))]
    reached = rule.tiers[: position + 1]
    bounds = [Decimal(0), *(tier.up_to for tier in reached[:-1] if tier.up_to is not None), size]
    return [
        (tier, top - bottom if UNITS[tier.unit].quantity else Decimal(1))
        for tier, (bottom, top) in zip(reached, pairwise(bounds), strict=True)
    ]


def _whole_quantity(rule: PriceRule, tier: Tier, terms: Terms) -> Decimal:
    return _size(rule, terms, "capacity_kw") if UNITS[tier.unit].quantity == "kW" else Decimal(1)


def _size(rule: PriceRule, terms: Terms, column: TierBy) -> Decimal:
    size = terms.capacity_kw if column == "capacity_kw" else terms.flow_m3h
    if size is None:
        raise RefusedError(
            f"Price {rule.id} of tariff {terms.tariff} needs the contract's {column}, and none is recorded. "
            "Import the contract again with that column."
        )
    return size


@frozen
class LineMaker:
    """Makes the lines of one bill."""

    facts: ContractFacts
    book: PriceBook
    meter: MeterCurve
    taxed: Sequence[TaxedDays]

    def lines(self, clause: Clause, rule: PriceRule, period: Period) -> Iterator[WorkedLine]:
        """Yield the lines of one price for the days on which one clause version is valid."""
        cuts = [*rule.adjustment_dates(period), *(days.period.start for days in self.taxed)]
        for (_, before), (piece, after) in pairwise(self.facts.terms_over(period)):
            resized = rule.tier_by and getattr(before, rule.tier_by) != getattr(after, rule.tier_by)
            if resized or charged_tiers(rule, before) != charged_tiers(rule, after):
                cuts.append(piece.start)
        for stretch in period.split(cuts):
            terms = self.facts.terms_on(stretch.start)
            for tier, quantity in charged_tiers(rule, terms):
                price = self.book.price(clause, rule, tier, stretch.start, self.facts.supply.began)
                for days in [stretch] if UNITS[tier.unit].per == "heat" else stretch.by_months(12):
                    yield self._line(clause, price, terms, days, quantity)

    def _line(self, clause: Clause, price: Price, terms: Terms, days: Period, quantity: Decimal) -> WorkedLine:
        unit = UNITS[price.tier.unit]
        share, metered = None, tuple[Metered, ...]()
        if unit.per == "heat":
            metered = (self.meter.at(day_before(days.start)), self.meter.at(days.last))
            quantity, factor = metered[1].value.kwh - metered[0].value.kwh, unit.euros
        else:
            share = time_share(days, unit, clause.day_count)
            factor = share.value
        exact = Fraction(quantity) * Fraction(price.net) * factor
        vat = next(taxed.change for taxed in self.taxed if days.start in taxed.period)
        line = Line(
            price=price.rule.id,
            name=price.rule.name,
            tier=price.tier.number,
            period=days,
            quantity=quantity,
            unit=price.tier.unit,
            unit_price=price.net,
            vat_rate=vat.rate,
            net=cents(exact),
        )
        return WorkedLine(line, price, terms, vat, factor, exact, share, metered)
