"""Reading one value as people and programs spell it: a text, a choice, a number or a day.

Each function raises ValueError with a message that gives the cause and the remedy. Numbers have one grammar, whose
modes are `number` for a table's cell, `program_number` and `argument_number` for a program, and `typed_number` for the
command line. What can be read in two ways is refused in all of them. Only `printed_number`, for a German page, decides.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Literal, TypeVar

from pendulum import Date

from waermekonto.application.spellings.dates import days_meant
from waermekonto.domain.kernel.days import BERLIN, YEARS, as_day, day_at, day_before
from waermekonto.domain.kernel.messages import Message, suggestion

Cell = str | Decimal | date | datetime
"""Text, or what a workbook or a program has typed."""
DecimalMark = Literal["comma", "point"]
T = TypeVar("T")

_MOST_CHARACTERS = 500
_MOST_DIGITS = 40
_EXCEL_DAY_ZERO = date(1899, 12, 30).toordinal()
_NUMBERS: dict[DecimalMark, re.Pattern[str]] = {
    "comma": re.compile(r"[+-]?([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]+)?(?<=[0-9])"),
    "point": re.compile(r"[+-]?([0-9]*|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]+)?(?<=[0-9])"),
}
_UNGROUPED = re.compile(r"-?[0-9]+([.,][0-9]+)?")
_GROUPED_BY_POINTS = re.compile(r"-?[0-9]{1,3}((\.[0-9]{3}){2,}|(\.[0-9]{3})+,[0-9]+)")
_GROUPING_SPACE = re.compile(r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))")
_DATE_AND_TIME = re.compile(r"(?P<day>.{5,40}?)(?:(?:T|,? | um )(?P<time>[0-9]{1,2}:[0-9]{2}.{0,30}?)(?: Uhr)?)?")
_NO_CENTS = re.compile(r"(?<=[0-9]),[-–—]{1,2}$")


class _SeveralDaysError(Exception):
    """A date can mean each of the days that are this error's arguments."""


def tidy(text: str) -> str:
    """Trim a text, and turn each run of white space into one space."""
    if text.isascii() and text.isprintable() and " " not in text:
        return text
    return " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())


def text(cell: Cell) -> str:
    """Read a text of limited length, without control characters."""
    if isinstance(cell, Decimal) and abs(cell.adjusted()) > _MOST_CHARACTERS:
        raise ValueError(Message("spellings.text-too-long", most=_MOST_CHARACTERS))
    value = f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    if len(value) > _MOST_CHARACTERS:
        raise ValueError(Message("spellings.text-too-long", most=_MOST_CHARACTERS))
    if not value.isprintable() and any(unicodedata.category(sign) in ("Cc", "Cs") for sign in value):
        raise ValueError(Message("spellings.control-character", text=value))
    return value


def choice(cell: Cell, meanings: Mapping[str, T]) -> T:
    """Return the meaning of a word, whatever its case. A German message offers each meaning's second spelling."""
    word = text(cell)
    for spelling, meaning in meanings.items():
        if spelling.casefold() == word.casefold():
            return meaning
    by_meaning: dict[str, list[str]] = {}
    for spelling, meaning in meanings.items():
        by_meaning.setdefault(str(meaning), []).append(spelling)
    german = [words[1] if len(words) > 1 else words[0] for words in by_meaning.values()]
    meant = suggestion(word, meanings)
    raise ValueError(Message("spellings.not-allowed", text=word, suggestion=meant, options=by_meaning, german=german))


def bare_number(cell: str, signs: Iterable[str] = ()) -> str:
    """Strip a number of the spaces that group it, and of signs such as € that say nothing new."""
    if cell.isdigit():
        return cell
    for sign in signs:
        if cell[-len(sign) :].lower() == sign.lower():
            cell = cell[: -len(sign)]
        cell = cell.removeprefix(sign)
    return _GROUPING_SPACE.sub("", _NO_CENTS.sub(",00", cell.strip())).replace("−", "-")


def marks_that_fit(digits: str) -> list[DecimalMark]:
    """Return the decimal marks under which a bare number can be read."""
    return [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(digits)]


def deciding_mark(numbers: Iterable[str], usual: DecimalMark | None) -> DecimalMark | None:
    """Return a file's decimal mark, as decided by those of its bare numbers that can be read in only one way.

    If none does, the format's usual mark counts, unless the other sign appears.
    """
    votes: Counter[DecimalMark] = Counter()
    other_sign = "." if usual == "comma" else ","
    in_doubt = False
    for digits in numbers:
        fitting = marks_that_fit(digits)
        if len(fitting) == 1:
            votes[fitting[0]] += 1
        elif fitting:
            in_doubt |= other_sign in digits
    if votes:
        return votes.most_common(1)[0][0]
    return None if in_doubt else usual


def number(cell: Cell, mark: DecimalMark | None) -> Decimal:
    """Read a table's number by its file's decimal mark. Without one, it must mean the same under both."""
    if isinstance(cell, Decimal):
        if not cell.is_finite() or max(abs(cell.adjusted()), len(cell.as_tuple().digits)) > _MOST_DIGITS:
            raise ValueError(Message("spellings.number-out-of-range", text=str(cell)[:50]))
        return Decimal(f"{cell:f}")
    digits = str(cell)
    if digits.isascii() and digits.isdigit() and len(digits) <= _MOST_DIGITS:
        return Decimal(digits)
    fitting = marks_that_fit(digits) if len(digits) <= _MOST_DIGITS else []
    if not fitting:
        raise ValueError(Message("spellings.not-a-number", text=digits[:50]))
    if mark and mark not in fitting:
        raise ValueError(
            Message("spellings.comma-among-points" if mark == "point" else "spellings.point-among-commas", text=digits)
        )
    values = {_decimal(digits, each) for each in ([mark] if mark else fitting)}
    if len(values) > 1:
        raise ValueError(Message("spellings.undecided-number", text=digits, lower=min(values), higher=max(values)))
    return values.pop()


def program_number(digits: str) -> Decimal:
    """Read a number in a program's row. It has a decimal point, and no comma."""
    if "," in digits:
        raise ValueError(Message("spellings.not-a-plain-number", text=digits[:50]))
    return number(digits, "point")


def argument_number(digits: str) -> Decimal:
    """Read a number that a program passes by itself. A comma may stand for the point, unless it might group digits."""
    if not _UNGROUPED.fullmatch(digits):
        raise ValueError(Message("spellings.not-an-ungrouped-number", text=digits))
    if "," in digits and "point" in marks_that_fit(digits):
        raise _two_ways(digits, whole=digits.replace(",", ""), fraction=digits.replace(",", "."))
    return program_number(digits.replace(",", "."))


def typed_number(text: str) -> Decimal:
    """Read a number as a German clerk types it, such as 1.234,5. A point that cannot group digits is a decimal one."""
    typed = tidy(text)
    digits = bare_number(typed)
    if "." in digits and len(marks_that_fit(digits)) > 1:
        raise _two_ways(typed, whole=digits.replace(".", ""), fraction=digits.replace(".", ","))
    if _UNGROUPED.fullmatch(typed):
        digits = digits.replace(".", ",")
    elif _GROUPED_BY_POINTS.fullmatch(digits):
        digits = digits.replace(".", "")
    try:
        return number(digits, "comma")
    except ValueError:
        raise ValueError(Message("spellings.not-a-typed-number", text=text[:50])) from None


def printed_number(text: str, signs: Iterable[str] = ()) -> Decimal:
    """Read a number as a German page prints it, so 1.200 is a whole one. One of the signs may stand beside it."""
    digits = bare_number(tidy(text), signs)
    return number(digits, "comma") if "comma" in marks_that_fit(digits) else typed_number(digits)


def _two_ways(written: str, *, whole: str, fraction: str) -> ValueError:
    return ValueError(Message("spellings.ambiguous-number", text=written, whole=whole, fraction=fraction))


def _decimal(digits: str, mark: DecimalMark) -> Decimal:
    return Decimal(digits.replace(".", "").replace(",", ".") if mark == "comma" else digits.replace(",", ""))


def day(cell: Cell) -> Date:
    """Read a day. Of a time stamp, that is its day in Berlin."""
    return _moment(cell)[0]


def last_day(cell: Cell) -> Date | None:
    """Read the end of something. Billing systems write the year 9999 for "no end"."""
    return (
        None
        if re.search(r"^9999[-/]12[-/]31|^31\W{1,2}(12|De[zc]\w*)\W{1,2}9999|^12/31/9999", str(cell))
        else day(cell)
    )


def reading_moment(cell: Cell) -> tuple[Date, time | None]:
    """Return a reading's day, and its time unless that is the day's end. 00:00 is the end of the day before."""
    its_day, its_time = _moment(cell)
    return (day_before(its_day), None) if its_time == time() else (its_day, its_time)


def _moment(cell: Cell) -> tuple[Date, time | None]:
    """Return the day in Berlin, and the time there if the cell has one."""
    try:
        value = _parse_moment(cell) if isinstance(cell, str) else cell
        if isinstance(value, Decimal):
            value = _from_excel(value)
        if value.year not in YEARS:
            raise ValueError
    except _SeveralDaysError as error:
        raise ValueError(Message("spellings.ambiguous-date", text=str(cell), days=error.args)) from None
    except (ValueError, OverflowError):
        raise ValueError(Message("spellings.not-a-date", text=str(cell)[:50])) from None
    if not isinstance(value, datetime):
        return as_day(value), None
    local = value.astimezone(BERLIN) if value.tzinfo else value
    return as_day(local.date()), local.time()


def _parse_moment(written: str) -> date | Decimal:
    if re.fullmatch("[0-9]{5}", written):
        return Decimal(written)
    if re.fullmatch("[0-9]{8}", written):
        return date.fromisoformat(written)
    match = _DATE_AND_TIME.fullmatch(written)
    days = days_meant(match["day"]) if match else []
    if not match or not days:
        raise ValueError
    if len(days) > 1:
        raise _SeveralDaysError(*map(as_day, days))
    clock = (match["time"] or "").replace(" UTC", "Z").replace(" ", "")
    if clock in ("", "24:00", "24:00:00"):
        return days[0]
    return datetime.combine(days[0], _time_of(clock))


def _time_of(clock: str) -> time:
    half = clock[-2:].upper()
    padded = clock if clock[2] == ":" else f"0{clock}"
    if half not in ("AM", "PM"):
        return time.fromisoformat(padded)
    shown = time.fromisoformat(padded[:-2])
    return shown.replace(hour=shown.hour % 12 + (12 if half == "PM" else 0))


def _from_excel(serial: Decimal) -> date:
    """Read a date in a cell that is formatted as a number: days since 1899-12-30, from 1970 to 2099."""
    if not serial.is_finite() or not 25569 <= serial <= 73050 or serial != int(serial):
        raise ValueError
    return day_at(_EXCEL_DAY_ZERO + int(serial))
