"""The JSON of wmbusmeters: one object a telegram."""

import json
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell
from waermekonto.domain.kernel.errors import Place, fault_at
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.grids import typed_cell
from waermekonto.infrastructure.readers.meters import samples
from waermekonto.infrastructure.readers.meters.samples import SampleCollector

Telegram = Mapping[str, object]

_TOTALS = ("total_heat_energy", "total_heating", "heat", "total_energy_consumption", "total_energy", "total")
"""Drivers name the register differently. Where a meter counts cooling too, the names for heat come first."""
_REGISTER_WORDS = {"total", "energy", "consumption", "heat", "heating", "at", "date", "time", "datetime"}
"""What is left of a key without these names the due date: `target_energy_kwh` belongs to `target_date`."""
_DUE_WORDS = re.compile(r"target|set|key|due|old|last|prev_|billing|reporting|month|year|(?:^|_)at_date")
_OTHER_REGISTERS = re.compile(r"previous|cool|tariff|subunit|power|max|forward|return|backward")
"""A `previous` value is what was used in a period, and no reading."""
_HARMLESS = re.compile(r"OK|POWER_LOW|LOW_BATTERY(?:_LEVEL)?|BATTERY_LOW", re.IGNORECASE)
_NEXT_CONTENT = re.compile(r"[^\s,\[\]\ufeff]")
_DECODER = json.JSONDecoder(parse_float=Decimal, parse_int=Decimal, parse_constant=str)


def is_log(glimpse: bytes) -> bool:
    """Tell from both ends of a file whether it holds telegrams."""
    keys = (rb'"id"\s*:', rb'"(?:meter|media|driver)"\s*:', rb'"timestamp(?:_utc)?"\s*:|_(?:kwh|gj|m3)"\s*:')
    return all(re.search(key, glimpse) for key in keys)


def read(text: str, collector: SampleCollector) -> None:
    """Collect the samples of a log."""
    for place, telegram in _telegrams(re.sub(r"\r\n?", "\n", text), collector):
        try:
            _collect(place, telegram, collector)
        except ValueError as error:
            collector.faults.append(fault_at(place, str(error)))


def _telegrams(text: str, collector: SampleCollector) -> Iterator[tuple[Place, Telegram]]:
    """Yield each JSON object. They may span lines or stand in a list, and a log may have other lines between them."""
    start = 0
    end = 0
    line = 1
    while following := _NEXT_CONTENT.search(text, end):
        line += text.count("\n", start, following.start())
        start = following.start()
        place = Place(collector.name, line)
        if len(collector.faults) >= samples.MOST_FAULTS:
            collector.faults.append(fault_at(place, Message("meter_logs.too-many-faults")))
            return
        newline = text.find("\n", start)
        end = newline if newline >= 0 else len(text)
        brace = text.find("{", start, end)
        if brace < 0 and text.find('":', start, end) < 0:
            collector.pass_over(place, samples.NO_TELEGRAM)
            continue
        decoded = _object_at(text, max(brace, start))
        if decoded is None:
            collector.faults.append(fault_at(place, Message("meter_logs.incomplete-json")))
        else:
            telegram, end = decoded
            yield place, telegram


def _object_at(text: str, start: int) -> tuple[Telegram, int] | None:
    """Return the JSON object that begins at a position, and where it ends."""
    try:
        value, end = _DECODER.raw_decode(text, start)
    except (ValueError, ArithmeticError, RecursionError):
        return None
    return (value, end) if isinstance(value, dict) else None


def _collect(place: Place, telegram: Telegram, collector: SampleCollector) -> None:
    status = " ".join(str(_cell(telegram, key)) for key in ("status", "current_status"))
    if not samples.is_heat(str(_cell(telegram, "media"))):
        collector.pass_over(place, samples.NOT_HEAT)
    elif not all(map(_HARMLESS.fullmatch, status.split())):
        collector.pass_over(place, samples.IN_ERROR)
    else:
        _collect_registers(place, telegram, collector)


def _collect_registers(place: Place, telegram: Telegram, collector: SampleCollector) -> None:
    total = next(filter(None, (_energy(telegram, name) for name in _TOTALS)), None)
    stored = {name: energy for name in _due_registers(tuple(telegram)) if (energy := _energy(telegram, name))}
    if not total and not stored:
        collector.pass_over(place, samples.NO_ENERGY)
        return
    meter = samples.meter_number(_required(telegram, "id"))
    moment = samples.moment_of(_cell(telegram, "timestamp_utc") or _required(telegram, "timestamp"))
    if moment.tzinfo is None:
        raise ValueError(Message("meter_logs.time-without-zone", time=str(moment)))
    if total:
        collector.add(place, meter, moment, *total)
    for name, energy in stored.items():
        dates = (_cell(telegram, key) for key in _due_registers(tuple(telegram))[name])
        collector.add_due(place, meter, next(filter(None, dates), ""), moment, *energy)


@lru_cache(maxsize=256)
def _due_registers(keys: tuple[str, ...]) -> dict[str, list[str]]:
    """Return the names of the heat registers stored at a due date, each with the keys that may hold that date."""
    dates: dict[tuple[str, ...], list[str]] = {}
    for key in keys:
        if key.endswith(("date", "time", "month", "year")) or re.search("date_[0-9]+$", key):
            dates.setdefault(_due_name(key), []).append(key)
    registers = {}
    for name, _, unit in (key.rpartition("_") for key in keys):
        if unit in samples.KWH_PER and _DUE_WORDS.search(name) and not _OTHER_REGISTERS.search(name):
            due = _due_name(name)
            registers[name] = dates.get(due, []) if due else ["at_date", "at_datetime", "at_date_time"]
    return registers


def _due_name(key: str) -> tuple[str, ...]:
    return tuple(word for word in key.split("_") if word not in _REGISTER_WORDS)


def _cell(telegram: Telegram, key: str) -> Cell:
    return typed_cell(telegram.get(key))


def _required(telegram: Telegram, key: str) -> Cell:
    cell = _cell(telegram, key)
    if cell == "":
        raise ValueError(Message("meter_logs.missing-field", key=key))
    return cell


def _energy(telegram: Telegram, name: str) -> tuple[Decimal, str] | None:
    """Return a register and its unit, which is the key's suffix. A register that could not be decoded is null."""
    for unit in samples.KWH_PER:
        key = f"{name}_{unit}"
        if telegram.get(key) is not None:
            cell = _cell(telegram, key)
            try:
                return spellings.number(cell, None if "," in str(cell) else "point"), unit
            except ValueError:
                raise ValueError(Message("meter_logs.not-a-number", key=key, text=str(cell)[:50])) from None
    return None
