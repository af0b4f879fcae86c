"""A CSV file or a workbook as rows of cells."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from attrs import frozen

from waermekonto.application.spellings import Cell, tidy
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import MOST_BYTES, File, UnreadableError

_MOST_CELLS = 25_000_000
_FILLED_CELL = re.compile(rb'\sr="([A-Z]{1,3})([0-9]{1,9})"[^<>]*(?<!/)>')

GridRow = tuple[int, list[Cell]]
"""A line number and its cells; an empty cell is an empty text."""


@frozen
class Grid:
    """One way to read a file: a sheet of a workbook, or a text with one delimiter."""

    rows: Iterator[GridRow]
    delimiter: str | None = None
    sheet: str | None = None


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


def _csv_rows(text: str, delimiter: str) -> Iterator[GridRow]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True
    )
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

    try:
        if file.content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
                _check_size(archive)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = {
            name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in workbook.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise UnreadableError(Message("files.unreadable-workbook", cause=error)) from None
    return [Grid(_sheet_rows(rows), sheet=name) for name, rows in sheets.items()]


def _check_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise UnreadableError(Message("files.workbook-too-large", mebibytes=MOST_BYTES >> 20))
    # One stray cell in a far corner makes the library lay out every empty cell before it.
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            rows = 0
            columns = 0
            for cell in _FILLED_CELL.finditer(archive.read(name)):
                rows = max(rows, int(cell[2]))
                columns = max(columns, _column_number(cell[1]))
            if rows * columns > _MOST_CELLS:
                raise UnreadableError(Message("files.sheet-too-large", most=_MOST_CELLS))


def _column_number(letters: bytes) -> int:
    """Return 1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _sheet_rows(rows: Iterable[Iterable[object]]) -> Iterator[GridRow]:
    for line, values in enumerate(rows, start=1):
        # A spreadsheet keeps 15 digits; what its binary number has beyond them was never typed.
        cells = [Decimal(f"{value:.15g}") if isinstance(value, float) else typed_cell(value) for value in values]
        if any(cell != "" for cell in cells):
            yield line, cells
