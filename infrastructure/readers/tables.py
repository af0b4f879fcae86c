"""A table and its columns, and finding its header in a file."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from attrs import Factory, frozen

from waermekonto.application.ports.readers import Rows
from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel import messages
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.error_cells import ErrorCells
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow, grids, typed_cell
from waermekonto.infrastructure.readers.table_rows import TableRows

_MOST_TITLE_ROWS = 30
_MOST_COLUMNS = 1000
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "³": "3", "²": "2"})


@frozen
class Column:
    """A column that a kind of table may have, and how its cells are read."""

    name: str
    read: Callable[[Any], Any]
    """Takes a Decimal if the column is numeric, else the cell."""
    synonyms: str
    """Other headers that mean the same, separated by commas. German messages use the first."""
    required: bool = False
    numeric: bool = False
    signs: tuple[str, ...] = ()
    """What may stand beside a number, such as €."""
    units: tuple[str, ...] = ()
    """What may follow in the header or the cell, as in "Zählerstand (MWh)", and then fills `unit_column`."""
    unit_column: str = ""
    may_be_unread: bool = False
    """Whether a file's row that leaves this column empty is a meter that was not read, and so no fault."""

    @property
    def german_header(self) -> str:
        """What a German message calls this column if the file lacks it."""
        return self.synonyms.partition(",")[0]

    @property
    def headers(self) -> list[str]:
        """Every header that means this column."""
        return [self.name, *filter(None, map(str.strip, self.synonyms.split(",")))]

    def as_message(self) -> Message:
        """Return this column as a value of a message."""
        return messages.column(self.name)


@frozen
class Table:
    """A header and the rows below it, whose cells are not read yet."""

    name: str
    header: GridRow
    rows: TableRows
    delimiter: str | None = None
    from_program: bool = False
    """Then a number has a decimal point and no thousands marks, whatever the other rows look like."""
    errors: Mapping[int, ErrorCells] = Factory(dict)
    """As in a `Grid`."""


@frozen
class _Candidate:
    """The row that is most like a header in one way of reading a file."""

    grid: Grid
    columns_named: int
    header: GridRow
    rows_below: list[GridRow]
    """Those that the search has already taken from the grid."""
    error: UnreadableError | None
    """What ended the search early."""


def folded(header: Cell) -> str:
    """Return a header without what may differ between its spellings: case, umlauts, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(header).casefold().translate(_UMLAUTS))


def cell_at(row: Sequence[Cell], position: int) -> Cell:
    """Return a row's cell. A row may end before its empty cells."""
    return row[position] if position < len(row) else ""


def columns_by_header(columns: Sequence[Column], mapped: Mapping[str, str]) -> dict[str, Column]:
    """Return the column that each folded header means. What the user has mapped comes before our own headers."""
    words = ((word, column) for column in columns for word in column.headers)
    known = {folded(word + unit): column for word, column in words for unit in ("", *column.units)}
    by_name = {column.name: column for column in columns}
    for header, name in mapped.items():
        if name:
            known[folded(header)] = by_name[name]
        else:
            known.pop(folded(header), None)
    return known


def table_in(file: File, columns: Sequence[Column], mapped: Mapping[str, str]) -> Table:
    """Return a file's table. Its header is the row that names the most columns; what stands above it is a title."""
    known = columns_by_header(columns, mapped)
    required = [column for column in columns if column.required]
    candidates = list(filter(None, (_candidate(grid, known) for grid in grids(file))))
    if not candidates:
        raise UnreadableError(Message("tables.no-header", columns=required), 1)
    best = max(candidates, key=lambda candidate: candidate.columns_named)
    enough = min(best.columns_named, max(len(required), 2))
    sheets = [each.grid.sheet for each in candidates if each.grid.sheet and each.columns_named >= enough]
    if len(sheets) > 1:
        raise UnreadableError(Message("tables.several-sheets", sheets=sheets))
    if best.error:
        raise best.error
    line, header = best.header
    if len(header) - header.count("") > _MOST_COLUMNS:
        raise UnreadableError(Message("tables.too-many-columns", most=_MOST_COLUMNS), line)
    rows = TableRows(chain(best.rows_below, best.grid.rows))
    return Table(file.name, best.header, rows, best.grid.delimiter, errors=best.grid.errors)


def _candidate(grid: Grid, known: Mapping[str, Column]) -> _Candidate | None:
    top: list[GridRow] = []
    unreadable = None
    try:
        top.extend(islice(grid.rows, _MOST_TITLE_ROWS))
    except UnreadableError as error:
        unreadable = error
    counts = [len({known[key].name for key in map(folded, set(row)) if key in known}) for _, row in top]
    if not any(counts):
        return None
    position = counts.index(max(counts))
    return _Candidate(grid, counts[position], top[position], top[position + 1 :], unreadable)


def table_of(name: str, rows: Rows) -> Table:
    """Make a table of a program's rows, which count from 1. A row by itself has no number."""
    given = [rows] if isinstance(rows, Mapping) else list(rows)
    headers = list(dict.fromkeys(key for row in given for key in row))
    body = []
    for line, row in enumerate(given, start=0 if isinstance(rows, Mapping) else 1):
        floats = [key for key, value in row.items() if isinstance(value, float)]
        if floats:
            raise UnreadableError(Message("tables.float", header=str(floats[0])), line or None)
        body.append((line, [typed_cell(row.get(key)) for key in headers]))
    return Table(name, (1, list(headers)), TableRows(body), ",", from_program=True)
