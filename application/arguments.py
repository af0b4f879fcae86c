"""Checking the values of a request. Each function raises UsageError for one that makes no sense."""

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
from waermekonto.domain.kernel.messages import Message, message_of
from waermekonto.domain.settlement.scenario import SupposedValue

Day = date | str
Number = Decimal | int | str


class PathLike(Protocol):
    """A path, such as a `pathlib.Path`. Only the infrastructure opens one."""

    def __fspath__(self) -> str: ...


FileName = str | PathLike
T = TypeVar("T")


def _refusal(what: str | Message, cause: Message | ValueError) -> UsageError:
    """Return the error that names the parameter before the cause, and has the cause's code."""
    return UsageError(message_of(str(cause)).with_values(about=what))


def _shown(value: object) -> Message | str:
    return Message("arguments.quoted", text=value) if isinstance(value, str) else repr(value)


def day(value: Day, what: str | Message) -> Date:
    """Return the day that a date or a text names. `what` is the parameter's name, for the error."""
    if isinstance(value, datetime) or not isinstance(value, date | str):
        raise _refusal(what, Message("arguments.not-a-day", type=type(value).__name__))
    try:
        return spellings.day(value)
    except ValueError as error:
        raise _refusal(what, error) from None


def name(value: str, what: str) -> str:
    """Return a text that is not empty, tidied as a table's cell would be."""
    if not isinstance(value, str) or not value.strip():
        raise _refusal(what, Message("arguments.empty-text"))
    try:
        return spellings.text(spellings.tidy(unicodedata.normalize("NFC", value)))
    except ValueError as error:
        raise _refusal(what, error) from None


def optional_name(value: str | None, what: str) -> str | None:
    """Return a text as `name` does, or None."""
    return None if value is None else name(value, what)


def names(contracts: Sequence[str] | None) -> list[str] | None:
    """Return the names in a list, or None. A single text counts as a list of one."""
    if contracts is None:
        return None
    return [name(contract, "contract") for contract in ([contracts] if isinstance(contracts, str) else contracts)]


def one_of(value: T, options: Sequence[T], what: str) -> T:
    """Return a value that is among the options."""
    if value not in options:
        raise _refusal(what, Message("arguments.not-an-option", value=_shown(value), options=map(str, options)))
    return value


def period(first: Day | None, last: Day | None, year: int | None, quarter: str | None, *, due: bool) -> Period | None:
    """Return the period that exactly one of the arguments names; None stands for "what is due"."""
    if sum([first is not None or last is not None, year is not None, quarter is not None, due]) != 1:
        raise UsageError(Message("arguments.not-one-period"))
    if year is not None:
        if year not in YEARS:
            raise UsageError(Message("arguments.not-a-year", value=_shown(year)))
        return Period.of_months(year * 12, 12)
    if quarter is not None:
        match = re.fullmatch(r"([0-9]{4})-?Q([1-4])", str(quarter).upper())
        if not match or int(match[1]) not in YEARS:
            raise UsageError(Message("arguments.not-a-quarter", text=str(quarter)))
        return Period.of_months(int(match[1]) * 12 + (int(match[2]) - 1) * 3, 3)
    return None if due else days(first, last)


def days(first: Day | None, last: Day | None) -> Period:
    """Return the period from one day to another, both included."""
    if first is None or last is None:
        raise UsageError(Message("arguments.half-a-period"))
    start = day(first, Message("arguments.first-day"))
    end = day(last, Message("arguments.last-day"))
    if end < start:
        raise UsageError(Message("arguments.ends-before-start", first=start, last=end))
    return Period.inclusive(start, end)


def number(value: Decimal | int | str, what: str) -> Decimal:
    """Return an exact number. A float is refused, and so is a text such as "12,000" that can be read in two ways."""
    if isinstance(value, bool) or not isinstance(value, Decimal | int | str):
        raise _refusal(what, Message("arguments.not-exact", type=type(value).__name__))
    try:
        return spellings.argument_number(value) if isinstance(value, str) else spellings.number(Decimal(value), None)
    except ValueError as error:
        raise _refusal(what, error) from None


def supposed_value(key: str, value: Decimal | str) -> SupposedValue:
    """Return the index value that a simulation supposes. Its key is SERIES:PERIOD, or SERIES:PERIOD@BASE_YEAR."""
    what = Message("arguments.index-value")
    match = re.fullmatch(r"(.+):([^:@]+)(?:@([0-9]{4}))?", key)
    if not match:
        raise _refusal(what, Message("arguments.not-an-index-key", text=key))
    try:
        parse_period(match[2])
    except ValueError as error:
        raise _refusal(what, error) from None
    return SupposedValue(match[1], match[2], number(value, key), int(match[3]) if match[3] else None)


def seal(value: str | None) -> str | None:
    """Return a seal without the white space around it, or None."""
    if value is None:
        return None
    if not isinstance(value, str) or not re.fullmatch("[0-9]{1,18}:[0-9a-f]{64}", value.strip()):
        raise UsageError(Message("arguments.not-a-seal"))
    return value.strip()


def month(value: str) -> Period:
    """Return the month that a text such as 2025-01 names."""
    match = re.fullmatch("([0-9]{4})-(0[1-9]|1[0-2])", value) if isinstance(value, str) else None
    if not match or int(match[1]) not in YEARS:
        raise UsageError(Message("arguments.not-a-month", text=str(value)))
    return Period.of_months(int(match[1]) * 12 + int(match[2]) - 1, 1)
