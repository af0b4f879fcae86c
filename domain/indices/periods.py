"""The periods that index values are published for."""

import re
from datetime import date
from enum import IntEnum
from functools import lru_cache

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import YEARS, Month, as_day, first_day_of, last_day_of, month_label, month_of

_MONTH = "[0-9]{4}-(?:0[1-9]|1[0-2])"
_DAY = _MONTH + "-[0-9]{2}"


class Kind(IntEnum):
    """Where several values cover a month, the lowest kind counts."""

    MONTH = 1
    QUARTER = 2
    YEAR = 3
    IN_FORCE = 4
    QUOTE = 5
    STATED_MEAN = 6


@frozen
class IndexPeriod:
    kind: Kind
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
        raise ValueError(
            f"{text!r} is not a period. Write 2024-08, 2024-Q3, 2024, 2024-08-15 for a daily quote, "
            "2025-01-01.. for a value in force, or 2023-09..2024-08 for a stated mean."
        )
    if period.last is not None and period.last < period.first:
        raise ValueError(f"the period {text} ends before it begins. Swap its ends.")
    return period


def window_label(months: range) -> str:
    first, last = month_label(months[0]), month_label(months[-1])
    return first if first == last else f"{first}..{last}"


def _parse(text: str) -> IndexPeriod | None:
    if re.fullmatch(_MONTH, text):
        return _months(Kind.MONTH, _month(text), _month(text))
    if re.fullmatch("[0-9]{4}-Q[1-4]", text):
        first = int(text[:4]) * 12 + (int(text[-1]) - 1) * 3
        return _months(Kind.QUARTER, first, first + 2)
    if re.fullmatch("[0-9]{4}", text):
        return _months(Kind.YEAR, int(text) * 12, int(text) * 12 + 11)
    if re.fullmatch(_DAY, text):
        return IndexPeriod(Kind.QUOTE, _day(text), _day(text))
    if match := re.fullmatch(rf"({_DAY})\.\.({_DAY})?", text):
        return IndexPeriod(Kind.IN_FORCE, _day(match[1]), _day(match[2]) if match[2] else None)
    if match := re.fullmatch(rf"({_MONTH})\.\.({_MONTH})", text):
        return _months(Kind.STATED_MEAN, _month(match[1]), _month(match[2]))
    return None


def _months(kind: Kind, first: Month, last: Month) -> IndexPeriod:
    return IndexPeriod(kind, first_day_of(first), last_day_of(last))


def _month(text: str) -> Month:
    return int(text[:4]) * 12 + int(text[5:7]) - 1


def _day(text: str) -> Date:
    return as_day(date.fromisoformat(text))
