"""Days, months and rounding. A month is a number: twelve times its year, plus 0 for January."""

from calendar import isleap, monthrange
from datetime import date, timedelta
from fractions import Fraction

DAY = timedelta(days=1)


class RefusedError(Exception):
    """The rules give no answer."""


def days(first, last):
    return [first + n * DAY for n in range((last - first).days + 1)]


def month_of(day):
    return day.year * 12 + day.month - 1


def first_of(month):
    return date(month // 12, month % 12 + 1, 1)


def last_of(month):
    return first_of(month + 1) - DAY


def month_name(month):
    return f"{first_of(month):%Y-%m}"


def month_length(day):
    return monthrange(day.year, day.month)[1]


def year_length(day):
    return 366 if isleap(day.year) else 365


def truncated(value, places):
    return Fraction(int(value * 10**places), 10**places)


def rounded(value, places):
    half = Fraction(1, 2 * 10**places)
    return truncated(value + half if value >= 0 else value - half, places)
