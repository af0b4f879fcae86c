"""The headers of a file that mean no column, and the columns that have no header."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from waermekonto.application.ports.readers import Source, UnmatchedColumns
from waermekonto.application.spellings import Cell
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.files import File, UnreadableError, load_files
from waermekonto.infrastructure.readers.grids import GridRow, grids
from waermekonto.infrastructure.readers.tables import Column, columns_by_header, folded, table_in

_ROWS_TRIED = 10
_MOST_HEADERS = 100


def unmatched_columns(source: Source, columns: Sequence[Column]) -> UnmatchedColumns:
    """Compare a file's headers with some columns. A file that cannot be read has no headers."""
    known = columns_by_header(columns, {})
    headers = {folded(cell): str(cell) for cell in _headers(source, columns) if folded(cell)}
    present = {known[key].name for key in headers if key in known}
    absent = [column for column in columns if column.name not in present]
    return UnmatchedColumns(
        headers=[header for key, header in headers.items() if key not in known][:_MOST_HEADERS],
        columns={column.name: column.german_header or column.name for column in absent},
        required=[column.name for column in absent if column.required],
    )


def _headers(source: Source, columns: Sequence[Column]) -> Iterator[Cell]:
    with suppress(UnreadableError):
        for file in load_files([source], []):
            for member in unpacked(file):
                yield from _header_row(member, columns)


def _header_row(file: File, columns: Sequence[Column]) -> Sequence[Cell]:
    try:
        return table_in(file, columns, {}).header[1]
    except UnreadableError:
        # No row names a column. A title above the header is narrower than it.
        rows = (row for grid in grids(file) for row in _first_rows(grid.rows))
        return max(rows, key=lambda row: len(row) - row.count(""), default=[])


def _first_rows(rows: Iterator[GridRow]) -> Iterator[Sequence[Cell]]:
    with suppress(UnreadableError):
        yield from (row for _, row in islice(rows, _ROWS_TRIED))
