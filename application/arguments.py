"""Checking the values of a request."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Protocol, TypeVar

from pendulum import Date

from waermekonto.application import spellings
from waermekonto.domain.indices.periods import parse_period
from waermekonto.domain.kernel.days import YEARS, Period
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.settlement.scenario import SupposedValue

Day = date | str
Number = Decimal | int | str


class PathLike(Protocol):
    """A path, such as a `pathlib.Path`. Only the infrastructure opens one."""

    def __fspath__(self) -> str: ...


FileName = str | PathLike
T = TypeVar("T")


def day(value: Day, what: str) -> Date:
    if isinstance(value, datetime) or not isinstance(value, date | str):
        raise UsageError(f"{what}: pass a date or an ISO string, not {type(value).__name__}.")
    try:
        return spellings.day(value)
    except ValueError as error:
        raise UsageError(f"{what}: {error}") from None


def name(value: str, what: str) -> str:
    try:
        if not isinstance(value, str) or not value.strip():
            raise ValueError("this must be a text that is not empty.")
        return spellings.text(spellings.tidy(unicodedata.normalize("NFC", value)))
    except ValueError as error:
        raise UsageError(f"{what}: {error}") from None


def optional_name(value: str | None, what: str) -> str | None:
    return None if value is None else name(value, what)


def names(contracts: Sequence[str] | None) -> list[str] | None:
    if contracts is None:
        return None
    return [name(contract, "contract") for contract in ([contracts] if isinstance(contracts, str) else contracts)]


def one_of(value: T, options: Sequence[T], what: str) -> T:
    if value not in options:
        raise UsageError(f"{what}: {value!r} is not one of {', '.join(map(str, options))}.")
    return value


def period(first: Day | None, last: Day | None, year: int | None, quarter: str | None, *, due: bool) -> Period | None:
    """Return the period that exactly one of the arguments names; None stands for "what is due"."""
    if sum([first is not None or last is not None, year is not None, quarter is not None, due]) != 1:
        raise UsageError("Name the period in exactly one way: --from and --to, --year, --quarter or --due.")
    if year is not None:
        if year not in YEARS:
            raise UsageError(f"{year!r} is not a year. Write one such as 2024.")
        return Period.of_months(year * 12, 12)
    if quarter is not None:
        match = re.fullmatch(r"([0-9]{4})-?Q([1-4])", quarter.upper())
        if not match or int(match[1]) not in YEARS:
            raise UsageError(f"{quarter!r} is not a quarter. Write one such as 2024-Q1.")
        return Period.of_months(int(match[1]) * 12 + (int(match[2]) - 1) * 3, 3)
    return None if due else days(first, last)


def days(first: Day | None, last: Day | None) -> Period:
    if first is None or last is None:
        raise UsageError("A period needs both its first day (--from) and its last (--to).")
    start, end = day(first, "first day"), day(last, "last day")
    if end < start:
        raise UsageError(f"The period ends ({end}) before it begins ({start}). Swap the two days.")
    return Period.inclusive(start, end)


def number(value: Decimal | int | str, what: str) -> Decimal:
    try:
        if isinstance(value, bool) or not isinstance(value, Decimal | int | str):
            raise ValueError(f"pass a Decimal or a string, not {type(value).__name__}.")
        if not isinstance(value, str):
            return spellings.number(Decimal(value), None)
        if not re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", value):
            raise ValueError(f"{value!r} is not a number. Write 1234.5, without thousands marks.")
        return spellings.number(value.replace(",", "."), "point")
    except ValueError as error:
        raise UsageError(f"{what}: {error}") from None


def supposed_value(key: str, value: Decimal | str) -> SupposedValue:
    match = re.fullmatch(r"(.+):([^:@]+)(?:@([0-9]{4}))?", key)
    try:
        if not match:
            raise ValueError(f"{key!r} names no value. Write SERIES:PERIOD, such as GP-X008:2024-06.")
        parse_period(match[2])
    except ValueError as error:
        raise UsageError(f"index value: {error}") from None
    return SupposedValue(match[1], match[2], number(value, key), int(match[3]) if match[3] else None)


def seal(value: str | None) -> str | None:
    if value is not None and not re.fullmatch("[0-9]{1,18}:[0-9a-f]{64}", value.strip()):
        raise UsageError("This is not a seal. Pass it whole, as `seal` printed it.")
    return value and value.strip()


def month(value: str) -> Period:
    match = re.fullmatch("([0-9]{4})-(0[1-9]|1[0-2])", value)
    if not match or int(match[1]) not in YEARS:
        raise UsageError(f"{value!r} is not a month. Write one such as 2025-01.")
    return Period.of_months(int(match[1]) * 12 + int(match[2]) - 1, 1)
