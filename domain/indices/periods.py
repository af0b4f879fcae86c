"""The periods that index values are published for."""

import re
from datetime import date
from enum import IntEnum
from functools import lru_cache

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import YEARS, Month, as_day, first_day_of, last_day_of, month_label, month_of
from waermekonto.domain.kernel.messages import Message

_MONTH = "[0-9]{4}-(?:0[1-9]|1[0-2])"
_DAY = _MONTH + "-[0-9]{2}"


class PeriodKind(IntEnum):
    """What an index value is published for. Where several values cover a month, the lowest kind counts."""

    MONTH = 1
    QUARTER = 2
    YEAR = 3
    IN_FORCE = 4
    QUOTE = 5
    STATED_MEAN = 6


@frozen
class IndexPeriod:
    """The days that an index value is published for."""

    kind: PeriodKind
    first: Date
    last: Date | None
    """None while a value stays in force."""

    @property
    def months(self) -> range:
        """The months touched; for a value that stays in force, its first."""
        return range(month_of(self.first), month_of(self.last or self.first) + 1)


@lru_cache(maxsize=65536)
def parse_period(text: str) -> IndexPeriod:
    """Read a period in its stored spelling. Raises ValueError."""
    try:
        period = _parse(text)
    except ValueError:
        period = None
    if period is None or period.first.year not in YEARS:
        raise ValueError(Message("indices.not-a-period", text=text))
    if period.last is not None and period.last < period.first:
        raise ValueError(Message("indices.period-reversed", period=text))
    return period


def window_label(months: range) -> str:
    """Write a window of months as 2023-09..2024-08, or a single month as 2024-08."""
    first = month_label(months[0])
    last = month_label(months[-1])
    return first if first == last else f"{first}..{last}"


def _parse(text: str) -> IndexPeriod | None:
    if re.fullmatch(_MONTH, text):
        return _months(PeriodKind.MONTH, _month(text), _month(text))
    if re.fullmatch("[0-9]{4}-Q[1-4]", text):
        first = int(text[:4]) * 12 + (int(text[-1]) - 1) * 3
        return _months(PeriodKind.QUARTER, first, first + 2)
    if re.fullmatch("[0-9]{4}", text):
        return _months(PeriodKind.YEAR, int(text) * 12, int(text) * 12 + 11)
    if re.fullmatch(_DAY, text):
        return IndexPeriod(PeriodKind.QUOTE, _day(text), _day(text))
    if match := re.fullmatch(rf"({_DAY})\.\.({_DAY})?", text):
        return IndexPeriod(PeriodKind.IN_FORCE, _day(match[1]), _day(match[2]) if match[2] else None)
    if match := re.fullmatch(rf"({_MONTH})\.\.({_MONTH})", text):
        return _months(PeriodKind.STATED_MEAN, _month(match[1]), _month(match[2]))
    return None


def _months(kind: PeriodKind, first: Month, last: Month) -> IndexPeriod:
    return IndexPeriod(kind, first_day_of(first), last_day_of(last))


def _month(text: str) -> Month:
    return int(text[:4]) * 12 + int(text[5:7]) - 1


def _day(text: str) -> Date:
    return as_day(date.fromisoformat(text))
