"""Working days, and the day on which a request for money falls due."""

from functools import cache
from typing import Literal

from pendulum import Date

from waermekonto.domain.kernel.days import day_after, day_at

DAYS_AFTER_RECEIPT = 14
"""§ 27 Abs. 1 AVBFernwärmeV."""
WORKING_DAYS_IN_THE_POST = 4
"""By then 99 % of letters have arrived (§ 18 Abs. 1 PostG). The post delivers on Saturdays too."""
_FRIDAY = 5
_SATURDAY = 6

Way = Literal["post", "email"]


@cache
def _holidays(year: int) -> frozenset[int]:
    # Loading the calendars takes longer than most commands do.
    from holidays import country_holidays

    return frozenset(day.toordinal() for day in country_holidays("DE", years=year))


def _is_free(day: Date, last_weekday: int) -> bool:
    return day.isoweekday() > last_weekday or day.toordinal() in _holidays(day.year)


@cache
def working_day_from(day: Date) -> Date:
    """Return a deadline, moved on from a weekend or a nationwide holiday to the next working day (§ 193 BGB)."""
    while _is_free(day, _FRIDAY):
        day = day_after(day)
    return day


@cache
def received_on(sent_on: Date, way: Way = "post") -> Date:
    """Return the day on which a letter counts as received."""
    day = sent_on
    for _ in range(WORKING_DAYS_IN_THE_POST if way == "post" else 0):
        day = day_after(day)
        while _is_free(day, _SATURDAY):
            day = day_after(day)
    return day


def end_of_notice(sent_on: Date, way: Way = "post") -> Date:
    """Return the first day that a letter may name as a due day."""
    return day_at(received_on(sent_on, way).toordinal() + DAYS_AFTER_RECEIPT)


def due_day(sent_on: Date, payment_days: int, way: Way = "post") -> Date:
    """Return the day on which an invoice is due: after the supplier's own term, but not before the law allows."""
    return working_day_from(max(end_of_notice(sent_on, way), day_at(sent_on.toordinal() + payment_days)))
