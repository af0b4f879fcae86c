"""What is doubtful about a recorded tariff and its index values."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from pendulum import Date

from waermekonto.domain.indices.periods import PeriodKind
from waermekonto.domain.indices.publications import base_label, values_that_count
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.amounts import rounded, shown
from waermekonto.domain.kernel.days import month_of
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook

_MONTHS_OF_SILENCE = {
    PeriodKind.QUOTE: 3,
    PeriodKind.MONTH: 4,
    PeriodKind.QUARTER: 9,
    PeriodKind.YEAR: 18,
    PeriodKind.IN_FORCE: 1,
    PeriodKind.STATED_MEAN: 18,
}
"""How long after its last period a series may have nothing new."""


def doubts_about(tariff: str, book: PriceBook, on: Date) -> Iterator[Message]:
    """Yield the warnings about a tariff's versions and the series that they read, as known on a day."""
    clauses = sorted(book.facts.clauses[tariff], key=lambda clause: clause.valid_from)
    for series in sorted({series for clause in clauses for series in clause.series}):
        yield from _disagreeing_means(series, book)
    for clause in clauses:
        yield from _missing_market_element(clause)
    if clauses and not (clauses[-1].valid_to and clauses[-1].valid_to < on):
        yield from _stopped_series(clauses[-1], book, on)


def _disagreeing_means(series: str, book: PriceBook) -> Iterator[Message]:
    values = values_that_count(book.facts.publications.get(series, ()))
    single = SeriesValues(
        series, (value for value in values if value.covers.kind is not PeriodKind.STATED_MEAN), "apply"
    )
    for stated in values:
        if stated.covers.kind is not PeriodKind.STATED_MEAN:
            continue
        try:
            mean = single.mean(stated.covers.months, stated.base_year, carry_forward=False).value
        except RefusedError:
            continue
        if rounded(mean, _places(stated.value)) != Fraction(stated.value):
            yield Message(
                "indices.stated-mean-differs",
                series=series,
                stated=stated.value,
                period=stated.period,
                source=stated.source,
                computed=shown(mean),
            )


def _places(value: Decimal) -> int:
    return len(f"{value:f}".partition(".")[2])


def _missing_market_element(clause: Clause) -> Iterator[Message]:
    heat = [price for price in clause.prices.values() if any(UNITS[t.unit].medium == "heat" for t in price.tiers)]
    indices = [index for price in heat for index in clause.indices_of(price)]
    if indices and not any(index.kind == "market" for index in indices):
        yield Message("tariffs.no-market-element", day=clause.valid_from)


def _stopped_series(clause: Clause, book: PriceBook, on: Date) -> Iterator[Message]:
    moving = (rule for rule in clause.indices.values() if rule.months and rule.anchor == "adjustment")
    for series, base_year in dict.fromkeys((rule.basis(on).series, rule.basis(on).base_year) for rule in moving):
        values = [v for v in values_that_count(book.facts.publications.get(series, ())) if v.base_year == base_year]
        last = max(values, key=lambda value: value.covers.months[-1], default=None)
        if last is None:
            yield Message("indices.series-empty", series=series, base=base_label(base_year))
        elif last.covers.last and month_of(on) - last.covers.months[-1] > _MONTHS_OF_SILENCE[last.covers.kind]:
            yield Message("indices.series-stopped", series=series, last=last.period)
