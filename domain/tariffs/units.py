"""The units of prices, and the share of a yearly or monthly price that some days bear."""

from calendar import isleap
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from attrs import frozen

from waermekonto.domain.days import Period, last_day_of, month_of

DayCount = Literal["actual", "365", "months"]


@frozen
class Unit:
    per: Literal["year", "month", "heat"]
    quantity: Literal["kW", "kWh"] | None = None
    """What a line counts; None for a flat price."""
    euros: Fraction = Fraction(1)
    """The euros that a price of 1 asks for a quantity of 1."""


UNITS = {
    "EUR/a": Unit("year"),
    "EUR/month": Unit("month"),
    "EUR/kW/a": Unit("year", "kW"),
    "EUR/kW/month": Unit("month", "kW"),
    "ct/kWh": Unit("heat", "kWh", Fraction(1, 100)),
    "EUR/kWh": Unit("heat", "kWh"),
    "EUR/MWh": Unit("heat", "kWh", Fraction(1, 1000)),
}


@frozen
class TimeShare:
    parts: tuple[tuple[int, int], ...]
    """Pairs of days billed and days that they are measured against."""
    divisor: int
    value: Fraction


@lru_cache(maxsize=8192)
def time_share(period: Period, unit: Unit, day_count: DayCount) -> TimeShare:
    """Return the share of a yearly or monthly price for days within one calendar year."""
    if unit.per == "month" or day_count == "months":
        parts = tuple((piece.days, last_day_of(month_of(piece.start)).day) for piece in period.by_months(1))
        divisor = 1 if unit.per == "month" else 12
    else:
        leap_day = day_count == "actual" and isleap(period.start.year)
        parts, divisor = ((period.days, 366 if leap_day else 365),), 1
    return TimeShare(parts, divisor, sum((Fraction(*part) for part in parts), Fraction()) / divisor)
