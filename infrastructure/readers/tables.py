"""Finding a table's header, and reading its rows by column."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from attrs import define, frozen

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow, grids, typed_cell
from waermekonto.infrastructure.readers.options import Options

Rows = Iterable[Mapping[str, object]] | Mapping[str, object]
_MOST_TITLE_ROWS = 30
_MOST_CELLS_CACHED = 200_000
_USUAL_MARKS: dict[str | None, DecimalMark] = {",": "point", ";": "comma"}
"""Programs that separate cells with commas write decimal points, and those that use semicolons, commas."""
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "³": "3", "²": "2"})


@frozen
class Column:
    name: str
    read: Callable[[Any], Any]
    """Takes a Decimal if the column is numeric, else the cell."""
    synonyms: str = ""
    """Other headers that mean the same, separated by commas."""
    required: bool = False
    numeric: bool = False
    signs: tuple[str, ...] = ()
    """What may stand beside a number, such as €."""
    units: tuple[str, ...] = ()
    """What may follow in the header, as in "Zählerstand (MWh)", and then fills `unit_column`."""
    unit_column: str = ""


@define
class Record:
    """A row whose cells could all be read. It has None for an empty cell, and no key for an absent column."""

    place: Place
    values: dict[str, Any]


@frozen
class Table:
    name: str
    header: GridRow
    rows: deque[GridRow]
    """Reading them uses them up, so that a big file is not held twice."""
    delimiter: str | None = None
    from_program: bool = False
    """Then a number has a decimal point and no thousands marks, whatever the other rows look like."""


def folded(header: Cell) -> str:
    return re.sub(r"[\W_]", "", str(header).casefold().translate(_UMLAUTS))


def _by_header(columns: Sequence[Column], mapped: Mapping[str, str]) -> dict[str, Column]:
    words = ((word, column) for column in columns for word in (column.name, *column.synonyms.split(",")) if word)
    known = {folded(word + unit): column for word, column in words for unit in ("", *column.units)}
    by_name = {column.name: column for column in columns}
    for header, name in mapped.items():
        known.pop(folded(header), None)
        known |= {folded(header): by_name[name]} if name else {}
    return known


def table_in(file: File, columns: Sequence[Column], mapped: Mapping[str, str]) -> Table:
    """Find the row that names the most columns; whatever stands above it is a title."""
    known = _by_header(columns, mapped)
    candidates: list[tuple[int, Grid, list[GridRow], int, UnreadableError | None]] = []
    for grid in grids(file):
        top: list[GridRow] = []
        trouble = None
        try:
            top.extend(islice(grid.rows, _MOST_TITLE_ROWS))
        except UnreadableError as error:
            trouble = error
        scores = [len({known[key].name for cell in row if (key := folded(cell)) in known}) for _, row in top]
        if any(scores):
            candidates.append((max(scores), grid, top, scores.index(max(scores)), trouble))
    if not candidates:
        wanted = ", ".join(column.name for column in columns if column.required)
        raise UnreadableError(
            f"no header was found. The table needs a row that names its columns: {wanted}. Use --map for other names.",
            1,
        )
    best, grid, top, position, trouble = max(candidates, key=lambda candidate: candidate[0])
    needed = sum(column.required for column in columns)
    if len(sheets := [g.sheet for score, g, *_ in candidates if g.sheet and score >= min(best, max(needed, 2))]) > 1:
        raise UnreadableError(f"the sheets {', '.join(sheets)} each hold such a table. Save each as a file of its own.")
    if trouble:
        raise trouble
    return Table(file.name, top[position], deque(chain(top[position + 1 :], grid.rows)), grid.delimiter)


def table_of(name: str, rows: Rows) -> Table:
    """Make a table of a program's rows, which count from 1. A row by itself has no number."""
    given = [rows] if isinstance(rows, Mapping) else list(rows)
    headers = list(dict.fromkeys(key for row in given for key in row))
    body = []
    for line, row in enumerate(given, start=0 if isinstance(rows, Mapping) else 1):
        if floats := [key for key, value in row.items() if isinstance(value, float)]:
            raise UnreadableError(
                f"{floats[0]} is a float, which is not exact. Pass a Decimal or a string.", line or None
            )
        body.append((line, [typed_cell(row.get(key)) for key in headers]))
    return Table(name, (1, list(headers)), deque(body), ",", from_program=True)


def records(
    table: Table, columns: Sequence[Column], options: Options, faults: list[Fault], warnings: list[str]
) -> Iterator[Record]:
    """Yield the rows that can be read, and add a fault for each cell that cannot."""
    faults_before = len(faults)
    fill = {"series": options.series, **options.fill} if options.series else dict(options.fill)
    layout = _layout(table, columns, options.headers, fill, faults, warnings)
    filled = _filled(table, columns, layout, fill, faults)
    if len(faults) > faults_before:
        return
    mark = "point" if table.from_program else options.decimal or _decimal_mark(table, layout)
    header = table.header[1]
    width = max(position for position, cell in enumerate(header) if cell != "") + 1
    # Most cells repeat one above them: a date, an amount, a contract's number.
    readers = [
        (at, column.name, _cached_reader(column, mark, plain=table.from_program)) for at, column in layout.items()
    ]
    while table.rows:
        line, row = table.rows.popleft()
        place, values = Place(table.name, line or None), {}
        problems = []
        if row == header:
            continue
        if len(row) > width and any(cell != "" for cell in row[width:]):
            problems.append(
                f"the row has {len(row)} cells, and a value stands under no header. "
                f"Put quotation marks around a value that holds {table.delimiter or ','!r}, or name the column."
            )
        for position, name, read in () if problems else readers:
            try:
                values[name] = read(row[position] if position < len(row) else "")
            except ValueError as error:
                problems.append(f"{name}: {error}")
        if problems:
            faults += (fault_at(place, problem) for problem in problems)
            continue
        for name, value in filled.items():
            if values.get(name) is None:
                values[name] = value
        yield Record(place, values)


def _cached_reader(column: Column, mark: DecimalMark | None, *, plain: bool) -> Callable[[Cell], Any]:
    """Only texts are cached: 1.0 and 1.00 are equal as numbers, but are printed differently."""
    known: dict[str, Any] = {}

    def read(cell: Cell) -> Any:
        if not isinstance(cell, str):
            return _value(cell, column, mark)
        if cell in known:
            return known[cell]
        if plain and column.numeric and "," in cell:
            raise ValueError(f"{cell[:50]!r} is not a plain number. Write 1234.5, without thousands marks.")
        value = _value(cell, column, mark)
        if len(known) < _MOST_CELLS_CACHED:
            known[cell] = value
        return value

    return read


def _filled(
    table: Table, columns: Sequence[Column], layout: Mapping[int, Column], fill: Mapping[str, str], faults: list[Fault]
) -> dict[str, Any]:
    """Return what the options and the header say for every row whose own cell is empty."""
    said = dict(fill)
    for position, column in layout.items():
        for unit in column.units:
            if folded(table.header[1][position]).endswith(folded(unit)):
                said[column.unit_column] = unit
    filled = {}
    for column in columns:
        try:
            if column.name in said:
                filled[column.name] = _value(said[column.name], column, None)
        except ValueError as error:
            faults.append(Fault(table.name, None, f"--fill {column.name}: {error}"))
    return filled


def _value(cell: Cell, column: Column, mark: DecimalMark | None) -> Any:
    if cell == "":
        if column.required:
            raise ValueError("the cell is empty. Fill it in, or remove the row.")
        return None
    if not column.numeric:
        return column.read(cell)
    number: Decimal = spellings.number(
        spellings.bare_number(cell, column.signs) if isinstance(cell, str) else cell, mark
    )
    return column.read(number)


def _layout(
    table: Table,
    columns: Sequence[Column],
    mapped: Mapping[str, str],
    fill: Mapping[str, str],
    faults: list[Fault],
    warnings: list[str],
) -> dict[int, Column]:
    known, place = _by_header(columns, mapped), Place(table.name, table.header[0])
    layout: dict[int, Column] = {}
    strangers = []
    for position, header in enumerate(table.header[1]):
        column = known.get(folded(header))
        if column in layout.values():
            faults.append(fault_at(place, f"two columns mean {column and column.name}. Remove or rename one."))
        elif column:
            layout[position] = column
        elif header != "" and folded(header) not in map(folded, mapped):
            strangers.append(str(header))
    absent = [column for column in columns if column not in layout.values() and column.name not in fill]
    for column in absent:
        if column.required:
            near = str(suggestion(column.name, strangers)).replace("Did you mean", "Is it")
            faults.append(
                fault_at(
                    place, f"the column {column.name} is missing.{near} Add it, or use --map HEADER={column.name}."
                )
            )
    for header in strangers:
        # A misspelt `unit` or `end` that was passed over would bill wrongly.
        slip = str(suggestion(header, (column.name for column in absent), cutoff=0.85))
        if slip and not any(column.required for column in absent):
            faults.append(fault_at(place, f"the column {header!r} is unknown.{slip} Rename it."))
        else:
            warnings.append(f"{place}: the column {header!r} is unknown and was not read.")
    return layout


def _decimal_mark(table: Table, layout: Mapping[int, Column]) -> DecimalMark | None:
    numeric = [(position, column.signs) for position, column in layout.items() if column.numeric]
    written = (
        spellings.bare_number(cell, signs)
        for _, row in table.rows
        for position, signs in numeric
        if position < len(row) and isinstance(cell := row[position], str) and ("," in cell or "." in cell)
    )
    return spellings.deciding_mark(written, _USUAL_MARKS.get(table.delimiter))
