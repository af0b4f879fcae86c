"""The parts of a classic GENESIS table: titles, column heads, row labels and the cells between them."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from attrs import frozen

from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.messages import say
from waermekonto.infrastructure.readers.downloads import labels
from waermekonto.infrastructure.readers.downloads.figures import FLAGS, is_number, is_sign
from waermekonto.infrastructure.readers.downloads.times import read_time
from waermekonto.infrastructure.readers.files import UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow

TABLE_LINE = re.compile(r"(?:GENESIS-)?Tab(?:elle|le): ?([0-9]{5})-[0-9A-Za-z]+")
_FOOTER = re.compile(r"_{5,}|©|\(C\)|Stand: |created: ")
LabelPath = tuple[str, ...]
"""The labels of a row or a column, from the outside in."""


@frozen
class Column:
    """A column of values, with the position of the column that holds their flags."""

    position: int
    path: LabelPath
    flag: int | None


@frozen
class Row:
    """A row of values, with its own labels and those that it inherits from above."""

    line: int
    path: LabelPath
    cells: Sequence[Cell]


@frozen
class Frame:
    """A classic table, taken apart."""

    titles: Sequence[str]
    columns: Sequence[Column]
    rows: Sequence[Row]
    complete: bool
    """Whether the table's end is marked."""


def frame_of(grid: Grid) -> Frame:
    """Take a classic table apart. Raises UnreadableError."""
    lines, complete = _above_footer(grid)
    start = next((n for n, (_, row) in enumerate(lines) if any(cell != "" for cell in row[1:])), None)
    if start is None:
        raise UnreadableError(say("downloads.no-columns"))
    titles = [str(row[0]) for _, row in lines[:start]]
    lines = lines[start:]
    width = _label_width(lines)
    height = next((n for n, (_, row) in enumerate(lines) if n and not _is_head(row, width)), len(lines))
    rows = _rows(lines[height:], width)
    return Frame(titles, _columns(lines[:height], rows, width), rows, complete)


def _above_footer(grid: Grid) -> tuple[list[GridRow], bool]:
    lines: list[GridRow] = []
    for line, row in grid.rows:
        if lines and _FOOTER.match(str(row[0])) and any(cell != "" for _, above in lines for cell in above[1:]):
            break
        lines.append((line, row))
    else:
        return lines, False
    second = None
    # Footnotes are free text, whose quotation marks need not pair up.
    with suppress(UnreadableError):
        second = next((n for n, row in grid.rows if TABLE_LINE.match(str(row[0])) or _has_number(row[2:])), None)
    if second:
        raise UnreadableError(say("downloads.more-after-table"), second)
    return lines, True


def _has_number(row: Iterable[Cell]) -> bool:
    return any(map(is_number, row))


def _cell(row: Sequence[Cell], position: int) -> Cell:
    return row[position] if position < len(row) else ""


def _label_width(lines: Sequence[GridRow]) -> int:
    """Return the position of the first column of values: it has a head, and numbers or signs below it."""
    line, head = lines[0]
    if read_time(head[0]) or labels.CODE.match(str(head[0])):
        raise UnreadableError(say("downloads.heads-missing"), line)
    for position, cell in enumerate(head):
        if position and cell != "":
            column = (_cell(row, position) for _, row in lines[1:])
            below = [entry for entry in column if is_number(entry) or is_sign(entry)]
            if below and not (str(cell).casefold() in ("jahr", "year") and all(map(read_time, below))):
                return position
    raise UnreadableError(say("downloads.no-values-below-heads"), line)


def _is_head(row: Sequence[Cell], width: int) -> bool:
    stub = [cell for cell in row[:width] if cell != ""]
    rest = [cell for cell in row[width:] if cell != ""]
    if not stub:
        return True
    # A workbook has captions in the corner above the row labels.
    is_caption = not any(read_time(cell) or labels.CODE.match(str(cell)) for cell in stub)
    return is_caption and bool(rest) and not any(is_number(cell) or is_sign(cell) for cell in rest)


class _Axis:
    """Fills in the outer labels, which are written only where they change."""

    def __init__(self) -> None:
        self._last: LabelPath = ()
        self._parts: list[str] = []

    def follow(self, cells: Sequence[Cell], line: int) -> LabelPath:
        """Return all labels of the next row or column, given those that are written in it."""
        own = tuple(map(str, cells))
        first = next((n for n, label in enumerate(own) if label), len(own))
        if first == len(own):
            return self._last
        kept = list(self._last[:first]) or [""] * first
        time = read_time(own[first])
        # A code belongs to the name beside it: a total without a code is not the row above again.
        if first and labels.CODE.fullmatch(kept[-1]) and not time and not labels.CODE.match(own[first]):
            kept[-1] = "" if labels.is_total(own[first]) or self._names_code(first) else kept[-1]
        self._last = (*kept, *own[first:])
        self._check_order(first, line)
        return self._last

    def _names_code(self, position: int) -> bool:
        return bool(self._last[position]) and not read_time(self._last[position])

    def _check_order(self, first: int, line: int) -> None:
        """Months that turn back under one year belong to a year whose label was lost."""
        for position, label in enumerate(self._last):
            if position >= first and (time := read_time(label)) and time.part and not time.year:
                outer_is_inherited = 0 < first == position
                self._parts = [*(self._parts[-2:] if outer_is_inherited else ()), time.part]
                if len(set(map(str.isdigit, self._parts))) == 1 and self._parts not in (
                    sorted(self._parts),
                    sorted(self._parts, reverse=True),
                ):
                    raise UnreadableError(say("downloads.out-of-order", label=label), line)


def _rows(lines: Sequence[GridRow], width: int) -> list[Row]:
    """Return the rows of values.

    A row without values is a heading for those below. A run of headings replaces as many of the innermost.
    """
    rows = []
    axis = _Axis()
    headings: list[LabelPath] = []
    new_headings: list[LabelPath] = []
    for (line, row), (_, below) in zip(lines, [*lines[1:], *lines[-1:]], strict=True):
        stub = [_cell(row, position) for position in range(width)]
        if not any(cell != "" for cell in row[width:]) and _is_heading(stub, below):
            new_headings.append(tuple(str(cell) for cell in stub if cell != ""))
            continue
        if new_headings:
            headings = [*headings[: -len(new_headings)], *new_headings]
            new_headings = []
            axis = _Axis()
        rows.append(Row(line, (*(label for path in headings for label in path), *axis.follow(stub, line)), row))
    return rows


def _is_heading(stub: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """A heading is one label, or a code and its name above rows of periods. Any other row merely has no values."""
    if any((time := read_time(cell)) and time.part for cell in stub):
        return False
    return sum(cell != "" for cell in stub) == 1 or bool(labels.CODE.fullmatch(str(stub[0])) and read_time(below[0]))


def _columns(heads: Sequence[GridRow], rows: Sequence[Row], width: int) -> list[Column]:
    columns: list[Column] = []
    axis = _Axis()
    for position in range(width, max((len(row.cells) for row in rows), default=0)):
        path = axis.follow([_cell(head, position) for _, head in heads], heads[-1][0])
        filled = [cell for row in rows if (cell := _cell(row.cells, position)) != ""]
        before = columns[-1] if columns and columns[-1].position == position - 1 else None
        if before and not _has_number(filled) and (path == before.path or set(filled) <= FLAGS):
            columns[-1] = Column(before.position, before.path, position)
        elif before and path == before.path and not any(_cell(head, position) != "" for _, head in heads):
            line = next(row.line for row in rows if is_number(_cell(row.cells, position)))
            raise UnreadableError(say("downloads.number-without-head", position=position + 1), line)
        elif filled:
            columns.append(Column(position, path, None))
    return columns
