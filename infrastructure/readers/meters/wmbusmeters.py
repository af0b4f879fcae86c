"""The JSON of wmbusmeters: one object a telegram."""

import json
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.infrastructure.readers.grids import typed_cell
from waermekonto.infrastructure.readers.meters import samples
from waermekonto.infrastructure.readers.meters.samples import Harvest

Telegram = Mapping[str, object]

_TOTALS = ("total_heat_energy", "total_heating", "heat", "total_energy_consumption", "total_energy", "total")
"""Drivers name the register differently. Where a meter counts cooling too, the names for heat come first."""
_DUE_DATES = {
    "target_energy": "target_date",
    "target": "target_date",
    "energy_at_set_date": "set_date",
    "consumption_at_set_date": "set_date",
    "total_energy_consumption_at_set_date": "set_date",
    "total_energy_consumption_at_date": "at_date",
    "energy_at_old_date": "old_date",
    "key_date": "key_date",
    "last_month_energy_consumption": "last_month_date",
    "last_year_energy_consumption": "last_year_date",
}
_HARMLESS = re.compile(r"OK|POWER_LOW|LOW_BATTERY(?:_LEVEL)?|BATTERY_LOW", re.IGNORECASE)
_BETWEEN = re.compile(r"[\s,\[\]\ufeff]*")
_DECODER = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal, parse_constant=str)


def is_log(glimpse: bytes) -> bool:
    keys = (rb'"id"\s*:', rb'"(?:meter|media|driver)"\s*:', rb'"timestamp(?:_utc)?"\s*:|_(?:kwh|gj|m3)"\s*:')
    return all(re.search(key, glimpse) for key in keys)


def read(text: str, harvest: Harvest) -> None:
    for place, telegram in _telegrams(re.sub(r"\r\n?", "\n", text), harvest):
        try:
            _take(place, telegram, harvest)
        except ValueError as error:
            harvest.faults.append(fault_at(place, str(error)))


def _telegrams(text: str, harvest: Harvest) -> Iterator[tuple[Place, Telegram]]:
    """Objects may span lines or stand in a list, and a log may have other lines between them."""
    start = end = 0
    line = 1
    while (gap := _BETWEEN.match(text, end)) and gap.end() < len(text):
        line += text.count("\n", start, gap.end())
        start, place = gap.end(), Place(harvest.name, line)
        if len(harvest.faults) >= samples.MOST_FAULTS:
            harvest.faults.append(Fault(harvest.name, line, "the rest was not read. Put the faults above right first."))
            return
        end = newline if (newline := text.find("\n", start)) >= 0 else len(text)
        brace = text.find("{", start, end)
        if brace < 0 and text.find('":', start, end) < 0:
            harvest.pass_over(place, "lines that are no telegram")
            continue
        try:
            telegram, end = _DECODER.raw_decode(text, max(brace, start))
        except (ValueError, ArithmeticError, RecursionError):
            telegram = None
        if isinstance(telegram, dict):
            yield place, telegram
        else:
            end = newline if newline >= 0 else len(text)
            harvest.faults.append(fault_at(place, "this is not a complete JSON object. Correct or remove the line."))


def _take(place: Place, telegram: Telegram, harvest: Harvest) -> None:
    status = " ".join(str(_cell(telegram, key)) for key in ("status", "current_status"))
    if not samples.is_heat(str(_cell(telegram, "media"))):
        return harvest.pass_over(place, samples.NOT_HEAT)
    if not all(map(_HARMLESS.fullmatch, status.split())):
        return harvest.pass_over(place, samples.IN_ERROR)
    total = next(filter(None, (_energy(telegram, name) for name in _TOTALS)), None)
    stored = [(key, energy) for name, key in _DUE_DATES.items() if (energy := _energy(telegram, name))]
    if not total and not stored:
        return harvest.pass_over(place, samples.NO_ENERGY)
    meter = samples.meter_number(_required(telegram, "id"))
    moment = samples.moment_of(_cell(telegram, "timestamp_utc") or _required(telegram, "timestamp"))
    if moment.tzinfo is None:
        raise ValueError(f"the timestamp {moment} has no zone. Import the file as wmbusmeters wrote it.")
    if total:
        harvest.add(place, meter, moment, *total)
    for key, energy in stored:
        due = _cell(telegram, key) or _cell(telegram, f"{key}_time") or _cell(telegram, f"{key}time")
        harvest.add_due(place, meter, due, moment, *energy)
    return None


def _cell(telegram: Telegram, key: str) -> Cell:
    return typed_cell(telegram.get(key))


def _required(telegram: Telegram, key: str) -> Cell:
    if (cell := _cell(telegram, key)) == "":
        raise ValueError(f"the telegram has no {key}. Let wmbusmeters write all fields, or remove the line.")
    return cell


def _energy(telegram: Telegram, name: str) -> tuple[Decimal, str] | None:
    """Return a register and its unit, which is the key's suffix. A register that could not be decoded is null."""
    for unit in samples.KWH_PER:
        if telegram.get(key := f"{name}_{unit}") is not None:
            cell = _cell(telegram, key)
            try:
                return spellings.number(cell, None if "," in str(cell) else "point"), unit
            except ValueError:
                raise ValueError(f"{key}: {str(cell)[:50]!r} is not a number. Correct or remove the line.") from None
    return None
