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
from waermekonto.domain.settings import Settings
from waermekonto.domain.tariffs.base_years import rebasing_faults
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.index_rule import PLACEHOLDER
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.usual_prices import unusual_bases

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
        yield from (fault for _, fault in rebasing_faults(clause))
    if clauses and not (clauses[-1].valid_to and clauses[-1].valid_to < on):
        yield from _stopped_series(clauses[-1], book, on)


def likely_typos(tariff: str, book: PriceBook, settings: Settings) -> Iterator[Message]:
    """Yield a warning for each base price of a tariff, and each value of its series, that would hold a bill."""
    clauses = book.facts.clauses[tariff]
    for clause in clauses:
        yield from unusual_bases(clause, settings)
    for series, revisions in sorted({(name, clause.revised_index) for clause in clauses for name in clause.series}):
        for outlier in book.series(series, revisions).outliers(settings.index_factor).values():
            yield outlier.reason(series).within(Message("guards.possible-typo"))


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
    for series, base_year, is_continuous in dict.fromkeys(_series_read(clause, on)):
        values = [v for v in values_that_count(book.facts.publications.get(series, ())) if v.base_year == base_year]
        last = max(values, key=lambda value: value.covers.months[-1], default=None)
        if last is None:
            yield Message("indices.series-empty", series=series, base=base_label(base_year))
        elif (
            is_continuous
            and last.covers.last
            and month_of(on) - last.covers.months[-1] > _MONTHS_OF_SILENCE[last.covers.kind]
        ):
            yield Message("indices.series-stopped", series=series, last=last.period)


def _series_read(clause: Clause, on: Date) -> Iterator[tuple[str, int | None, bool]]:
    """Yield each series that a moving window reads, with its base year and whether new values keep coming."""
    day = max(on, clause.valid_from)
    for rule in clause.indices.values():
        if rule.period or rule.anchor != "adjustment":
            continue
        basis = rule.basis(on)
        if not PLACEHOLDER.search(basis.series):
            yield basis.series, basis.base_year, not (rule.days or rule.years)
            continue
        for price in clause.rules.values():
            if rule.name in price.names and (adjusted_on := price.adjusted_on(day)):
                yield rule.series_on(adjusted_on), rule.basis(adjusted_on).base_year, False
