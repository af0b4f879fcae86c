"""Installing, removing and exchanging meters."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from attrs import Factory, evolve, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.readings import meter_named, meter_on, record_readings
from waermekonto.domain.kernel.days import day_after
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.kernel.units import Medium
from waermekonto.domain.supply.meters import Meter, Reading


@frozen(kw_only=True)
class MeterChange:
    place: Place
    contract: str
    day: Date | None
    """At its end the old meter goes and the new one comes. None for a meter that is there from the start."""
    removes: bool
    old_number: str | None = None
    old_reading: Decimal | None = None
    new: Mapping[str, Any] = Factory(dict)
    """The new meter's number, start_reading, unit and digits."""


def record_meter_change(contract: Contract, change: MeterChange, recording: Recording) -> None:
    new = {name: value for name, value in change.new.items() if value is not None}
    try:
        old = _old_meter(contract, change, "water" if new.get("unit") == "m3" else "heat") if change.removes else None
        installed = _new_meter(contract, change, new, old, recording) if new else None
    except RefusedError as error:
        recording.refuse(change.place, str(error))
        return
    removed = old and evolve(old, last_day=change.day, known_on=recording.stamp.on, source=change.place)
    for meter in recording.new_facts(contract.meters, filter(None, [removed, installed]), describe_conflict=_clash):
        contract.record_meter(meter, recording.stamp)
    if old and removed and change.day:
        if old.last_day not in (None, change.day) and (
            misdated := contract.readings.current().get((old.slot, old.last_day))
        ):
            contract.withdraw(contract.readings, misdated, recording.stamp)
        _move_later_readings(contract, removed, installed, recording)
        if change.old_reading is not None:
            final = Reading(
                known_on=recording.stamp.on,
                source=change.place,
                meter=removed.slot,
                day=change.day,
                value=change.old_reading,
            )
            record_readings(contract, [final], recording)


def undo_installation(contract: Contract, wrong: Meter, stamp: CommandStamp) -> None:
    """Withdraw a meter's readings, and let the one that it was exchanged for go on."""
    old = contract.meters.current().get(wrong.follows)
    for reading in contract.readings.known_by():
        if reading.meter == wrong.slot or (old and reading.key == (old.slot, old.last_day)):
            contract.withdraw(contract.readings, reading, stamp)
    if old:
        restored = evolve(old, last_day=None, known_on=stamp.on)
        contract.record_meter(Recording(stamp).admit(contract.meters, restored, after=0, replaces=[old]), stamp)


def _old_meter(contract: Contract, change: MeterChange, medium: Medium) -> Meter:
    if change.day is None:
        raise RefusedError("a meter is removed, but the row has no date. Fill it in.")
    known = meter_named(contract, change.new["number"]) if change.new.get("number") else None
    followed = contract.meters.current().get(known.follows) if known and not change.old_number else None
    old = followed or meter_on(contract, change.day, change.old_number, medium)
    if (end := contract.supply_known_by().end) and change.day > end:
        raise RefusedError(f"contract {contract.name} ends on {end}. Record the change for the one that follows it.")
    if change.day < old.first_reading(contract.supply_known_by().start).day:
        raise RefusedError(f"meter {old.number} was not there yet on {change.day}. Correct the date.")
    return old


def _new_meter(
    contract: Contract, change: MeterChange, cells: dict[str, Any], old: Meter | None, recording: Recording
) -> Meter:
    if "number" not in cells or "start_reading" not in cells:
        raise RefusedError("a new meter needs its number and its start reading. Fill in both.")
    if old and old.unit != "kWh" and "unit" not in cells:
        raise RefusedError(f"the old meter counts {old.unit}. Name the new one's unit.")
    meters = contract.meters.current()
    known = meter_named(contract, cells["number"])
    if known and old and known.slot == old.slot:
        raise RefusedError(f"meter {old.number} cannot follow itself. Correct the new meter's number.")
    if known and not recording.replace:
        cells["number"] = known.number
    # With --replace, an exchange of the same old meter puts the new one's number right.
    known = known or next((meter for meter in meters.values() if old and meter.follows == old.slot), None)
    first_day = day_after(change.day) if change.day else None
    origin: dict[str, Any] = {
        "known_on": recording.stamp.on,
        "source": change.place,
        "follows": old.slot if old else None,
    }
    if known:
        meter = evolve(known, first_day=first_day, **origin, **cells)
    else:
        meter = Meter(
            slot=max((m.slot for m in contract.meters), default=0) + 1, first_day=first_day, **origin, **cells
        )
    if old and old.medium != meter.medium:
        raise RefusedError("a heat meter and a hot water meter cannot be exchanged for each other. Use two rows.")
    return meter


def _clash(row: Meter, rival: Meter) -> str | None:
    if evolve(rival, last_day=rival.last_day or row.last_day, digits=rival.digits or row.digits) == row:
        return None

    def words(meter: Meter) -> str:
        until = f" until {meter.last_day}" if meter.last_day else ""
        return f"{meter.number} from {meter.first_day or 'the start'} at {meter.start_reading} {meter.unit}{until}"

    return f"the meter is {words(row)} here, but {words(rival)} before"


def _move_later_readings(contract: Contract, old: Meter, new: Meter | None, recording: Recording) -> None:
    """Readings that came before the exchange was known were put down to the old meter."""
    later = [r for r in contract.readings.known_by() if r.meter == old.slot and old.last_day and r.day > old.last_day]
    if later and new is None:
        recording.refuse(
            old.source, f"meter {old.number} was read on {later[0].day}, after its removal. Withdraw that reading."
        )
    elif later and new:
        moved = (
            evolve(reading, meter=new.slot, known_on=max(reading.known_on, recording.stamp.on)) for reading in later
        )
        facts = [recording.admit(contract.readings, r, after=n, replaces=[r]) for n, r in enumerate(moved)]
        contract.record_readings(facts, recording.stamp)
        recording.warn(old.source, f"{len(later)} reading(s) after {old.last_day} now count for meter {new.number}.")
