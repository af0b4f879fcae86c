"""The value reports of Elvaco gateways, whose columns are headed description,unit,function,tariff,subunit,storage."""

import re
from collections.abc import Iterator, Sequence
from datetime import tzinfo
from decimal import Decimal

from attrs import frozen

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Place, fault_at
from waermekonto.infrastructure.readers.files import UnreadableError
from waermekonto.infrastructure.readers.grids import Grid
from waermekonto.infrastructure.readers.meters import samples
from waermekonto.infrastructure.readers.meters.samples import Harvest
from waermekonto.infrastructure.readers.sniffing import decimal_mark
from waermekonto.infrastructure.readers.tables import folded

_ENERGY = re.compile(r"energy(?: no-error)?,([^,]*),inst-value,0,0,([0-9]+)")
_DUE_DATE = re.compile(r"date(?:time)?(?: no-error)?,[^,]*,inst-value,0,0,([0-9]+)")
_ELECTRIC = re.compile(r"(?:voltage|current)[^,]*,[va],inst-value")
_HEAT = re.compile(r"(?:flow|return)-temp")
_ERROR_BITS = 0b11010
"""Of the M-Bus status byte: application error, permanent error, temporary error. A weak battery is no error."""
_UNCHANGED = "Import the report as the gateway wrote it."


@frozen
class _Header:
    width: int
    at: dict[str, int]
    registers: Sequence[tuple[int, str, int]]
    """The position, unit and storage number of each energy column."""
    due_dates: dict[int, int]
    """By storage number."""
    is_electric: bool

    def cell(self, row: Sequence[Cell], name: str) -> Cell:
        return _cell(row, self.at.get(name))


def is_header(row: Sequence[Cell]) -> bool:
    return any(isinstance(cell, str) and cell[:1] in "dD" and folded(cell) == "deviceidentification" for cell in row)


def read(grid: Grid, harvest: Harvest, zone: tzinfo, mark: DecimalMark | None) -> None:
    rows = list(_rows(grid))
    energies = (_cell(row, position) for _, header, row in rows for position, _, _ in header.registers)
    mark = mark or decimal_mark(energies, "point" if grid.delimiter == "," else "comma")
    for line, header, row in rows:
        try:
            _take(Place(harvest.name, line), header, row, harvest, zone, mark)
        except ValueError as error:
            harvest.faults.append(fault_at(Place(harvest.name, line), str(error)))


def _cell(row: Sequence[Cell], position: int | None) -> Cell:
    return row[position] if position is not None and position < len(row) else ""


def _rows(grid: Grid) -> Iterator[tuple[int, _Header, list[Cell]]]:
    """Some templates give each meter a header of its own."""
    header = None
    for line, row in grid.rows:
        if is_header(row):
            header = _header(row, line)
        elif header:
            yield line, header, row
        elif sum(cell != "" for cell in row) > 3:
            raise UnreadableError(f"this row stands above the first header. {_UNCHANGED}", line)


def _header(row: Sequence[Cell], line: int) -> _Header:
    heads = [str(cell).casefold().replace(", ", ",") for cell in row]
    at = {folded(head): position for position, head in enumerate(heads)}
    if "created" not in at:
        raise UnreadableError(f"the column created is missing. {_UNCHANGED}", line)
    if any("raw" in head for head in heads) and not any("," in head for head in heads):
        raise UnreadableError("the report holds raw telegrams only. Choose a template with decoded values.", line)
    registers = [(n, match[1], int(match[2])) for n, head in enumerate(heads) if (match := _ENERGY.fullmatch(head))]
    for position, unit, _ in registers:
        if unit not in samples.KWH_PER:
            raise UnreadableError(f"the unit of the column {row[position]} is unknown. Report energy in Wh.", line)
    due_dates = {int(match[1]): n for n, head in enumerate(heads) if (match := _DUE_DATE.fullmatch(head))}
    is_electric = any(map(_ELECTRIC.match, heads)) and not any(map(_HEAT.match, heads))
    return _Header(len(row), at, registers, due_dates, is_electric)


def _take(
    place: Place, header: _Header, row: Sequence[Cell], harvest: Harvest, zone: tzinfo, mark: DecimalMark | None
) -> None:
    if not samples.is_heat(str(header.cell(row, "devicetype"))) or header.is_electric:
        return harvest.pass_over(place, samples.NOT_HEAT)
    # Without a header of its own, a meter of another make would have its values under the wrong heads.
    last_read = max((position for position, _, _ in header.registers), default=0)
    if any(cell != "" for cell in row[header.width :]) or len(row) <= last_read:
        raise ValueError(f"the row has {len(row)} cells, and its header {header.width}. {_UNCHANGED}")
    if _is_in_error(header.cell(row, "status")):
        return harvest.pass_over(place, samples.IN_ERROR)
    energies = _energies(header, row, mark)
    if 0 not in energies:
        harvest.pass_over(place, samples.NO_ENERGY)
    if not energies:
        return None
    meter = samples.meter_number(header.cell(row, "deviceidentification"))
    moment = samples.moment_of(header.cell(row, "created"))
    moment = moment if moment.tzinfo else moment.replace(tzinfo=zone)
    for storage, energy in energies.items():
        if storage:
            harvest.add_due(place, meter, _cell(row, header.due_dates.get(storage)), moment, *energy)
        else:
            harvest.add(place, meter, moment, *energy)
    return None


def _is_in_error(status: Cell) -> bool:
    if match := re.fullmatch(r"([0-9]{1,3})(?:[.,]0+)?", str(status)):
        return bool(int(match[1]) & _ERROR_BITS)
    return folded(status) not in ("", "ok", "noerror")


def _energies(header: _Header, row: Sequence[Cell], mark: DecimalMark | None) -> dict[int, tuple[Decimal, str]]:
    """Return each storage's register and its unit."""
    energies: dict[int, tuple[Decimal, str]] = {}
    for position, unit, storage in header.registers:
        if (cell := row[position]) != "":
            energy = (spellings.number(spellings.bare_number(cell) if isinstance(cell, str) else cell, mark), unit)
            if energies.setdefault(storage, energy) != energy:
                raise ValueError("two columns give different values for one register. Remove the one that is not heat.")
    return energies
