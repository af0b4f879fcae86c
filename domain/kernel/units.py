"""The units of prices, and the share of a yearly or monthly price that some days bear."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period, last_day_of, month_of

DayCount = Literal["actual", "365", "months", "price_year"]
MonthDay = tuple[int, int]
"""A day that every year has."""
Size = Literal["capacity_kw", "flow_m3h", "flow_lh", "area_m2"]
Water = Literal["hot_water", "cold_water"]
Medium = Literal["heat", "hot_water", "cold_water"]
PriceUnit = Literal[
    "EUR/a",
    "EUR/month",
    "EUR/kW/a",
    "EUR/kW/month",
    "EUR/MW/a",
    "EUR/m2/a",
    "EUR/m2/month",
    "EUR/(l/h)/a",
    "EUR/(l/h)/month",
    "ct/kWh",
    "EUR/kWh",
    "EUR/MWh",
    "EUR/GJ",
    "EUR/m3",
    "EUR",
    "EUR/m",
    "EUR/kW",
    "EUR/(l/h)",
]
"""The keys of `UNITS`."""

FLAT = "EUR"
"""The unit of a one-off price without a quantity."""
_date = cache(Date)


@frozen
class Unit:
    """The unit of a price: how often it falls due, and what it is multiplied by."""

    per: Literal["year", "month", "use", "once", "never"]
    counts: str | None = None
    """What a line's quantity is; None for a flat price."""
    size: Size | None = None
    medium: Literal["heat", "water"] | None = None
    euros: Fraction = Fraction(1)
    """The euros that a price of 1 asks for a quantity of 1."""


NUMBER = Unit("never")
"""The unit of a term that is no amount of money."""
UNITS = {
    "EUR/a": Unit("year"),
    "EUR/month": Unit("month"),
    "EUR/kW/a": Unit("year", "kW", "capacity_kw"),
    "EUR/kW/month": Unit("month", "kW", "capacity_kw"),
    "EUR/MW/a": Unit("year", "kW", "capacity_kw", euros=Fraction(1, 1000)),
    "EUR/m2/a": Unit("year", "m²", "area_m2"),
    "EUR/m2/month": Unit("month", "m²", "area_m2"),
    "EUR/(l/h)/a": Unit("year", "l/h", "flow_lh"),
    "EUR/(l/h)/month": Unit("month", "l/h", "flow_lh"),
    "ct/kWh": Unit("use", "kWh", medium="heat", euros=Fraction(1, 100)),
    "EUR/kWh": Unit("use", "kWh", medium="heat"),
    "EUR/MWh": Unit("use", "kWh", medium="heat", euros=Fraction(1, 1000)),
    "EUR/GJ": Unit("use", "kWh", medium="heat", euros=Fraction(36, 10000)),
    "EUR/m3": Unit("use", "m³", medium="water"),
    FLAT: Unit("once"),
    "EUR/m": Unit("once", "m"),
    "EUR/kW": Unit("once", "kW", "capacity_kw"),
    "EUR/(l/h)": Unit("once", "l/h", "flow_lh"),
}


def yearly_days(days: Iterable[MonthDay], period: Period) -> Iterator[Date]:
    """Yield the dates within a period on which some days of the year fall, in the order of the years."""
    for year in range(period.start.year, period.stop.year + 1):
        for month, day in days:
            date = _date(year, month, day)
            if date in period:
                yield date


@frozen
class TimeShare:
    """The share of a year or month that some days make up: the sum of the parts, over the divisor."""

    parts: tuple[tuple[int, int], ...]
    """Pairs of days billed and days that they are measured against."""
    divisor: int
    value: Fraction


@lru_cache(maxsize=8192)
def time_share(period: Period, unit: Unit, day_count: DayCount, year_starts: MonthDay = (1, 1)) -> TimeShare:
    """Return the share of a yearly or monthly price for days within one year, which begins on `year_starts`."""
    if unit.per == "month" or day_count == "months":
        parts = tuple((piece.days, last_day_of(month_of(piece.start)).day) for piece in period.by_months(1))
        divisor = 1 if unit.per == "month" else 12
    else:
        start = period.start
        year = start.year if (start.month, start.day) >= year_starts else start.year - 1
        whole = Period(_date(year, *year_starts), _date(year + 1, *year_starts))
        parts = ((period.days, 365 if day_count == "365" else whole.days),)
        divisor = 1
    return TimeShare(parts, divisor, sum((Fraction(*part) for part in parts), Fraction()) / divisor)
