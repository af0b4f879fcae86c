"""The CSV of the Bundesbank: a column a series, each perhaps with a column of flags."""

import re
from collections.abc import Iterator, Sequence

from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message, say
from waermekonto.infrastructure.readers.downloads import labels
from waermekonto.infrastructure.readers.downloads.figures import is_number
from waermekonto.infrastructure.readers.downloads.times import TimeLabel, read_time
from waermekonto.infrastructure.readers.downloads.values import Figure, Subject
from waermekonto.infrastructure.readers.files import UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow
from waermekonto.infrastructure.readers.tables import folded

_KEY = re.compile(r"BB[A-Z0-9]{2,5}\.[\w.-]+", re.IGNORECASE)
_UNIT = ("einheit", "unit", "basisjahr", "baseyear")
_MULTIPLIER = ("dimension", "unitmultiplier")
_TIME_FORMAT = ("formatderzeitangabe", "timeformatcode", "timeformat")
_FLAG_WORDS = {
    "kein wert|no value|nichts vorhanden|nothing exists": "...",
    "vorl.{1,2}ufig|provisional|preliminary": "p",
    "gesch.{1,2}tzt|estimate|prognose|forecast": "s",
}


def is_header(row: Sequence[Cell]) -> bool:
    """Whether a row is the one that names the Bundesbank's series."""
    keys = [str(cell) for cell in row[1:] if cell != ""]
    marked = row[0] == "" or any(key.upper().endswith("_FLAGS") for key in keys)
    return bool(keys) and marked and all(map(_KEY.fullmatch, keys))


def usual_mark(top: Sequence[GridRow]) -> DecimalMark:
    """Return the decimal mark that goes with the language of the rows above the data."""
    return "point" if any(folded(row[0]) in ("unit", "unitmultiplier", "lastupdate") for _, row in top) else "comma"


def figures(name: str, grid: Grid, faults: list[Fault], warnings: list[Message]) -> Iterator[Figure]:
    """Yield the cell of each series for each period, and note what is wrong with the table."""
    header = [str(cell).upper() for cell in next(row for _, row in grid.rows if is_header(row))]
    notes, data = _split(name, grid, header, faults)
    for position, key in enumerate(header):
        if not position or not key or key.endswith("_FLAGS"):
            continue
        described = {word: _text(row, position) for word, row in notes.items()}
        multiplier = _first(described, _MULTIPLIER)
        if multiplier.casefold() not in ("", "eins", "one", "0"):
            warnings.append(Place(name).about(Message("downloads.multiplier", series=key, multiplier=multiplier)))
        flags = header.index(f"{key}_FLAGS") if f"{key}_FLAGS" in header else None
        subject = Subject(None, (key,))
        base = _base_year(described)
        monthly = _is_monthly(key, _first(described, _TIME_FORMAT), [time for _, time, _ in data])
        for line, time, row in data:
            period = TimeLabel(time.year, time.part[:2]).period if monthly and time.part else time.period
            flag = _flag(_text(row, flags)) if flags else ""
            cell = row[position] if position < len(row) and flag != "..." else ""
            yield Figure(Place(name, line), subject, period, cell, flag, base)


def _split(
    name: str, grid: Grid, header: Sequence[str], faults: list[Fault]
) -> tuple[dict[str, list[Cell]], list[tuple[int, TimeLabel, list[Cell]]]]:
    """Tell the rows that describe the series from those with values."""
    notes: dict[str, list[Cell]] = {}
    data = []
    flags = [position for position, key in enumerate(header) if key.endswith("_FLAGS")]
    for line, row in grid.rows:
        time = read_time(row[0])
        if time and time.year:
            if any(cell != "" for cell in row[len(header) :]) or any(_text(row, n).isdigit() for n in flags):
                faults.append(fault_at(Place(name, line), say("downloads.cells-do-not-fit")))
            data.append((line, time, row))
        elif is_header(row):
            if [str(cell).upper() for cell in row] != header:
                raise UnreadableError(say("downloads.second-table"), line)
        elif str(row[0])[:1].isdigit() or (data and any(map(is_number, row[1:]))):
            faults.append(fault_at(Place(name, line), say("downloads.not-a-period", text=str(row[0])[:50])))
        else:
            notes.setdefault(folded(row[0]), row)
    return notes, data


def _text(row: Sequence[Cell], position: int) -> str:
    return str(row[position]) if position < len(row) else ""


def _first(described: dict[str, str], words: Sequence[str]) -> str:
    return next((described[word] for word in words if described.get(word)), "")


def _base_year(described: dict[str, str]) -> int | None:
    year = _first(described, ("basisjahr", "baseyear"))
    if re.fullmatch("[0-9]{4}", year):
        return int(year)
    # The row without a name is the title.
    return next((max(years) for word in (*_UNIT, "") if (years := labels.base_years(described.get(word, "")))), None)


def _is_monthly(key: str, time_format: str, times: Sequence[TimeLabel]) -> bool:
    """Whether the dates of a series stand for months: a spreadsheet makes the first day of each."""
    days = [time.part for time in times if time.part and "-" in time.part]
    frequency = key.split(".")[1]
    if not days or time_format == "P1D" or frequency in ("D", "B"):
        return False
    if time_format == "P1M" or frequency == "M":
        return True
    if len(days) == 1 and days[0].endswith("-01"):
        raise UnreadableError(say("downloads.day-or-month", series=key))
    return all(day.endswith("-01") for day in days)


def _flag(comment: str) -> str:
    """Return the Destatis flag that means the same. Other comments say nothing about a value's standing."""
    if comment in ("p", "s"):
        return comment
    return next((flag for words, flag in _FLAG_WORDS.items() if re.search(words, comment, re.IGNORECASE)), "")
