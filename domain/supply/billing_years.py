"""Where a contract's billing years begin.

A year begins on each anniversary of the day that the terms name. After a change of that day, the old years go on until
the new day first comes, so no year is made longer. With a read window, a bill that begins or ends near an anniversary
moves the turn of the year there.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_at
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.supply.terms import Terms, begun_by, merged

_CALENDAR_YEAR = "01-01"


@frozen
class Turn:
    """A turn of the billing year."""

    anniversary: Date
    window: Period
    """The days on which the new year may begin."""
    first_day: Date
    """The day on which it begins, as far as the bills say."""
    is_open: bool
    """Whether a reading may still move it."""


@frozen
class BillingYears:
    """The billing years that some terms give."""

    terms: Sequence[Terms]
    cuts: Sequence[Date] = ()
    """The days on which a bill begins, and those after one ends."""

    def as_of(self, day: Date) -> "BillingYears":
        """Return the years without the changes and the bills that come after a day has begun."""
        return BillingYears(begun_by(self.terms, day), [cut for cut in self.cuts if cut <= day])

    def year_of(self, day: Date) -> Period:
        """Return the year that holds a day."""
        first_days = [turn.first_day for turn in self.turns(day.year - 2, day.year + 2)]
        return Period(max(each for each in first_days if each <= day), min(each for each in first_days if each > day))

    def turns(self, first_year: int, last_year: int) -> Iterator[Turn]:
        """Yield the turns whose anniversaries lie in some calendar years, earliest first."""
        years = range(first_year, min(last_year, EVER.year - 1) + 1)
        if not any(terms.billing_year or terms.read_window for terms in self.terms):
            yield from map(_new_year, years)
            return
        named = sorted({terms.billing_year or _CALENDAR_YEAR for terms in self.terms})
        for year in years:
            for month_and_day in named:
                anniversary = _anniversary(year, month_and_day)
                if month_and_day == self._in_effect(anniversary):
                    terms = merged(begun_by(self.terms, anniversary))
                    yield self._turn(anniversary, 0 if terms.cycle == "quarterly" else terms.read_window or 0)

    def _in_effect(self, day: Date) -> str:
        """Return the month and day of the latest change whose first year has begun by a day."""
        for terms in reversed(begun_by(self.terms, day)):
            if terms.billing_year:
                passed = (_anniversary(year, terms.billing_year) for year in (day.year, day.year - 1))
                if next(each for each in passed if each <= day) >= (terms.valid_from or ALWAYS):
                    return terms.billing_year
        return _CALENDAR_YEAR

    def _turn(self, anniversary: Date, days: int) -> Turn:
        ordinal = anniversary.toordinal()
        window = Period.inclusive(day_at(ordinal - days), day_at(ordinal + days))
        cut = min((cut for cut in self.cuts if cut in window), default=None)
        return Turn(anniversary, window, cut or anniversary, is_open=bool(days) and cut is None)


@cache
def _new_year(year: int) -> Turn:
    day = Date(year, 1, 1)
    return Turn(day, Period.inclusive(day, day), day, is_open=False)


def _anniversary(year: int, month_and_day: str) -> Date:
    return Date(year, *map(int, month_and_day.split("-")))
