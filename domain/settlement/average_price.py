"""Keeping what some prices come to per kWh within a tariff's limits."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from attrs import frozen

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.units import FLAT
from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.gross_prices import amounts_of
from waermekonto.domain.settlement.labels import AVERAGE_PRICE_LABELS
from waermekonto.domain.settlement.lines import LineMaker
from waermekonto.domain.settlement.worked_lines import AverageLine, DiscountLine, LimitedHeat, WorkedLine
from waermekonto.domain.tariffs.clause import Clause, Limit
from waermekonto.domain.tariffs.prices import Price

AVERAGE_PRICE = "average_price"
"""The price id of the lines that make up the difference."""


@frozen
class _Bound:
    """One limit over all the days of a bill on which it holds, with the lines that it limits."""

    side: str
    heat: list[LimitedHeat]
    lines: list[WorkedLine]


def average_price_lines(
    maker: LineMaker, versions: Sequence[tuple[Period, Clause]], worked: Sequence[WorkedLine]
) -> tuple[list[AverageLine], list[Price]]:
    """Return the lines that make up a difference, and the terms that were read, even if no line came of them."""
    bounds: dict[tuple[str, str], _Bound] = {}
    for days, clause in versions:
        average = clause.average_price
        if average is None:
            continue
        # A contract's discount does not count, or a lower limit would take it away again.
        lines = [
            entry
            for entry in worked
            if entry.line.price in average.of and entry.line.period.last in days and not isinstance(entry, DiscountLine)
        ]
        for side, limit in (("at_least", average.at_least), ("at_most", average.at_most)):
            if limit and lines:
                bound = bounds.setdefault((side, clause.prices_are), _Bound(side, [], []))
                bound.heat.extend(_limited_heat(maker, clause, limit, days))
                bound.lines.extend(lines)
    made = [line for bound in bounds.values() for line in _lines(maker, bound)]
    return made, [heat.term for bound in bounds.values() for heat in bound.heat if heat.term]


def _limited_heat(maker: LineMaker, clause: Clause, limit: Limit, days: Period) -> Iterator[LimitedHeat]:
    if limit.term is None:
        yield LimitedHeat(days, clause, maker.metering.spans("heat", days), limit.number or Decimal(0), None)
        return
    rule = clause.rules[limit.term]
    pricer = maker.pricer
    for stretch in days.split(pricer.changes(clause, rule, days, None)):
        sizes = pricer.sizes(clause, rule, stretch.start)
        (charged,) = pricer.charged(clause, rule, sizes, stretch.start, None)
        term = pricer.pricing(clause, rule, charged, sizes, stretch.start).price
        yield LimitedHeat(stretch, clause, maker.metering.spans("heat", stretch), term.net, term)


def _lines(maker: LineMaker, bound: _Bound) -> Iterator[AverageLine]:
    limit = maker.rules.line_net(sum((heat.amount for heat in bound.heat), Fraction()))
    billed = euros(entry.line.amount for entry in bound.lines)
    difference = limit - billed
    if difference <= 0 if bound.side == "at_least" else difference >= 0:
        return
    clause = bound.heat[-1].clause
    name = (clause.average_price and clause.average_price.name) or AVERAGE_PRICE_LABELS[bound.side]
    rates = sorted({entry.line.vat_rate for entry in bound.lines})
    others = ZERO_EUROS
    for rate in rates:
        taxed = [entry for entry in bound.lines if entry.line.vat_rate == rate]
        part = Fraction(euros(entry.line.amount for entry in taxed)) / Fraction(billed) if billed else Fraction()
        # The highest rate takes the rest, so that the lines add up.
        share = None if rate == rates[-1] else part
        exact = Fraction(difference - others) if share is None else Fraction(difference) * share
        amount = maker.rules.line_net(exact)
        net, gross = amounts_of(amount, rate, maker.rules, is_gross=clause.prices_are == "gross")
        days = Period(min(e.line.period.start for e in taxed), max(e.line.period.stop for e in taxed))
        line = Line(
            price=AVERAGE_PRICE,
            name=name,
            tier=None,
            period=days,
            quantity=Decimal(1),
            unit=FLAT,
            unit_price=amount,
            vat_rate=rate,
            net=net,
            gross=gross,
        )
        if amount:
            yield AverageLine(
                line=line,
                exact=exact,
                vat=taxed[-1].vat,
                heat=tuple(bound.heat),
                limit=limit,
                limited=tuple(bound.lines),
                share=share,
                others=others,
            )
        others += amount
