"""The rules for installing, removing and exchanging meters, and for taking that back."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.domain.contracts import events, readings
from waermekonto.domain.contracts.decisions import Decision, NewEvent, withdrawal
from waermekonto.domain.contracts.meters import meter_named, meter_on
from waermekonto.domain.kernel.days import day_after
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER, numbered
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import FIRST_SLOT, Meter, MeterUnit, Reading

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def _filled(values: Mapping[str, Any]) -> Mapping[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


@frozen(kw_only=True)
class MeterChange:
    """The removal of a meter, the installation of one, or both."""

    place: Place
    contract: str
    day: Date | None
    """At its end the old meter goes and the new one comes. None for a meter that is there from the start."""
    removes: bool
    old_number: str | None = None
    old_reading: Decimal | None = None
    old_unit: MeterUnit | None = None
    """Of `old_reading`, if the row names one."""
    new: Mapping[str, Any] = field(factory=dict, converter=_filled)
    """Those of the new meter's `number`, `start_reading`, `unit`, `digits` and `water` that are given."""


def exchange(contract: "Contract", change: MeterChange, recording: Recording) -> Decision:
    """Decide what a change makes of a contract's meters, and of the readings on and after its day."""
    try:
        old = _old_meter(contract, change) if change.removes else None
        installed = _new_meter(contract, change, old, recording) if change.new else None
    except RefusedError as error:
        recording.refuse(change.place, error.message)
        return
    removed = old and evolve(old, last_day=change.day, known_on=recording.stamp.on, source=change.place)
    faults_before = len(recording.faults)
    meters = recording.new_facts(contract.meters, filter(None, [removed, installed]), describe_conflict=_conflict)
    misdated, later = _readings_in_the_way(contract, old, change.day) if old and change.day else (None, [])
    if old and later and not installed:
        recording.refuse(change.place, Message("meters.read-after-removal", meter=old.number, day=later[0].day))
    if len(recording.faults) > faults_before:
        return
    for meter in meters:
        yield NewEvent(events.MeterRecorded, meter=meter)
    if misdated:
        yield withdrawal(contract.readings, misdated)
    if later and installed:
        yield _moved_to(installed, contract, later, recording)
        recording.warn(
            change.place, Message("meters.readings-moved", count=len(later), day=change.day, meter=installed.number)
        )
    if old and change.day and change.old_reading is not None:
        final = Reading(
            known_on=recording.stamp.on,
            source=change.place,
            meter=old.slot,
            day=change.day,
            value=change.old_reading,
            unit=change.old_unit,
        )
        # An earlier exchange that was withdrawn took this reading along. A new one brings it back.
        with recording.replacing(bool(meters) and final.key not in contract.readings.current()):
            yield from readings.record(contract, [final], recording)


def to_withdraw(contract: "Contract", number: str) -> Meter:
    """Return the meter with a number, if its installation can be taken back."""
    wrong = meter_on(contract, EVER, number, "heat")
    if wrong.slot == FIRST_SLOT or any(other.follows == wrong.slot for other in contract.meters.known_by()):
        raise RefusedError(Message("withdrawals.meter-needed", meter=number))
    return wrong


def undo_installation(contract: "Contract", wrong: Meter, on: Date) -> Decision:
    """Withdraw a meter with its readings, and let the one that it was exchanged for go on."""
    yield withdrawal(contract.meters, wrong)
    old = contract.meters.current().get(wrong.follows)
    for reading in contract.readings.known_by():
        if reading.meter == wrong.slot or (old and reading.key == (old.slot, old.last_day)):
            yield withdrawal(contract.readings, reading)
    if old:
        yield _restored(contract, old, on)


def removed_alone(contract: "Contract", number: str) -> Meter:
    """Return the meter with a number, if it was removed and none took its place."""
    meter = meter_on(contract, EVER, number, "heat")
    if meter.last_day is None:
        raise RefusedError(Message("withdrawals.meter-not-removed", meter=number))
    for other in contract.meters.known_by():
        if other.follows == meter.slot:
            raise RefusedError(Message("withdrawals.meter-exchanged", meter=number, new=other.number))
    return meter


def undo_removal(contract: "Contract", removed: Meter, on: Date) -> Decision:
    """Let a removed meter go on, without the final reading that came with its removal."""
    if final := contract.readings.current().get((removed.slot, removed.last_day)):
        yield withdrawal(contract.readings, final)
    yield _restored(contract, removed, on)


def _restored(contract: "Contract", removed: Meter, on: Date) -> NewEvent:
    restored = evolve(removed, last_day=None, known_on=on)
    return NewEvent(events.MeterRecorded, meter=numbered(restored, len(contract.meters) + 1, (removed.serial,)))


def _old_meter(contract: "Contract", change: MeterChange) -> Meter:
    if change.day is None:
        raise RefusedError(Message("meters.removal-without-date"))
    known = meter_named(contract, change.new["number"]) if change.new.get("number") else None
    followed = contract.meters.current().get(known.follows) if known and not change.old_number else None
    is_water = change.new.get("unit") == "m3"
    old = followed or meter_on(
        contract, change.day, change.old_number, change.new.get("water", "water") if is_water else "heat"
    )
    supply = contract.supply_known_by()
    if supply.end and change.day > supply.end:
        raise RefusedError(Message("meters.change-after-end", contract=contract.name, end=supply.end))
    if change.day < old.first_reading(supply.start).day:
        raise RefusedError(Message("meters.not-there-yet", meter=old.number, day=change.day))
    return old


def _new_meter(contract: "Contract", change: MeterChange, old: Meter | None, recording: Recording) -> Meter:
    given = dict(change.new)
    if "number" not in given or "start_reading" not in given:
        raise RefusedError(Message("meters.incomplete"))
    if old and old.unit != "kWh" and "unit" not in given:
        raise RefusedError(Message("meters.unit-needed", unit=old.unit))
    if old and old.water:
        given.setdefault("water", old.water)
    known = meter_named(contract, given["number"])
    if known and old and known.slot == old.slot:
        raise RefusedError(Message("meters.follows-itself", meter=old.number))
    if known and not recording.replace:
        given["number"] = known.number
    if old and not known:
        # An exchange of the same old meter that replaces the recorded one puts the new meter's number right.
        known = next((meter for meter in contract.meters.current().values() if meter.follows == old.slot), None)
    given |= {
        "known_on": recording.stamp.on,
        "source": change.place,
        "first_day": day_after(change.day) if change.day else None,
        "follows": old.slot if old else None,
    }
    if known:
        meter = evolve(known, **given)
    else:
        meter = Meter(slot=max((each.slot for each in contract.meters), default=0) + 1, **given)
    if old and old.medium != meter.medium:
        raise RefusedError(Message("meters.other-medium"))
    return meter


def _conflict(new: Meter, other: Meter) -> Message | None:
    completed = evolve(
        other,
        last_day=other.last_day or new.last_day,
        digits=other.digits or new.digits,
        water=other.water or new.water,
    )
    if completed == new:
        return None
    return Message("meters.conflict", here=_described(new), before=_described(other))


def _described(meter: Meter) -> Message:
    return Message(
        "meters.described" if meter.first_day else "meters.described-from-start",
        meter=meter.number,
        first_day=meter.first_day,
        start_reading=meter.start_reading,
        unit=f"{meter.unit} ({meter.water})" if meter.water else meter.unit,
        until=Message("meters.until", day=meter.last_day) if meter.last_day else NOTHING,
    )


def _readings_in_the_way(contract: "Contract", old: Meter, last_day: Date) -> tuple[Reading | None, list[Reading]]:
    """Return a meter's final reading if its removal was recorded for another day, and its readings after this day.

    Readings that came before an exchange was known were put down to the old meter.
    """
    misdated = None
    if old.last_day not in (None, last_day):
        misdated = contract.readings.current().get((old.slot, old.last_day))
    own = (reading for reading in contract.readings.known_by() if reading.meter == old.slot)
    return misdated, [reading for reading in own if reading.day > last_day and reading is not misdated]


def _moved_to(meter: Meter, contract: "Contract", later: Sequence[Reading], recording: Recording) -> NewEvent:
    moved: list[Reading] = []
    for reading in later:
        reassigned = evolve(reading, meter=meter.slot, known_on=max(reading.known_on, recording.stamp.on))
        moved.append(recording.admit(contract.readings, reassigned, after=len(moved), replaces=[reading]))
    return NewEvent(events.ReadingsRecorded, readings=tuple(moved))
