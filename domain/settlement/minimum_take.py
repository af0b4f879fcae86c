"""Billing the heat that a contract has to take, where it took less."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import evolve

from waermekonto.domain.kernel.amounts import product, rounded
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.settlement.labels import SHORTFALL
from waermekonto.domain.settlement.lines import LineMaker
from waermekonto.domain.settlement.tiers import years_in
from waermekonto.domain.settlement.worked_lines import Minimum, ShortfallLine, UseLine, WorkedLine
from waermekonto.domain.tariffs.tier_choice import size_of


def shortfall_lines(maker: LineMaker, worked: Sequence[WorkedLine]) -> Iterator[WorkedLine]:
    """Yield a line for each price whose lines bill less heat than its minimum for their days."""
    by_price: dict[str, list[UseLine]] = {}
    for entry in worked:
        if isinstance(entry, UseLine) and entry.pricing.price.rule.has_minimum:
            by_price.setdefault(entry.line.price, []).append(entry)
    for taken in by_price.values():
        # Zones have several lines for the same days.
        stretches = {entry.line.period: entry for entry in taken}
        minima = tuple(minimum for entry in stretches.values() for minimum in _minima(maker, entry))
        required = rounded(sum((product(each.kwh, each.years) for each in minima), Fraction()), 0)
        missing = required - sum(entry.line.quantity for entry in taken)
        if missing <= 0:
            continue
        last = taken[-1]
        exact = product(missing, last.line.unit_price, last.euros)
        days = Period(taken[0].line.period.start, last.line.period.stop)
        line = maker.line(last.pricing.price, days, missing, exact, last.line.vat_rate)
        shortfall = ShortfallLine(
            line=evolve(line, name=SHORTFALL.format(label=line.name)),
            exact=exact,
            vat=last.vat,
            pricing=last.pricing,
            minima=minima,
            required=required,
            taken=tuple(taken),
        )
        yield from maker.with_discount(shortfall, last.pricing.condition)


def _minima(maker: LineMaker, entry: UseLine) -> Iterator[Minimum]:
    price = entry.pricing.price
    rule = price.rule
    billed = maker.metering.period
    weights = maker.metering.weights
    whole = weights.of(billed)
    for days, terms in maker.facts.terms_over(entry.line.period):
        kw = size_of(price.clause, rule, terms.all_sizes, "capacity_kw") if rule.minimum_hours else Decimal(0)
        kwh = max(rule.minimum_kwh or Decimal(0), kw * (rule.minimum_hours or 0))
        years = years_in(billed, weights) * weights.of(days) / whole if whole else Fraction()
        yield Minimum(days, kwh, years)
