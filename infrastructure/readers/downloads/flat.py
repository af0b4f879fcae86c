"""The flat CSV of GENESIS: one value a row in the new layout, one column a measure in the old."""

import re
from collections.abc import Iterator, Sequence

from attrs import frozen

from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import say
from waermekonto.infrastructure.readers.downloads import labels
from waermekonto.infrastructure.readers.downloads.times import TimeLabel, read_time
from waermekonto.infrastructure.readers.downloads.values import Figure, Subject
from waermekonto.infrastructure.readers.files import UnreadableError
from waermekonto.infrastructure.readers.grids import Grid
from waermekonto.infrastructure.readers.tables import folded

_TIME_VARIABLES = ("MONAT", "QUART", "QUARM", "HALBJ")
_OLD_WORDS = {"statistik": "statistics", "zeit": "time", "merkmal": "variable", "auspraegung": "variableattribute"}


@frozen
class _Measure:
    """The columns of a value and its flag."""

    position: int
    flag: int | None
    words: tuple[str, str, str] | None = None
    """Code, label and unit, where the header has them and not the row."""


def is_header(row: Sequence[Cell]) -> bool:
    """Whether a row is the header of a flat file, in either layout."""
    return {"statisticscode", "timecode"} <= set(map(_name, row))


def figures(name: str, grid: Grid, faults: list[Fault]) -> Iterator[Figure]:
    """Yield each cell that is no rate of change, and note the rows that cannot be read."""
    line, header = next(row for row in grid.rows if is_header(row[1]))
    layout = _Layout(header, line)
    for line, row in grid.rows:
        if row != header:
            try:
                yield from layout.figures(Place(name, line), row)
            except ValueError as error:
                faults.append(fault_at(Place(name, line), str(error)))


def _name(head: Cell) -> str:
    """Return the new layout's name for a column of either layout."""
    return re.sub("|".join(_OLD_WORDS), lambda match: _OLD_WORDS[match[0]], folded(head))


class _Layout:
    """Where a flat file's header puts each column."""

    def __init__(self, header: Sequence[Cell], line: int) -> None:
        names = [_name(head) for head in header]
        self._at = {name: position for position, name in enumerate(names)}
        self._width = len(header)
        self._groups = sorted({match[1] for name in names if (match := re.match("([0-9]+)variable", name))}, key=int)
        self._measures = _old_measures([str(head) for head in header])
        needed = ["statistics_code", "time"]
        needed += [f"{n}_variable_{end}" for n in self._groups for end in ("code", "attribute_code", "attribute_label")]
        if not self._measures:
            needed += ["value", "value_unit", "value_variable_code", "value_variable_label"]
        for column in needed:
            count = names.count(folded(column))
            if count != 1:
                raise UnreadableError(
                    say("downloads.column-doubled" if count else "downloads.column-missing", name=column), line
                )
        self._measures = self._measures or [_Measure(self._at["value"], self._at.get("valueq"))]
        self._least = 1 + max(*(self._at[folded(column)] for column in needed), *(m.position for m in self._measures))

    def figures(self, place: Place, row: Sequence[Cell]) -> Iterator[Figure]:
        if len(row) < self._least or any(cell != "" for cell in row[self._width :]):
            raise ValueError(say("downloads.row-width", cells=len(row), header=self._width))
        position = self._position(row)
        if position is None:
            return
        period, keys = position
        statistic = re.sub(r"[.,]0+$", "", self._text(row, "statisticscode"))
        for measure in self._measures:
            code, label, unit = measure.words or (
                self._text(row, "valuevariablecode"),
                self._text(row, "valuevariablelabel"),
                self._text(row, "valueunit"),
            )
            if labels.is_rate(unit) or labels.is_rate(label):
                continue
            base = max(labels.base_years(unit) or labels.base_years(label), default=None)
            subject = Subject(statistic, keys, (code,) if base or not unit else (code, unit))
            flag = str(row[measure.flag]) if measure.flag is not None and measure.flag < len(row) else ""
            yield Figure(place, subject, period, row[measure.position], flag, base)

    def _text(self, row: Sequence[Cell], name: str) -> str:
        return str(row[self._at[name]])

    def _position(self, row: Sequence[Cell]) -> tuple[str, tuple[str, ...]] | None:
        """Return a row's period and keys, or None if it holds rates of change."""
        time = read_time(row[self._at["time"]])
        if time is None:
            raise ValueError(say("downloads.not-a-year", text=self._text(row, "time")[:50]))
        keys = []
        for group in self._groups:
            variable, code, label = (
                self._text(row, f"{group}variable{end}") for end in ("code", "attributecode", "attributelabel")
            )
            if variable.startswith(_TIME_VARIABLES) or re.fullmatch("MONAT[0-9]{2}|QUART[1-4]", code):
                time = _narrowed(time, code, label)
            elif labels.is_rate(label) and not labels.CODE.match(code):
                return None
            elif code and not labels.is_germany(code):
                # A spreadsheet drops the zero of a state's number.
                keys.append(code.zfill(2) if code.isdigit() else code)
            elif not code and label and not labels.is_total(label) and not labels.is_germany(label):
                keys.append(label)
        return time.period, tuple(keys)


def _narrowed(year: TimeLabel, code: str, label: str) -> TimeLabel:
    if labels.is_total(label):
        return year
    part = read_time(code) or read_time(label)
    if part is None or part.year or year.part:
        raise ValueError(say("downloads.not-a-part-of-year", text=(code or label)[:50]))
    return TimeLabel(year.year, part.part)


def _old_measures(header: Sequence[str]) -> list[_Measure]:
    """Return the measures of the old layout.

    A value is headed CODE__Label__unit and its flag CODE__Label__q; a rate of change is Label__CH0004.
    """
    flags = {head[:-3].casefold(): position for position, head in enumerate(header) if head.casefold().endswith("__q")}
    measures = []
    for position, head in enumerate(header):
        if "__" in head and not head.casefold().endswith("__q"):
            stem, _, unit = head.rpartition("__")
            code, _, label = stem.partition("__")
            flag = flags.get(head.casefold(), flags.get(stem.casefold()))
            measures.append(_Measure(position, flag, (code.upper(), label.replace("_", " "), unit.replace("_", " "))))
    return measures
