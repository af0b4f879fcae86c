"""Reading a table's rows by column."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from attrs import define

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options, Parsed
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import NOTHING, Message, suggestion, worded
from waermekonto.infrastructure.readers.tables import Column, Table, columns_by_header, folded

_MOST_CELLS_CACHED = 200_000
_USUAL_MARKS: dict[str | None, DecimalMark] = {",": "point", ";": "comma"}
"""Programs that separate cells with commas write decimal points, and those that use semicolons, commas."""

_Layout = Mapping[int, Column]
"""The column at each position of a row."""


@define
class Record:
    """A row whose cells could all be read. It has None for an empty cell, and no key for an absent column."""

    place: Place
    values: dict[str, Any]


def records(table: Table, columns: Sequence[Column], options: Options, parsed: Parsed[Any]) -> Iterator[Record]:
    """Yield the rows that can be read. `parsed` gets the table's headers, and a fault for each cell that cannot."""
    faults_before = len(parsed.faults)
    fill = {"series": options.series, **options.fill} if options.series else options.fill
    layout = _layout(table, columns, options.headers, fill, parsed)
    parsed.headers[table.name] = {column.name: str(table.header[1][at]) for at, column in layout.items()}
    filled = _filled(table, columns, layout, fill, parsed.faults)
    if len(parsed.faults) == faults_before:
        mark = "point" if table.from_program else options.decimal or _decimal_mark(table, layout)
        yield from _read_rows(table, layout, mark, filled, parsed.faults)


def _read_rows(
    table: Table, layout: _Layout, mark: DecimalMark | None, filled: Mapping[str, Any], faults: list[Fault]
) -> Iterator[Record]:
    header = table.header[1]
    width = max(position for position, cell in enumerate(header) if cell != "") + 1
    # Most cells repeat one above them: a date, an amount, a contract's number.
    readers = [
        (position, column.name, _cached_reader(column, mark, from_program=table.from_program))
        for position, column in layout.items()
    ]
    while table.rows:
        line, row = table.rows.popleft()
        if row == header:
            continue
        place = Place(table.name, line or None)
        if len(row) > width and any(cell != "" for cell in row[width:]):
            too_long = Message("tables.value-without-header", cells=len(row), delimiter=table.delimiter or ",")
            faults.append(fault_at(place, too_long))
            continue
        values = {}
        for position, name, read in readers:
            try:
                values[name] = read(row[position] if position < len(row) else "")
            except ValueError as error:
                faults.append(fault_at(place, Message("tables.bad-cell", column=layout[position], cause=error)))
        if len(values) < len(readers):
            continue
        for name, value in filled.items():
            if values.get(name) is None:
                values[name] = value
        yield Record(place, values)


def _cached_reader(column: Column, mark: DecimalMark | None, *, from_program: bool) -> Callable[[Cell], Any]:
    """Return a reader of one column's cells. It caches only texts: 1.0 and 1.00 are equal, but print differently."""
    known: dict[str, Any] = {}

    def read(cell: Cell) -> Any:
        if not isinstance(cell, str):
            return _value(cell, column, mark)
        if cell in known:
            return known[cell]
        value = _value(cell, column, mark, from_program=from_program)
        if len(known) < _MOST_CELLS_CACHED:
            known[cell] = value
        return value

    return read


def _value(cell: Cell, column: Column, mark: DecimalMark | None, *, from_program: bool = False) -> Any:
    if cell == "":
        if column.required:
            raise ValueError(Message("tables.empty-cell"))
        return None
    if not column.numeric:
        return column.read(cell)
    if not isinstance(cell, str):
        return column.read(spellings.number(cell, mark))
    digits = spellings.bare_number(cell, column.signs)
    return column.read(spellings.program_number(digits) if from_program else spellings.number(digits, mark))


def _filled(
    table: Table, columns: Sequence[Column], layout: _Layout, fill: Mapping[str, str], faults: list[Fault]
) -> dict[str, Any]:
    """Return what the options and the header say for every row whose own cell is empty."""
    cells = dict(fill)
    for position, column in layout.items():
        for unit in column.units:
            if folded(table.header[1][position]).endswith(folded(unit)):
                cells[column.unit_column] = unit
    filled = {}
    for column in columns:
        try:
            if column.name in cells:
                filled[column.name] = _value(cells[column.name], column, None)
        except ValueError as error:
            faults.append(Fault(table.name, None, Message("tables.bad-fill", name=column.name, cause=error)))
    return filled


def _layout(
    table: Table, columns: Sequence[Column], mapped: Mapping[str, str], fill: Mapping[str, str], parsed: Parsed[Any]
) -> _Layout:
    known = columns_by_header(columns, mapped)
    place = Place(table.name, table.header[0])
    layout: dict[int, Column] = {}
    unknown = []
    for position, header in enumerate(table.header[1]):
        column = known.get(folded(header))
        if column in layout.values():
            parsed.faults.append(fault_at(place, Message("tables.column-twice", column=column)))
        elif column:
            layout[position] = column
        elif header != "" and folded(header) not in map(folded, mapped):
            unknown.append(str(header))
    absent = [column for column in columns if column not in layout.values() and column.name not in fill]
    _report_columns(place, absent, unknown, parsed)
    return layout


def _report_columns(place: Place, absent: Sequence[Column], unknown: Sequence[str], parsed: Parsed[Any]) -> None:
    """Add a fault for each required column that is absent, and a fault or a warning for each unknown header."""
    missing = [column for column in absent if column.required]
    for column in missing:
        near = suggestion(column.name, unknown)
        question = NOTHING if near == NOTHING else Message("tables.is-it", header=near.values["choice"])
        message = Message("tables.missing-column", column=column, question=question, name=column.name)
        parsed.faults.append(fault_at(place, message))
    for header in unknown:
        # A misspelt `unit` or `end` that was passed over would bill wrongly.
        meant = suggestion(header, (column.name for column in absent), cutoff=0.85)
        if meant != NOTHING and not missing:
            parsed.faults.append(fault_at(place, Message("tables.misspelt-column", header=header, suggestion=meant)))
        else:
            parsed.warnings.append(worded(place.about(Message("tables.unknown-column", header=header))))


def _decimal_mark(table: Table, layout: _Layout) -> DecimalMark | None:
    numeric = [(position, column.signs) for position, column in layout.items() if column.numeric]
    written = (
        spellings.bare_number(cell, signs)
        for _, row in table.rows
        for position, signs in numeric
        if position < len(row) and isinstance(cell := row[position], str) and ("," in cell or "." in cell)
    )
    return spellings.deciding_mark(written, _USUAL_MARKS.get(table.delimiter))
