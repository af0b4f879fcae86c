"""The ways in which people and spreadsheets write a day, a month or a quarter."""

import re
from contextlib import suppress
from datetime import date

_MONTH_NAMES = (
    "januar january jänner jan jän",
    "februar february feb febr",
    "märz maerz march mär mrz mar",
    "april apr",
    "mai may",
    "juni june jun",
    "juli july jul",
    "august aug",
    "september sep sept",
    "oktober october okt oct",
    "november nov",
    "dezember december dez dec",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}
_YEAR = "(?P<year>[0-9]{4}|[0-9]{2})"
_DAY = "(?P<day>[0-9]{1,2})"
_MONTH = "(?P<month>[0-9]{1,2})"
_NAME = f"(?P<month>{'|'.join(_MONTHS)})"
_WEEKDAY = re.compile(r"^(?:mo|di|mi|do|fr|sa|so|tu|we|th|su)(?:[a-z]*(?:tag|day|woch)|[a-z]?\.?),? ")
_DAYS = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<year>[0-9]{{4}})[-/.]{_MONTH}[-/.]{_DAY}",
        rf"{_DAY}\. ?{_MONTH}\. ?{_YEAR}",
        rf"{_DAY}(?:\.|st|nd|rd|th)?[ /-]?{_NAME}[.,]?[ /-]?{_YEAR}",
        rf"{_NAME}\.? {_DAY}(?:st|nd|rd|th)?,? (?P<year>[0-9]{{4}})",
        # With slashes or dashes, countries differ in the order, so each order is tried.
        rf"{_DAY}[-/]{_MONTH}[-/]{_YEAR}",
        rf"{_MONTH}[-/]{_DAY}[-/]{_YEAR}",
    )
]
_SHORT_YEAR_FIRST = re.compile(rf"(?P<year>[0-9]{{2}})[-/]{_MONTH}[-/]{_DAY}")
_WHOLE_MONTHS = [
    re.compile(pattern)
    for pattern in (
        rf"{_MONTH}[./-](?P<year>[0-9]{{4}})",
        rf"(?P<year>[0-9]{{4}})[/-]{_MONTH}",
        rf"{_NAME}\.?[ /-]?{_YEAR}",
        rf"(?P<year>[0-9]{{4}})[ /-]{_NAME}",
    )
]
_QUARTERS = [
    re.compile(pattern)
    for pattern in (
        r"q(?P<quarter>[1-4])[ /-](?P<year>[0-9]{4})",
        r"(?P<quarter>[1-4])\. ?quartal (?P<year>[0-9]{4})",
        r"(?P<year>[0-9]{4})[ /-]?q(?P<quarter>[1-4])",
    )
]


def days_meant(written: str) -> list[date]:
    """Return every day that a text can mean: none, one, or for 01/02/2024 two."""
    bare = _WEEKDAY.sub("", written.lower())
    days = {day for pattern in _DAYS for day in _day_in(pattern.fullmatch(bare))}
    # Too few write 24-12-31 for it to be read, but enough for it not to be taken as 24 December 2031.
    return sorted(days.union(_day_in(_SHORT_YEAR_FIRST.fullmatch(bare)))) if days else []


def month_or_quarter(written: str) -> str | None:
    """Return `Aug 24` as 2024-08 and `3. Quartal 2024` as 2024-Q3, or None for what is neither."""
    for pattern in _WHOLE_MONTHS:
        if match := pattern.fullmatch(written.lower()):
            return f"{_year(match)}-{_month(match):02}"
    for pattern in _QUARTERS:
        if match := pattern.fullmatch(written.lower()):
            return f"{match['year']}-Q{match['quarter']}"
    return None


def _day_in(match: re.Match[str] | None) -> list[date]:
    if match:
        with suppress(ValueError):
            return [date(_year(match), _month(match), int(match["day"]))]
    return []


def _year(match: re.Match[str]) -> int:
    year = int(match["year"])
    if len(match["year"]) == 4:
        return year
    return year + (2000 if year < 70 else 1900)


def _month(match: re.Match[str]) -> int:
    return _MONTHS.get(match["month"]) or int(match["month"])
