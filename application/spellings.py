"""Reading one cell. Each function raises ValueError with the cause and the remedy."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Literal, TypeVar

from pendulum import Date

from waermekonto.domain.kernel.days import BERLIN, YEARS, as_day, day_at, day_before
from waermekonto.domain.kernel.messages import suggestion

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
_GROUPING_SPACE = re.compile(r"(?<=[0-9])[ '’](?=[0-9]{3}(?![0-9]))")
_DATE_AND_TIME = re.compile(
    r"(?:(?P<y>[0-9]{4})[-/](?P<m>[0-9]{1,2})[-/](?P<d>[0-9]{1,2})"
    r"|(?P<day>[0-9]{1,2})\. ?(?P<month>[0-9]{1,2})\. ?(?P<year>[0-9]{4}|[0-9]{2}))"
    r"(?:(?:T|,? )(?P<time>[0-9]{1,2}:[0-9]{2}.*?)(?: Uhr)?)?"
)


def tidy(text: str) -> str:
    """Trim a text, and turn each run of white space into one space."""
    if text.isascii() and text.isprintable() and " " not in text:
        return text
    return " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())


def text(cell: Cell) -> str:
    value = f"{cell:f}" if isinstance(cell, Decimal) else str(cell)
    if len(value) > _MOST_CHARACTERS:
        raise ValueError(f"the text is longer than {_MOST_CHARACTERS} characters. Shorten it.")
    if not value.isprintable() and any(unicodedata.category(sign) in ("Cc", "Cs") for sign in value):
        raise ValueError(f"{value!r} holds a control character. Remove it.")
    return value


def choice(cell: Cell, meanings: Mapping[str, T]) -> T:
    word = text(cell)
    for spelling, meaning in meanings.items():
        if spelling.casefold() == word.casefold():
            return meaning
    options = ", ".join(dict.fromkeys(map(str, meanings.values())))
    raise ValueError(f"{word!r} is not allowed.{suggestion(word, meanings)} Write one of: {options}.")


def bare_number(cell: str, signs: Iterable[str] = ()) -> str:
    """Strip a number of the spaces that group it, and of signs such as € that say nothing new."""
    if cell.isdigit():
        return cell
    for sign in signs:
        cell = cell.removesuffix(sign).removeprefix(sign)
    return _GROUPING_SPACE.sub("", cell.strip()).replace("−", "-")


def marks_that_fit(digits: str) -> list[DecimalMark]:
    return [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(digits)]


def deciding_mark(numbers: Iterable[str], usual: DecimalMark | None) -> DecimalMark | None:
    """Let the bare numbers that can be read in only one way decide.

    If none does, the format's usual mark counts, unless the other sign appears.
    """
    votes: Counter[DecimalMark] = Counter()
    other, in_doubt = "." if usual == "comma" else ",", False
    for digits in numbers:
        fitting = marks_that_fit(digits)
        if len(fitting) == 1:
            votes[fitting[0]] += 1
        elif fitting:
            in_doubt |= other in digits
    if votes:
        return votes.most_common(1)[0][0]
    return None if in_doubt else usual


def number(cell: Cell, mark: DecimalMark | None) -> Decimal:
    """Read a number. Without a decimal mark, only one that means the same under both is accepted."""
    if isinstance(cell, Decimal):
        if not cell.is_finite() or max(abs(cell.adjusted()), len(cell.as_tuple().digits)) > _MOST_DIGITS:
            raise ValueError(f"{cell} is not a number that can be billed. Correct it.")
        return Decimal(f"{cell:f}")
    digits = str(cell)
    if digits.isascii() and digits.isdigit() and len(digits) <= _MOST_DIGITS:
        return Decimal(digits)
    fitting = marks_that_fit(digits) if len(digits) <= _MOST_DIGITS else []
    if not fitting:
        raise ValueError(f"{digits[:50]!r} is not a number. Write digits, such as 1234,56 or 1234.56.")
    if mark and mark not in fitting:
        raise ValueError(
            f"{digits!r} has a decimal {fitting[0]}, but this file is read with a decimal {mark}. "
            "Use one convention in a file."
        )
    values = {_decimal(digits, each) for each in ([mark] if mark else fitting)}
    if len(values) > 1:
        raise ValueError(
            f"{digits!r} may mean {' or '.join(map(str, sorted(values)))}, and nothing in the file decides it. "
            "Import with --decimal comma or --decimal point."
        )
    return values.pop()


def _decimal(digits: str, mark: DecimalMark) -> Decimal:
    return Decimal(digits.replace(".", "").replace(",", ".") if mark == "comma" else digits.replace(",", ""))


def day(cell: Cell) -> Date:
    return _moment(cell)[0]


def last_day(cell: Cell) -> Date | None:
    """Read the end of something. Billing systems write the year 9999 for "no end"."""
    return None if re.search(r"^9999-12-31|^31\.12\.9999", str(cell)) else day(cell)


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
    except (ValueError, OverflowError):
        raise ValueError(f"{str(cell)[:50]!r} is not a date. Write 2024-12-31 or 31.12.2024.") from None
    if not isinstance(value, datetime):
        return as_day(value), None
    local = value.astimezone(BERLIN) if value.tzinfo else value
    return as_day(local.date()), local.time()


def _parse_moment(written: str) -> date | Decimal:
    if re.fullmatch("[0-9]{5}", written):
        return Decimal(written)
    if not (match := _DATE_AND_TIME.fullmatch(written)):
        return date.fromisoformat(written if re.fullmatch("[0-9]{8}", written) else "")
    year = int(match["y"] or match["year"])
    if len(match["year"] or "") == 2:
        year += 2000 if year < 70 else 1900
    its_day = date(year, int(match["m"] or match["month"]), int(match["d"] or match["day"]))
    clock = (match["time"] or "").replace(" UTC", "Z").replace(" ", "")
    if clock in ("", "24:00", "24:00:00"):
        return its_day
    return datetime.combine(its_day, time.fromisoformat(clock if clock[2] == ":" else f"0{clock}"))


def _from_excel(serial: Decimal) -> date:
    """A date in a cell that is formatted as a number: days since 1899-12-30, from 1970 to 2099."""
    if serial != int(serial) or not 25569 <= serial <= 73050:
        raise ValueError
    return day_at(_EXCEL_DAY_ZERO + int(serial))
