"""Calendar days, months and periods.

Arithmetic goes through day ordinals: they know nothing of summer time, and are cheaper than pendulum's.
"""

from collections.abc import Iterable
from datetime import date
from functools import cache
from itertools import pairwise
from typing import Self

from attrs import frozen
from pendulum import Date, timezone

from waermekonto.domain.kernel.messages import Message

BERLIN = timezone("Europe/Berlin")

Month = int
"""Months since January of the year 0, so that windows are plain ranges."""

YEARS = range(1900, 2200)
"""The years that input may name. Anything else is a typing error."""


@cache
def day_at(ordinal: int) -> Date:
    """Return the day with an ordinal, as `date.toordinal` counts them."""
    plain = date.fromordinal(ordinal)
    return Date(plain.year, plain.month, plain.day)


def as_day(day: date) -> Date:
    """Return a plain date as the kind of date that the domain uses."""
    return day_at(day.toordinal())


def day_after(day: Date) -> Date:
    """Return the next day."""
    return day_at(day.toordinal() + 1)


def day_before(day: Date) -> Date:
    """Return the previous day."""
    return day_at(day.toordinal() - 1)


def month_of(day: Date) -> Month:
    """Return the month in which a day lies."""
    return day.year * 12 + day.month - 1


@cache
def first_day_of(month: Month) -> Date:
    """Return the first day of a month."""
    return Date(month // 12, month % 12 + 1, 1)


def last_day_of(month: Month) -> Date:
    """Return the last day of a month."""
    return day_before(first_day_of(month + 1))


def month_label(month: Month) -> str:
    """Write a month as 2024-08."""
    return f"{month // 12:04}-{month % 12 + 1:02}"


@frozen(order=True)
class Period:
    """The days from `start` up to, but not including, `stop`. Users see `start` and `last`."""

    start: Date
    stop: Date

    @classmethod
    def inclusive(cls, first: Date, last: Date) -> Self:
        """Return the period from a first to a last day, both included."""
        return cls(first, day_after(last))

    @classmethod
    def of_months(cls, first: Month, count: int) -> Self:
        """Return the period of `count` whole months."""
        return cls(first_day_of(first), first_day_of(first + count))

    @property
    def last(self) -> Date:
        """The last day that belongs to the period."""
        return day_before(self.stop)

    @property
    def days(self) -> int:
        """The number of days."""
        return self.stop.toordinal() - self.start.toordinal()

    def __contains__(self, day: Date) -> bool:
        return self.start <= day < self.stop

    def __str__(self) -> str:
        return f"{self.start} to {self.last}"

    def as_message(self) -> Message:
        """Return the period as a value of a message."""
        return Message("general.period", first=self.start, last=self.last)

    def overlap(self, other: "Period") -> "Period | None":
        """Return the days that both periods have, or None if there are none."""
        start = max(self.start, other.start)
        stop = min(self.stop, other.stop)
        return Period(start, stop) if start < stop else None

    def split(self, first_days: Iterable[Date]) -> list["Period"]:
        """Cut the period so that a new piece begins on each of these days."""
        inner = sorted({day for day in first_days if self.start < day < self.stop})
        return [Period(*ends) for ends in pairwise([self.start, *inner, self.stop])] if inner else [self]

    def by_months(self, count: int) -> list["Period"]:
        """Cut at calendar months (1), quarters (3) or years (12)."""
        following = (month_of(self.start) // count + 1) * count
        if self.stop <= first_day_of(following):
            return [self]
        return self.split(map(first_day_of, range(following, month_of(self.stop) + 1, count)))

    def without(self, others: Iterable["Period"]) -> list["Period"]:
        """Return the pieces that none of the others covers."""
        pieces = []
        start = self.start
        for other in sorted(others):
            if other.overlap(self):
                if start < other.start:
                    pieces.append(Period(start, other.start))
                start = max(start, other.stop)
        return [*pieces, Period(start, self.stop)] if start < self.stop else pieces
