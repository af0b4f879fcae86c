"""Degree days from the Deutscher Wetterdienst: its monthly files, or a station's daily temperatures."""

import re
from calendar import monthrange
from collections.abc import Iterator
from decimal import Decimal

from attrs import Factory, define

from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options, Parsed
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.infrastructure.readers.archives import unpacked
from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.sniffing import glimpse

_ROOM = Decimal(20)
_HEATING_LIMIT = Decimal(15)
"""VDI 3807: a day below 15 °C counts with its distance from 20 °C."""
_NO_VALUE = -999
_WHOLE_MONTH = "whole"


@define
class _Month:
    """What a file says about one station in one month."""

    place: Place
    parts: dict[str, Decimal] = Factory(dict)
    """The degree days of each day, or of the whole month."""


def degree_days(file: File, options: Options) -> Parsed[IndexRow] | None:
    """Return each whole month as a value of the series DWD-STATION, or None for any other file."""
    members = unpacked(file)
    products = [member for member in members if _has_values(member)]
    # The zip of a station also holds its history, in files called Metadaten_…, which name the columns too.
    if len(products) != 1 or not all(member in products or "Metadaten_" in member.name for member in members):
        return None
    return _degree_days(products[0], options)


def _has_values(file: File) -> bool:
    if file.content.startswith(b"PK") or "Metadaten_" in file.name.rpartition("/")[2]:
        return False
    return re.search(rb"Monatsgradtage|MESS_DATUM.{0,1000}TMK", glimpse(file)) is not None


def _degree_days(file: File, options: Options) -> Parsed[IndexRow]:
    parsed = Parsed[IndexRow]()
    months = _months(file, options.series, parsed.faults)
    digest = file.digest
    incomplete = []
    for (station, period), month in months.items():
        if _WHOLE_MONTH in month.parts or len(month.parts) == _length(period):
            total = sum(month.parts.values(), Decimal(0))
            publication = Publication(known_on=options.on, source=month.place, period=period, value=total)
            parsed.rows.append(IndexRow(station, publication, dated=False, digest=digest))
        else:
            incomplete.append(f"{station} {period}")
    if incomplete:
        left_out = Message("weather.incomplete-months", count=len(incomplete), first=incomplete[0])
        parsed.warnings.append(worded(Place(file.name).about(left_out)))
    if not months and not parsed.faults:
        nothing = (
            Message("weather.no-values-of-station", series=options.series)
            if options.series
            else Message("weather.no-values")
        )
        parsed.faults.append(Fault(file.name, None, nothing))
    return parsed


def _months(file: File, series: str | None, faults: list[Fault]) -> dict[tuple[str, str], _Month]:
    """Return the months by station and period, of one station if `series` names it."""
    months: dict[tuple[str, str], _Month] = {}
    for place, row in _rows(file):
        try:
            station, period, part, value = _monthly(row) if "Monatsgradtage" in row else _daily(row)
        except (KeyError, ValueError):
            faults.append(fault_at(place, Message("weather.unreadable-row")))
            continue
        if series in (None, station):
            month = months.setdefault((station, period), _Month(place))
            if value is not None:
                month.parts[part] = value
    return months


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
    return f"DWD-{int(row['ID'])}", month, _WHOLE_MONTH, _number(row["Monatsgradtage"]) if complete else None


def _daily(row: dict[str, str]) -> tuple[str, str, str, Decimal | None]:
    day = str(spellings.day(row["MESS_DATUM"]))
    mean = _number(row["TMK"])
    return f"DWD-{int(row['STATIONS_ID'])}", day[:7], day, None if mean is None else _degrees_below_room(mean)


def _degrees_below_room(mean: Decimal) -> Decimal:
    return _ROOM - mean if mean < _HEATING_LIMIT else Decimal(0)
