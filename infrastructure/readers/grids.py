"""A CSV file or a workbook as rows of cells."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from attrs import Factory, evolve, frozen

from waermekonto.application.spellings import Cell, tidy
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.error_cells import ERRORS, ErrorCells, with_errors_as_text
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.workbook_limits import MOST_CELLS, check_workbook

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_LAST_ROW = 1_048_576
_LAST_COLUMN = 16_384
_MOST_MARGIN = 10
"""Of the empty columns left of a sheet's first filled one. No layout depends on more."""
_PIECE = 256 * 1024
_LINE_END = re.compile(r"\r\n?|\n")

GridRow = tuple[int, list[Cell]]
"""A line number and its cells; an empty cell is an empty text."""


@frozen
class Grid:
    """One way to read a file: a sheet of a workbook, or a text with one delimiter."""

    rows: Iterator[GridRow]
    delimiter: str | None = None
    sheet: str | None = None
    errors: dict[int, ErrorCells] = Factory(dict)
    """By their position in a row, the cells of a sheet that hold an error. They are yielded as empty."""


def is_workbook(file: File) -> bool:
    """Tell whether a file begins as xlsx, ods and xls files do."""
    return file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def grids(file: File) -> list[Grid]:
    """Return each way to read a file: a workbook's sheets, or a text with each possible delimiter."""
    if is_workbook(file):
        return _sheets(file)
    text = file.text()
    hint = re.match(r'"?sep=([;,\t|])', text)
    return [Grid(_csv_rows(text, delimiter), delimiter) for delimiter in (hint[1] if hint else ";,\t|")]


def typed_cell(value: object) -> Cell:
    """Make a cell of a value that is not necessarily text."""
    if isinstance(value, Decimal | date):
        return value
    if isinstance(value, int) and not isinstance(value, bool):
        return Decimal(value)
    return "" if value is None else tidy(str(value))


def _lines(text: str) -> Iterator[str]:
    """Yield a text's lines with their ends. A stream of all of it would take four bytes for each character."""
    start = 0
    while start < len(text):
        line_end = _LINE_END.search(text, start + _PIECE)
        stop = line_end.end() if line_end else len(text)
        yield from io.StringIO(text[start:stop], newline="")
        start = stop


def _csv_rows(text: str, delimiter: str) -> Iterator[GridRow]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    line = 1
    try:
        for cells in reader:
            row: list[Cell] = list(map(tidy, cells))
            if any(row):
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise UnreadableError(Message("tables.unreadable-row", cause=error), line) from None


def _sheets(file: File) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    with_errors = None
    try:
        if file.content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
                check_workbook(archive)
                with_errors = with_errors_as_text(archive)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(with_errors or file.content))
        sheets = {name: workbook.get_sheet_by_name(name) for name in workbook.sheet_names}
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise UnreadableError(Message("files.unreadable-workbook", cause=error)) from None
    found = [Grid(_sheet_rows(sheet), sheet=name) for name, sheet in sheets.items()]
    if with_errors:
        return [evolve(grid, rows=_without_errors(grid.rows, grid.errors)) for grid in found]
    return found


def _without_errors(rows: Iterator[GridRow], errors: dict[int, ErrorCells]) -> Iterator[GridRow]:
    """Empty the cells that hold an error, and count them in `errors`."""
    for line, cells in rows:
        for position, cell in enumerate(cells):
            if isinstance(cell, str) and cell in ERRORS:
                errors.setdefault(position, ErrorCells(line, cell)).count += 1
                cells[position] = ""
        if any(cell != "" for cell in cells):
            yield line, cells


def _values(sheet: "CalamineSheet") -> Iterator[Sequence[object]]:
    try:
        yield from sheet.iter_rows()
    except BaseException as error:
        # The library panics at a date far outside the calendar. That error is no Exception, and cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise UnreadableError(Message("files.unreadable-workbook", cause=str(error))) from None


def _sheet_rows(sheet: "CalamineSheet") -> Iterator[GridRow]:
    if sheet.start is None:
        return
    # The library yields the empty rows above the first filled cell, but not the empty columns to its left.
    top, left = sheet.start
    if top >= _LAST_ROW or left >= _LAST_COLUMN:
        raise UnreadableError(Message("files.sheet-too-large", most=MOST_CELLS))
    margin: list[Cell] = [""] * min(left, _MOST_MARGIN)
    for line, values in enumerate(_values(sheet), start=1):
        if line > top and values.count("") < len(values):
            # A spreadsheet keeps 15 digits; what its binary number has beyond them was never typed.
            cells = [Decimal(f"{value:.15g}") if isinstance(value, float) else typed_cell(value) for value in values]
            if any(cell != "" for cell in cells):
                yield line, margin + cells
