"""The rules for a handover: one customer moves out, and the next moves in on the same meters."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from attrs import evolve

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.meters import meter_named
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.amounts import rounded, trimmed
from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message, column
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import Meter, Reading

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract


def taking_over(agreement: Agreement, before: "Contract") -> tuple[Agreement, list[MeterChange]]:
    """Return an agreement completed from the contract that it follows, and that contract's further meters."""
    if before.is_withdrawn:
        raise RefusedError(withdrawn(before.name))
    facts = before.metering_known_by(EVER)
    end = facts.supply.end
    if end is None:
        raise RefusedError(Message("contracts.predecessor-without-end", contract=before.name))
    given: dict[str, Any] = {name: value for name, value in agreement.particulars.items() if value is not None}
    start = given.setdefault("start", day_after(end))
    if start <= end:
        raise RefusedError(Message("contracts.predecessor-still-runs", contract=before.name, end=end))
    meters = _handed_over(before)
    values = {meter.slot: _last_value(before, meter) if start == day_after(end) else None for meter in meters}
    if "start_reading" in given and meters:
        values[meters[0].slot] = given["start_reading"]
    if not meters or None in values.values():
        raise RefusedError(
            Message("contracts.no-start-value", contract=before.name, day=start, start_reading=column("start_reading"))
        )
    first, *others = meters
    taken = {
        "meter": first.number,
        "start_reading": values[first.slot],
        "meter_unit": first.unit,
        "meter_digits": first.digits,
    }
    further = [
        MeterChange(
            place=agreement.place,
            contract=agreement.contract,
            day=None,
            removes=False,
            new={
                "number": old.number,
                "start_reading": values[old.slot],
                "unit": old.unit,
                "digits": old.digits,
                "water": old.water,
            },
        )
        for old in others
    ]
    terms = facts.terms_on(end)
    completed = {**agreement.particulars, **terms.said, **taken, **given}
    if terms.sizes and "sizes" in given:
        completed["sizes"] = terms.sizes | {name: size for name, size in given["sizes"].items() if size is not None}
    return evolve(agreement, particulars=completed), further


def complete_handover(before: "Contract", after: "Contract", place: Place, recording: Recording) -> None:
    """Fix the values at which two contracts meet, and pass on the readings that came before the move was known."""
    end = before.supply_known_by().end
    if end is None:
        return
    start = after.supply_known_by().start
    on = recording.stamp.on
    standing = before.readings.current()
    for old, new in meters_in_common(before, after):
        if start == day_after(end) and old.first_day != start and (old.slot, end) not in standing:
            value = _in_unit_of(old, new.amount(new.start_reading))
            agreed = Reading(known_on=on, source=place, meter=old.slot, day=end, value=value, agreed=True)
            before.record_readings([agreed], recording)
        passed_on = [
            evolve(reading, meter=new.slot, unit=reading.unit or old.unit, known_on=on)
            for reading in standing.values()
            if reading.meter == old.slot and reading.day >= start
        ]
        after.record_readings(passed_on, recording)


def handover_doubts(before: "Contract", after: "Contract") -> Iterator[Message]:
    """Yield what lets heat go unbilled between a contract and the one that follows it."""
    end = before.supply_known_by().end
    start = after.supply_known_by().start
    if end and day_after(end) < start:
        yield Message("contracts.gap", days=Period(day_after(end), start), before=before.name, after=after.name)
    for old in _handed_over(before):
        if not meter_named(after, old.number):
            yield Message("contracts.meter-not-taken-over", before=before.name, meter=old.number, after=after.name)


def follow_readings(before: "Contract", after: "Contract", recording: Recording) -> Decision:
    """Move a contract's start readings to the last readings of the one that it follows.

    If the two differed, heat would be billed twice or not at all. A contract that only has the same meter is warned of.
    """
    supply = after.supply_known_by()
    if supply.follows != before.name:
        warn_of_jumps(before, after, recording)
        return
    for old, new, value in _jumps(before, after):
        source = before.readings.current()[old.slot, day_before(supply.start)].source
        moved = evolve(new, start_reading=value, known_on=recording.stamp.on, source=source)
        yield NewEvent(events.MeterRecorded, meter=recording.admit(after.meters, moved, after=0, replaces=[new]))
        recording.warn(source, Message("contracts.start-moved", after=after.name, before=before.name, value=value))


def warn_of_jumps(before: "Contract", after: "Contract", recording: Recording) -> None:
    """Point out each meter whose last reading in one contract is not its start reading in the next."""
    for old, new, value in _jumps(before, after):
        warning = Message(
            "contracts.start-differs",
            before=before.name,
            meter=old.number,
            value=value,
            after=after.name,
            start_reading=new.start_reading,
        )
        recording.warn(new.source, warning)


def _jumps(before: "Contract", after: "Contract") -> Iterator[tuple[Meter, Meter, Decimal]]:
    """Yield each such meter as both contracts have it, and the value at which the later one should start."""
    end = before.supply_known_by().end
    if not end or day_after(end) != after.supply_known_by().start:
        return
    for old in before.meters.current().values():
        new = meter_named(after, old.number)
        last = before.readings.current().get((old.slot, end))
        if new and last and not new.first_day:
            amount = old.value_of(last).amount
            if amount != new.amount(new.start_reading):
                yield old, new, _in_unit_of(new, amount)


def meters_in_common(before: "Contract", after: "Contract") -> list[tuple[Meter, Meter]]:
    """Return each meter that a contract hands over and the next one has, as both have it."""
    return [(old, new) for old in _handed_over(before) if (new := meter_named(after, old.number))]


def _handed_over(contract: "Contract") -> list[Meter]:
    """Return the meters that are there on the day after the contract's last."""
    supply = contract.supply_known_by()
    meters = sorted(contract.meters.current().values(), key=lambda meter: meter.slot)
    return [meter for meter in meters if supply.end and day_after(supply.end) in meter.period(supply.start)]


def _last_value(contract: "Contract", meter: Meter) -> Decimal | None:
    """Return the meter on the contract's last day, as read or else as the final bill has it."""
    last_day = contract.supply_known_by().end
    if meter.first_day and day_before(meter.first_day) == last_day:
        return meter.start_reading
    key = (meter.slot, last_day)
    if reading := contract.readings.current().get(key):
        return _in_unit_of(meter, meter.value_of(reading).amount)
    billed = (end.amount for each in contract.bills for end in each.current.ends if end.key == key)
    return next((_in_unit_of(meter, amount) for amount in billed), None)


def _in_unit_of(meter: Meter, amount: Decimal) -> Decimal:
    per_unit = {"MWh": Fraction(1000), "GJ": Fraction(2500, 9)}.get(meter.unit)
    return amount if per_unit is None else trimmed(rounded(Fraction(amount) / per_unit, 15))
