"""The units of prices, and the share of a yearly or monthly price that some days bear."""

from calendar import isleap
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from attrs import frozen

from waermekonto.domain.kernel.days import Period, last_day_of, month_of

DayCount = Literal["actual", "365", "months"]
Size = Literal["capacity_kw", "flow_m3h", "flow_lh", "area_m2"]
Medium = Literal["heat", "water"]

FLAT = "EUR"
"""The unit of a one-off price without a quantity."""


@frozen
class Unit:
    """The unit of a price: how often it falls due, and what it is multiplied by."""

    per: Literal["year", "month", "use", "once"]
    counts: str | None = None
    """What a line's quantity is; None for a flat price."""
    size: Size | None = None
    medium: Medium | None = None
    euros: Fraction = Fraction(1)
    """The euros that a price of 1 asks for a quantity of 1."""


UNITS = {
    "EUR/a": Unit("year"),
    "EUR/month": Unit("month"),
    "EUR/kW/a": Unit("year", "kW", "capacity_kw"),
    "EUR/kW/month": Unit("month", "kW", "capacity_kw"),
    "EUR/m2/a": Unit("year", "m²", "area_m2"),
    "EUR/m2/month": Unit("month", "m²", "area_m2"),
    "EUR/(l/h)/a": Unit("year", "l/h", "flow_lh"),
    "EUR/(l/h)/month": Unit("month", "l/h", "flow_lh"),
    "ct/kWh": Unit("use", "kWh", medium="heat", euros=Fraction(1, 100)),
    "EUR/kWh": Unit("use", "kWh", medium="heat"),
    "EUR/MWh": Unit("use", "kWh", medium="heat", euros=Fraction(1, 1000)),
    "EUR/m3": Unit("use", "m³", medium="water"),
    FLAT: Unit("once"),
    "EUR/m": Unit("once", "m"),
}


@frozen
class TimeShare:
    """The share of a year or month that some days make up: the sum of the parts, over the divisor."""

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
        parts = ((period.days, 366 if leap_day else 365),)
        divisor = 1
    return TimeShare(parts, divisor, sum((Fraction(*part) for part in parts), Fraction()) / divisor)
