"""A CSV file or a workbook as rows of cells."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import reduce

from attrs import frozen

from waermekonto.application.spellings import Cell, tidy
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
    return file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def grids(file: File) -> list[Grid]:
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
        raise UnreadableError(f"the row cannot be read ({error}). Check its quotation marks.", line) from None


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
        raise UnreadableError(f"this is not a workbook that can be read ({error}). Save it as xlsx or CSV.") from None
    return [Grid(_sheet_rows(rows), sheet=name) for name, rows in sheets.items()]


def _check_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise UnreadableError(f"the file unpacks to more than {MOST_BYTES >> 20} MiB. Split it.")
    # One stray cell in a far corner makes the library lay out every empty cell before it.
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            columns = rows = 0
            for cell in _FILLED_CELL.finditer(archive.read(name)):
                rows = max(rows, int(cell[2]))
                columns = max(columns, reduce(lambda number, letter: 26 * number + letter - 64, cell[1], 0))
            if rows * columns > _MOST_CELLS:
                raise UnreadableError(
                    f"a sheet spans more than {_MOST_CELLS:,} cells. Delete what stands beside the table."
                )


def _sheet_rows(rows: Iterable[Iterable[object]]) -> Iterator[GridRow]:
    for line, values in enumerate(rows, start=1):
        # A spreadsheet keeps 15 digits; what its binary number has beyond them was never typed.
        cells = [Decimal(f"{value:.15g}") if isinstance(value, float) else typed_cell(value) for value in values]
        if any(cell != "" for cell in cells):
            yield line, cells
