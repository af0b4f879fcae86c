"""Importing a user's index values: what a month's first day means, and which values nothing will use."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.imports.importing import Decide, PreparedImport, grouped
from waermekonto.application.imports.shared import import_index
from waermekonto.application.storage.store import Store
from waermekonto.domain.indices.periods import PeriodKind
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow, IndexSeries
from waermekonto.domain.kernel.days import month_of
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.tariffs.index_rule import IndexRule
from waermekonto.domain.tariffs.tariff import Tariff

_SPANS = (PeriodKind.MONTH, PeriodKind.QUARTER, PeriodKind.YEAR)


@frozen
class FirstDayRow(IndexRow):
    """A row of a file whose period is a month's first day. That is also how a spreadsheet stores the month."""


def period_beginning(day: Date, kind: PeriodKind) -> str | None:
    """Return the month, quarter or year that begins on a day, if one does."""
    if day.day != 1:
        return None
    if kind is PeriodKind.MONTH:
        return f"{day.year}-{day.month:02}"
    if kind is PeriodKind.QUARTER:
        return f"{day.year}-Q{day.month // 3 + 1}" if day.month % 3 == 1 else None
    return str(day.year) if day.month == 1 else None


def import_index_table(
    store: Store, rows: Sequence[IndexRow], recording: Recording, decide: Decide[IndexRow] = import_index
) -> PreparedImport:
    """Record index values with the periods that are meant, and warn of those that no price will read."""
    by_series = grouped((row.series, row) for row in rows)
    streams = store.load_all(IndexSeries, by_series)
    tariffs = store.load_all(Tariff, store.names(Tariff)).values()
    rules = [rule for tariff in tariffs for clause in tariff.clauses.known_by() for rule in clause.indices.values()]
    meant: list[IndexRow] = []
    for name, own in by_series.items():
        recorded = list(streams[name].publications.known_by())
        readers = [rule for rule in rules if name in rule.series_in(_years_around(own))]
        as_meant = own if any(rule.days for rule in readers) else _as_meant(own, recorded, recording)
        known = {value.key for value in recorded}
        new = [row.publication for row in as_meant if row.publication.key not in known]
        for reason, values in _unused(new, [*recorded, *new], readers):
            if values:
                first = values[0]
                unused = Message("imports.unused", series=name, period=first.period, count=len(values), reason=reason)
                recording.warn(first.source, unused)
        meant += as_meant
    return decide(store, meant, recording)


def _years_around(rows: Sequence[IndexRow]) -> range:
    """Return the years whose prices may read some values. A future is quoted some years before its delivery."""
    years = [row.publication.covers.first.year for row in rows]
    return range(min(years), min(max(years) + 4, EVER.year))


def _as_meant(rows: list[IndexRow], recorded: Sequence[Publication], recording: Recording) -> list[IndexRow]:
    """Return one series' rows, with months in place of first days unless the series has other days too."""
    firsts = [row.publication for row in rows if isinstance(row, FirstDayRow)]
    others = [*recorded, *(row.publication for row in rows if not isinstance(row, FirstDayRow))]
    if not firsts or any(value.covers.kind is PeriodKind.QUOTE and value.covers.first.day != 1 for value in others):
        return rows
    kind = _kind_meant([value.covers.first for value in firsts], {value.covers.kind for value in others})
    first = firsts[0]
    if kind is None:
        recording.warn(first.source, Message("imports.first-days-as-quotes", series=rows[0].series, day=first.period))
        return rows

    def spanning(row: IndexRow) -> IndexRow:
        period = period_beginning(row.publication.covers.first, kind)
        return evolve(row, publication=evolve(row.publication, period=str(period)))

    period = period_beginning(first.covers.first, kind)
    told = Message("imports.first-days-as-periods", series=rows[0].series, day=first.period, period=period)
    recording.warn(first.source, told)
    return [spanning(row) if isinstance(row, FirstDayRow) else row for row in rows]


def _kind_meant(days: Sequence[Date], other_kinds: set[PeriodKind]) -> PeriodKind | None:
    """Return the kind of period that a series has so far, or else months if two of the days are a month apart."""
    if other_kinds & {PeriodKind.QUOTE, PeriodKind.IN_FORCE}:
        return None
    for kind in _SPANS:
        if kind in other_kinds and all(period_beginning(day, kind) for day in days):
            return kind
    months = sorted(set(map(month_of, days)))
    return PeriodKind.MONTH if any(later == earlier + 1 for earlier, later in pairwise(months)) else None


def _unused(
    new: Sequence[Publication], every: Sequence[Publication], readers: Sequence[IndexRule]
) -> Iterator[tuple[Message, list[Publication]]]:
    """Yield each reason for which a value is not read, with the new values that it holds for."""

    def of_kind(values: Sequence[Publication], *kinds: PeriodKind) -> list[Publication]:
        return [value for value in values if value.covers.kind in kinds]

    def months(values: Sequence[Publication]) -> set[tuple[int | None, int]]:
        return {(value.base_year, month) for value in values for month in value.covers.months}

    spans = of_kind(every, *_SPANS)
    quotes = of_kind(every, PeriodKind.QUOTE)
    if len(months(quotes)) >= len(months(spans)):
        quoted_bases = {quote.base_year for quote in quotes}
        yield Message("imports.among-days"), [v for v in of_kind(new, *_SPANS) if v.base_year in quoted_bases]
    elif not any(rule.days for rule in readers):
        span_bases = {span.base_year for span in spans}
        yield Message("imports.among-months"), [v for v in of_kind(new, PeriodKind.QUOTE) if v.base_year in span_bases]
    monthly = months(of_kind(every, PeriodKind.MONTH))
    longer = of_kind(new, PeriodKind.QUARTER, PeriodKind.YEAR)
    yield Message("imports.covered-by-months"), [value for value in longer if months([value]) <= monthly]
    if readers:
        lengths = {len(rule.window(Date(2000, month, 1))) for rule in readers for month in range(1, 13)}
        means = of_kind(new, PeriodKind.STATED_MEAN)
        yield Message("imports.no-such-window"), [mean for mean in means if len(mean.covers.months) not in lengths]
