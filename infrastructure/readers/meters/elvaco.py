"""The value reports of Elvaco gateways, whose columns are headed description,unit,function,tariff,subunit,storage."""

import re
from collections.abc import Iterator, Sequence
from datetime import tzinfo
from decimal import Decimal

from attrs import frozen

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Place, fault_at
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.files import UnreadableError
from waermekonto.infrastructure.readers.grids import Grid
from waermekonto.infrastructure.readers.meters import samples
from waermekonto.infrastructure.readers.meters.samples import SampleCollector
from waermekonto.infrastructure.readers.sniffing import decimal_mark
from waermekonto.infrastructure.readers.tables import folded

_ENERGY = re.compile(r"energy(?: no-error)?,([^,]*),inst-value,0,0,([0-9]+)")
_DUE_DATE = re.compile(r"date(?:time)?(?: no-error)?,[^,]*,inst-value,0,0,([0-9]+)")
_ELECTRIC = re.compile(r"(?:voltage|current)[^,]*,[va],inst-value")
_HEAT = re.compile(r"(?:flow|return)-temp")
_ERROR_BITS = 0b11010
"""Of the M-Bus status byte: application error, permanent error, temporary error. A weak battery is no error."""


@frozen
class _Header:
    """Where a header row puts what is read."""

    width: int
    positions: dict[str, int]
    registers: Sequence[tuple[int, str, int]]
    """The position, unit and storage number of each energy column."""
    due_dates: dict[int, int]
    """By storage number."""
    is_electric: bool

    def cell(self, row: Sequence[Cell], name: str) -> Cell:
        return _cell(row, self.positions.get(name))


def is_header(row: Sequence[Cell]) -> bool:
    """Tell whether a row is the header of a report."""
    return any(isinstance(cell, str) and cell[:1] in "dD" and folded(cell) == "deviceidentification" for cell in row)


def read(grid: Grid, collector: SampleCollector, zone: tzinfo, mark: DecimalMark | None) -> None:
    """Collect the samples of one report. `zone` is that of the gateway's clock."""
    rows = list(_rows(grid))
    energies = (_cell(row, position) for _, header, row in rows for position, _, _ in header.registers)
    mark = mark or decimal_mark(energies, "point" if grid.delimiter == "," else "comma")
    for line, header, row in rows:
        try:
            _collect(Place(collector.name, line), header, row, collector, zone, mark)
        except ValueError as error:
            collector.faults.append(fault_at(Place(collector.name, line), str(error)))


def _cell(row: Sequence[Cell], position: int | None) -> Cell:
    return row[position] if position is not None and position < len(row) else ""


def _rows(grid: Grid) -> Iterator[tuple[int, _Header, list[Cell]]]:
    """Yield each row with its line and header. Some templates give each meter a header of its own."""
    header = None
    for line, row in grid.rows:
        if is_header(row):
            header = _header(row, line)
        elif header:
            yield line, header, row
        elif sum(cell != "" for cell in row) > 3:
            raise UnreadableError(Message("meter_logs.row-above-header"), line)


def _header(row: Sequence[Cell], line: int) -> _Header:
    heads = [str(cell).casefold().replace(", ", ",") for cell in row]
    positions = {folded(head): position for position, head in enumerate(heads)}
    if "created" not in positions:
        raise UnreadableError(Message("meter_logs.no-time-column"), line)
    if any("raw" in head for head in heads) and not any("," in head for head in heads):
        raise UnreadableError(Message("meter_logs.raw-telegrams"), line)
    registers = [(n, match[1], int(match[2])) for n, head in enumerate(heads) if (match := _ENERGY.fullmatch(head))]
    for position, unit, _ in registers:
        if unit not in samples.KWH_PER:
            raise UnreadableError(Message("meter_logs.unknown-unit", header=str(row[position])), line)
    due_dates = {int(match[1]): n for n, head in enumerate(heads) if (match := _DUE_DATE.fullmatch(head))}
    is_electric = any(map(_ELECTRIC.match, heads)) and not any(map(_HEAT.match, heads))
    return _Header(len(row), positions, registers, due_dates, is_electric)


def _collect(
    place: Place,
    header: _Header,
    row: Sequence[Cell],
    collector: SampleCollector,
    zone: tzinfo,
    mark: DecimalMark | None,
) -> None:
    if not samples.is_heat(str(header.cell(row, "devicetype"))) or header.is_electric:
        collector.pass_over(place, samples.NOT_HEAT)
        return
    # Without a header of its own, a meter of another make would have its values under the wrong heads.
    last_read = max((position for position, _, _ in header.registers), default=0)
    if any(cell != "" for cell in row[header.width :]) or len(row) <= last_read:
        raise ValueError(Message("meter_logs.row-unlike-header", cells=len(row), width=header.width))
    if _is_in_error(header.cell(row, "status")):
        collector.pass_over(place, samples.IN_ERROR)
        return
    energies = _energies(header, row, mark)
    if 0 not in energies:
        collector.pass_over(place, samples.NO_ENERGY)
    if not energies:
        return
    meter = samples.meter_number(header.cell(row, "deviceidentification"))
    moment = samples.moment_of(header.cell(row, "created"))
    moment = moment if moment.tzinfo else moment.replace(tzinfo=zone)
    for storage, energy in energies.items():
        if storage:
            collector.add_due(place, meter, _cell(row, header.due_dates.get(storage)), moment, *energy)
        else:
            collector.add(place, meter, moment, *energy)


def _is_in_error(status: Cell) -> bool:
    if match := re.fullmatch(r"([0-9]{1,3})(?:[.,]0+)?", str(status)):
        return bool(int(match[1]) & _ERROR_BITS)
    return folded(status) not in ("", "ok", "noerror")


def _energies(header: _Header, row: Sequence[Cell], mark: DecimalMark | None) -> dict[int, tuple[Decimal, str]]:
    """Return each storage's register and its unit."""
    energies: dict[int, tuple[Decimal, str]] = {}
    for position, unit, storage in header.registers:
        cell = row[position]
        if cell != "":
            energy = (spellings.number(spellings.bare_number(cell) if isinstance(cell, str) else cell, mark), unit)
            if energies.setdefault(storage, energy) != energy:
                raise ValueError(Message("meter_logs.register-twice"))
    return energies
