"""The words by which downloads name years, quarters, months and days."""

import re
from datetime import date
from functools import lru_cache

from attrs import frozen

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell
from waermekonto.domain.indices.periods import parse_period
from waermekonto.domain.kernel.messages import say

# März is also known with its umlaut spoilt by a wrong encoding.
_MONTHS = (
    "jan(uar|uary)?", "feb(ruar|ruary)?", "m[^ ]{0,3}rz|m[aä]r|march", "apr(il)?", "ma[iy]", "jun[ie]?", "jul[iy]?",
    "aug(ust)?", "sep(t|tember)?", "o[ck]t(ober)?", "nov(ember)?", "de[cz](ember)?",
)  # fmt: skip
_YEAR = "(?:19|20|21)[0-9]{2}"
_ORDINAL = r"(?:\.|st|nd|rd|th)? ?"
_QUARTER = re.compile(rf"([1-4]){_ORDINAL}(?:quartal|quarter|vierteljahr|vj)|(?:q|quart|quartal |quarter )([1-4])")
_HALF = re.compile(rf"([12]){_ORDINAL}(?:halbjahr|half[- ]?year|half)|(?:halbj|half[- ]?year )([12])")
_HALVES = {"H1": "{0}-01..{0}-06", "H2": "{0}-07..{0}-12"}
_FIRST_SHORT_YEAR = 48
"""The Bundesbank's series begin in 1948 at the earliest."""


@frozen
class TimeLabel:
    """A year, a part of a year, or both."""

    year: str | None = None
    part: str | None = None
    """Such as 08, Q3, H2 or 08-15."""

    @property
    def period(self) -> str:
        """The stored spelling. Raises ValueError."""
        if self.year is None:
            raise ValueError(say("downloads.no-year"))
        period = self.year if self.part is None else _HALVES.get(self.part, "{0}-" + self.part).format(self.year)
        parse_period(period)
        return period


@lru_cache(maxsize=4096)
def read_time(cell: Cell) -> TimeLabel | None:
    """Read a cell that names a time. Return None for any other."""
    word = str(cell).casefold()
    if match := re.fullmatch(rf"({_YEAR})(?:[.,]0+)?", word):
        return TimeLabel(match[1])
    if part := _part(word):
        return TimeLabel(part=part)
    if match := re.fullmatch(rf"({_YEAR})-(0[1-9]|1[0-2]|q[1-4])", word):
        return TimeLabel(match[1], match[2].upper())
    if match := re.fullmatch(rf"(0?[1-9]|1[0-2])[./]({_YEAR})", word):
        return TimeLabel(match[2], match[1].zfill(2))
    # Excel turns 2024-01 into a date, and saves that as "Jan 24".
    if (match := re.fullmatch(rf"(.+?)[ -]({_YEAR}|[0-9]{{2}})", word)) and (part := _part(match[1])):
        century = "" if len(match[2]) == 4 else "20" if int(match[2]) < _FIRST_SHORT_YEAR else "19"
        return TimeLabel(century + match[2], part)
    return _day(cell) if isinstance(cell, date) or re.match(r"[0-9]+[-./] ?[0-9]+[-./] ?[0-9]", word) else None


def _part(word: str) -> str | None:
    if match := re.fullmatch("monat(0[1-9]|1[0-2])", word):
        return match[1]
    for letter, pattern in (("Q", _QUARTER), ("H", _HALF)):
        if match := pattern.fullmatch(word):
            return letter + (match[1] or match[2])
    return next((f"{n:02}" for n, name in enumerate(_MONTHS, 1) if re.fullmatch(rf"({name})\.?", word)), None)


def _day(cell: Cell) -> TimeLabel | None:
    try:
        day = spellings.day(cell)
    except ValueError:
        return None
    return TimeLabel(str(day.year), f"{day.month:02}-{day.day:02}")
