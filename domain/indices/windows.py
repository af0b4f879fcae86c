"""Reading a series through a window of months."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.indices.outliers import Outlier, outliers_among
from waermekonto.domain.indices.periods import PeriodKind, window_label
from waermekonto.domain.indices.publications import Publication, Revisions, values_that_count
from waermekonto.domain.kernel.days import Month, Period, day_before, first_day_of, last_day_of, month_label, month_of
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import MonthDay, yearly_days

MOST_MONTHS_CARRIED = 12
"""How far a last value may stand in. Beyond that, the series has probably stopped."""
MOST_DAYS_TO_NEXT_QUOTE = 14
"""No exchange closes for longer, so a later quote means that some are missing."""


@frozen
class MeanTerm:
    """One figure that enters a mean."""

    period: str
    publication: Publication
    stand_in: bool = False
    weight: Fraction | None = None


@frozen(kw_only=True)
class WindowMean:
    """The mean of a series over a window of months, with the figures that it is made of."""

    series: str
    base_year: int | None
    months: range
    method: Literal["stated", "quotes", "months"]
    terms: tuple[MeanTerm, ...]
    unpublished: tuple[str, ...] = ()
    witness: Publication | None = None
    """The quote that proves a daily window complete."""
    months_without_quotes: tuple[Month, ...] = ()

    @property
    def value(self) -> Fraction:
        """The exact mean."""
        weights = [Fraction(1) if term.weight is None else term.weight for term in self.terms]
        values = [Fraction(term.publication.value) for term in self.terms]
        return sum(weight * value for weight, value in zip(weights, values, strict=True)) / sum(weights, Fraction())

    def weighted(self, by_month: Sequence[Fraction]) -> "WindowMean":
        """Give each calendar month its weight; a month's quotes share it. A stated mean stays as it is."""
        if self.method == "stated":
            return self
        months = [term.period[:7] for term in self.terms]
        terms = tuple(
            evolve(term, weight=by_month[int(month[5:]) - 1] / months.count(month))
            for term, month in zip(self.terms, months, strict=True)
        )
        if not any(term.weight for term in terms):
            raise RefusedError(Message("indices.weights-all-zero", window=window_label(self.months)))
        return evolve(self, terms=terms)

    @property
    def awaited(self) -> tuple[str, ...]:
        """The periods whose final value is still to come."""
        flagged = (term.publication.period for term in self.terms if term.publication.provisional)
        return tuple(dict.fromkeys([*flagged, *self.unpublished]))

    @property
    def publications(self) -> list[Publication]:
        """Everything needed to arrive at this mean again."""
        return [*(term.publication for term in self.terms), *([self.witness] if self.witness else [])]


class _BaseYearValues:
    """The values of a series on one base year."""

    def __init__(self, values: list[Publication]) -> None:
        self.all = values
        self.stated = {v.covers.months: v for v in values if v.covers.kind is PeriodKind.STATED_MEAN}
        self.quotes = [v for v in values if v.covers.kind is PeriodKind.QUOTE]
        self._in_force = [v for v in values if v.covers.kind is PeriodKind.IN_FORCE]
        plain = sorted((v for v in values if v.covers.kind <= PeriodKind.YEAR), key=lambda v: -v.covers.kind)
        self._by_month = {month: v for v in plain for month in v.covers.months}
        self.last = max(
            [*plain, *self._in_force[-1:], *self.quotes[-1:]],
            key=lambda v: (v.covers.months[-1], -v.covers.kind),
            default=None,
        )

    def for_month(self, month: Month) -> Publication | None:
        """Return the value that counts for a month. Quotes and stated means are not looked at."""
        if month in self._by_month:
            return self._by_month[month]
        day = first_day_of(month)
        if position := bisect_right(self._in_force, day, key=lambda v: v.covers.first):
            value = self._in_force[position - 1]
            if value.covers.last is None or day <= value.covers.last:
                return value
        return None

    def is_known_from(self, month: Month) -> bool:
        """Whether this month or a later one is known."""
        return bool(self.for_month(month) or (self.last and self.last.covers.months[-1] >= month))


class SeriesValues:
    """The values of a series that count in one state of knowledge."""

    def __init__(self, name: str, publications: Iterable[Publication], revisions: Revisions) -> None:
        self.name = name
        self._outliers: dict[int, dict[int, Outlier]] = {}
        values = values_that_count(publications, revisions)
        self._bases = {
            year: _BaseYearValues([value for value in values if value.base_year == year])
            for year in dict.fromkeys(value.base_year for value in values)
        }

    def outliers(self, factor: int) -> dict[int, Outlier]:
        """Return the values that are far from their neighbours on the same base year, by serial."""
        if factor not in self._outliers:
            found = (each for own in self._bases.values() for each in outliers_among(own.all, factor))
            self._outliers[factor] = {each.value.serial: each for each in found}
        return self._outliers[factor]

    def mean(self, months: range, base_year: int | None, *, carry_forward: bool) -> WindowMean:
        """Return the exact mean over a window. Raises RefusedError where the rules allow none."""
        own = self._bases.get(base_year) or _BaseYearValues([])
        if stated := own.stated.get(months):
            terms = (MeanTerm(stated.period, stated),)
            return WindowMean(series=self.name, base_year=base_year, months=months, method="stated", terms=terms)
        found = {month: own.for_month(month) for month in months}
        quotes = [quote for quote in own.quotes if month_of(quote.covers.first) in months]
        if quotes and not all(found.values()):
            return self._mean_of_quotes(own, quotes, months, carry_forward)
        parts = tuple(
            MeanTerm(month_label(month), value or self._stand_in(month, months, base_year, carry_forward), not value)
            for month, value in found.items()
        )
        late = tuple(term.period for term in parts if term.stand_in)
        return WindowMean(
            series=self.name, base_year=base_year, months=months, method="months", terms=parts, unpublished=late
        )

    def mean_of_days(
        self, months: range, days: Iterable[MonthDay], base_year: int | None, *, carry_forward: bool
    ) -> WindowMean:
        """Return the exact mean of the quotes on some days of the year, within a window. Raises RefusedError."""
        own = self._bases.get(base_year) or _BaseYearValues([])
        if months in own.stated:
            return self.mean(months, base_year, carry_forward=carry_forward)
        named = yearly_days(days, Period.of_months(months.start, len(months)))
        terms = tuple(self._quote_for(day, own, carry_forward) for day in named)
        if not terms:
            raise RefusedError(Message("indices.no-named-day", series=self.name, window=window_label(months)))
        return WindowMean(
            series=self.name,
            base_year=base_year,
            months=months,
            method="quotes",
            terms=terms,
            unpublished=tuple(term.period for term in terms if term.stand_in),
            witness=None if terms[-1].stand_in else terms[-1].publication,
        )

    def _quote_for(self, day: Date, own: _BaseYearValues, carry_forward: bool) -> MeanTerm:
        """Return a day's quote or the next one. While there is neither, the last one stands in."""
        following = next((quote for quote in own.quotes if quote.covers.first >= day), None)
        if following and following.covers.first > day.add(days=MOST_DAYS_TO_NEXT_QUOTE):
            raise RefusedError(Message("indices.quote-missing", series=self.name, day=day, later=following.period))
        if following:
            return MeanTerm(day.isoformat(), following)
        last = own.quotes[-1] if own.quotes else None
        if last is None or not carry_forward or month_of(day) - month_of(last.covers.first) > MOST_MONTHS_CARRIED:
            raise RefusedError(Message("indices.no-quote-yet", series=self.name, day=day))
        return MeanTerm(day.isoformat(), last, stand_in=True)

    def _mean_of_quotes(
        self, own: _BaseYearValues, quotes: list[Publication], months: range, carry_forward: bool
    ) -> WindowMean:
        base_year = quotes[0].base_year
        closing_day = _last_weekday(months[-1])
        witness = next((quote for quote in own.quotes if quote.covers.first >= closing_day), None)
        quoted = {month_of(quote.covers.first) for quote in quotes}
        if witness is None:
            for month in range(max(quoted) + 1, months.stop):
                self._stand_in(month, months, base_year, carry_forward)
            if not carry_forward:
                raise RefusedError(
                    Message(
                        "indices.quotes-incomplete", series=self.name, day=closing_day, month=month_label(months[-1])
                    )
                )
        return WindowMean(
            series=self.name,
            base_year=base_year,
            months=months,
            method="quotes",
            terms=tuple(MeanTerm(quote.period, quote) for quote in quotes),
            unpublished=() if witness else (window_label(range(max(quoted), months.stop)),),
            witness=witness,
            months_without_quotes=tuple(m for m in months if m not in quoted and (witness or m < max(quoted))),
        )

    def _stand_in(self, month: Month, months: range, base_year: int | None, carry_forward: bool) -> Publication:
        """Return the last published value for a month that has none, if that month is merely late."""
        own = self._bases.get(base_year) or _BaseYearValues([])
        label = month_label(month)
        for year, other in self._bases.items():
            elsewhere = other.for_month(month) or months in other.stated
            if year != base_year and (elsewhere or (other.is_known_from(month) and not own.is_known_from(month))):
                raise RefusedError(_on_other_base_year(self.name, label, base_year, year))
        if own.last is None:
            raise RefusedError(Message("indices.no-value", series=self.name, month=label, window=window_label(months)))
        if own.is_known_from(month):
            raise RefusedError(Message("indices.gap", series=self.name, month=label, later=own.last.period))
        if not carry_forward:
            raise RefusedError(Message("indices.not-yet-published", series=self.name, month=label))
        if month - own.last.covers.months[-1] > MOST_MONTHS_CARRIED:
            raise RefusedError(
                Message(
                    "indices.last-value-too-old",
                    series=self.name,
                    month=label,
                    last=own.last.period,
                    months=MOST_MONTHS_CARRIED,
                )
            )
        return own.last


def _on_other_base_year(series: str, month: str, wanted: int | None, found: int | None) -> Message:
    """Return the refusal for a month whose value is known, but not on the base year that the clause uses."""
    if found is None:
        return Message("indices.values-lack-base-year", series=series, month=month, wanted=wanted)
    if wanted is None:
        return Message("indices.clause-lacks-base-year", series=series, month=month, found=found)
    return Message("indices.other-base-year", series=series, month=month, wanted=wanted, found=found)


def _last_weekday(month: Month) -> Date:
    day = last_day_of(month)
    while day.isoweekday() > 5:
        day = day_before(day)
    return day
