"""Reading a table's rows by column."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from attrs import define

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options, Parsed
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import NOTHING, Message, worded
from waermekonto.domain.kernel.repeats import Faults
from waermekonto.infrastructure.readers.cells import cached_reader, digits_of, unit_in, value_of
from waermekonto.infrastructure.readers.other_rows import drop_sample, drop_total, drop_unread
from waermekonto.infrastructure.readers.sample_row import NOTE
from waermekonto.infrastructure.readers.tables import Column, Table, cell_at, columns_by_header, folded

_MOST_FAULTS = 1000
"""Different ones, in the cells of one table."""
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
    if len(parsed.faults) > faults_before:
        return
    mark = "point" if table.from_program else options.decimal or _decimal_mark(table, layout)
    if not table.from_program:
        parsed.warnings += map(
            worded, [*drop_sample(table, layout), *drop_total(table, layout, mark), *drop_unread(table, layout)]
        )
    faults = Faults()
    yield from _read_rows(table, layout, mark, filled, faults)
    parsed.faults += faults
    parsed.warnings += map(worded, _error_warnings(table, layout))


def _error_warnings(table: Table, layout: _Layout) -> Iterator[Message]:
    """A look-up that finds nothing may well mean an empty cell, so a workbook's errors are no faults."""
    for position, column in layout.items():
        if cells := table.errors.get(position):
            message = Message("tables.errors-as-empty", column=column, count=cells.count, text=cells.first_text)
            yield Place(table.name, cells.first_line).about(message)


def _read_rows(
    table: Table, layout: _Layout, mark: DecimalMark | None, filled: Mapping[str, Any], faults: Faults
) -> Iterator[Record]:
    header = table.header[1]
    width = max((position + 1 for position, cell in enumerate(header) if cell != ""), default=0)
    # Most cells repeat one above them: a date, an amount, a contract's number.
    readers = [
        (position, column.name, cached_reader(column, mark, from_program=table.from_program))
        for position, column in layout.items()
    ]
    with_units = {position: column for position, column in layout.items() if column.units}
    bad_cells: set[tuple[str, Cell]] = set()
    for line, row in table.rows:
        if row == header:
            continue
        place = Place(table.name, line or None)
        if len(bad_cells) >= _MOST_FAULTS:
            faults.add(place, Message("tables.too-many-faults", most=_MOST_FAULTS))
            return
        if len(row) > width and any(cell != "" for cell in row[width:]):
            too_long = Message("tables.value-without-header", cells=len(row), delimiter=table.delimiter or ",")
            message = Message("tables.sample-note") if NOTE in row else too_long
            faults.add(place, message)
            continue
        values = {}
        for position, name, read in readers:
            cell = cell_at(row, position)
            try:
                values[name] = read(cell)
            except ValueError as error:
                faults.add(place, Message("tables.bad-cell", column=layout[position], cause=error))
                bad_cells.add((name, cell))
        if len(values) < len(readers):
            continue
        for name, value in filled.items():
            if values.get(name) is None:
                values[name] = value
        if contradiction := _take_units(row, with_units, values):
            faults.add(place, contradiction)
        else:
            yield Record(place, values)


def _take_units(row: Sequence[Cell], layout: _Layout, values: dict[str, Any]) -> Message | None:
    """Add the units that stand behind a row's numbers to its values. Return the fault if it states another."""
    for position, column in layout.items():
        if unit := unit_in(cell_at(row, position), column):
            stated = values.get(column.unit_column) or unit
            if stated != unit:
                return Message("tables.two-units", column=column, unit=unit, other=stated)
            values[column.unit_column] = unit
    return None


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
                filled[column.name] = value_of(cells[column.name], column, None)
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
        near = _nearest(column.headers, unknown, cutoff=0.6)
        question = Message("tables.is-it", header=near) if near else NOTHING
        message = Message("tables.missing-column", column=column, question=question, name=column.name)
        parsed.faults.append(fault_at(place, message))
    for header in unknown:
        # A misspelt `unit` or `end` that was passed over would bill wrongly.
        meant = _nearest([header], [word for column in absent for word in column.headers], cutoff=0.85)
        if meant and not missing:
            question = Message("general.suggestion", choice=meant)
            parsed.faults.append(fault_at(place, Message("tables.misspelt-column", header=header, suggestion=question)))
        else:
            parsed.warnings.append(worded(place.about(Message("tables.unknown-column", header=header))))


def _nearest(words: Sequence[str], choices: Sequence[str], *, cutoff: float) -> str | None:
    """Return the choice that is most like one of the words, if any is near enough."""
    likeness = {
        choice: max(SequenceMatcher(None, folded(word[:100]), folded(choice[:100])).ratio() for word in words)
        for choice in choices
    }
    return max((choice for choice in likeness if likeness[choice] >= cutoff), key=likeness.__getitem__, default=None)


def _decimal_mark(table: Table, layout: _Layout) -> DecimalMark | None:
    numeric = [(position, column) for position, column in layout.items() if column.numeric]
    written = (
        digits_of(cell, column)
        for _, row in table.rows
        for position, column in numeric
        if position < len(row) and isinstance(cell := row[position], str) and ("," in cell or "." in cell)
    )
    return spellings.deciding_mark(written, _USUAL_MARKS.get(table.delimiter))
