"""Degree days from the Deutscher Wetterdienst: its monthly files, or a station's daily temperatures."""

import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Parsed
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.errors import Place, fault_at
from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.options import Options
from waermekonto.infrastructure.readers.sniffing import glimpse

_ROOM, _HEATING_LIMIT = Decimal(20), Decimal(15)
"""VDI 3807: a day below 15 °C counts with its distance from 20 °C."""
_NO_VALUE = -999


def degree_days(file: File, options: Options) -> Parsed[IndexRow] | None:
    """Return each whole month as a value of the series DWD-STATION, or None for any other file."""
    if file.content.startswith(b"PK") or not re.search(rb"Monatsgradtage|MESS_DATUM.*TMK", glimpse(file)):
        return None
    parsed = Parsed[IndexRow]()
    months: dict[tuple[str, str], dict[str, Decimal]] = defaultdict(dict)
    places: dict[tuple[str, str], Place] = {}
    for place, row in _rows(file):
        try:
            station, month, part, value = _monthly(row) if "Monatsgradtage" in row else _daily(row)
        except (KeyError, ValueError):
            parsed.faults.append(fault_at(place, "this row is not as the DWD writes it. Download the file again."))
            continue
        if options.series in (None, station):
            places.setdefault((station, month), place)
            months[station, month] |= {} if value is None else {part: value}
    digest, partial = file.digest, []
    for (station, month), parts in months.items():
        if "whole" in parts or len(parts) == _length(month):
            total = sum(parts.values(), Decimal(0))
            value_of_month = Publication(known_on=options.on, source=places[station, month], period=month, value=total)
            parsed.rows.append(IndexRow(station, value_of_month, dated=False, digest=digest))
        else:
            partial.append(f"{station} {month}")
    if partial:
        parsed.warnings.append(f"{file.name}: {len(partial)} incomplete month(s) are left out, such as {partial[0]}.")
    if not months and not parsed.faults:
        parsed.faults.append(
            fault_at(Place(file.name), f"the file has no values of {options.series or 'any station'}. Check it.")
        )
    return parsed


def _rows(file: File) -> Iterator[tuple[Place, dict[str, str]]]:
    header: list[str] = []
    for line, written in enumerate(file.text().splitlines(), start=1):
        row = [cell.strip(' "') for cell in written.lstrip("#").split(";")]
        if "TMK" in row or "Monatsgradtage" in row:
            header = row
        elif header and any(row):
            yield Place(file.name, line), dict(zip(header, row, strict=False))


def _length(month: str) -> int:
    return monthrange(int(month[:4]), int(month[5:]))[1]


def _number(cell: str) -> Decimal | None:
    value = spellings.number(cell.replace(",", "."), "point")
    return None if value <= _NO_VALUE else value


def _monthly(row: dict[str, str]) -> tuple[str, str, str, Decimal | None]:
    month = str(spellings.day(f"{row['Monat']}01"))[:7]
    complete = _number(row["Anzahl Tage"]) == _length(month)
    return f"DWD-{int(row['ID'])}", month, "whole", _number(row["Monatsgradtage"]) if complete else None


def _daily(row: dict[str, str]) -> tuple[str, str, str, Decimal | None]:
    day, mean = str(spellings.day(row["MESS_DATUM"])), _number(row["TMK"])
    value = None if mean is None else _ROOM - mean if mean < _HEATING_LIMIT else Decimal(0)
    return f"DWD-{int(row['STATIONS_ID'])}", day[:7], day, value
