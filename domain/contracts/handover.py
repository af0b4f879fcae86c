"""One customer moves out and the next moves in on the same meters."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from attrs import evolve

from waermekonto.domain.contracts.agreements import ContractRow
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.readings import meter_named, record_readings
from waermekonto.domain.kernel.amounts import rounded, trimmed
from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.meters import Meter, Reading


def taking_over(row: ContractRow, before: Contract) -> tuple[ContractRow, list[MeterChange]]:
    """Fill a row's empty cells from the contract that it follows, and return that one's further meters."""
    facts = before.metering_known_by(EVER)
    end = facts.supply.end
    if end is None:
        raise RefusedError(f"contract {before.name} has no end yet. Record its move-out first.")
    given = {name: value for name, value in row.cells.items() if value is not None}
    start = given.setdefault("start", day_after(end))
    if start <= end:
        raise RefusedError(f"contract {before.name} runs until {end}. Start after that day.")
    meters = _handed_over(before)
    readings = {meter.slot: _last_value(before, meter) if start == day_after(end) else None for meter in meters}
    if "start_reading" in given and meters:
        readings[meters[0].slot] = given["start_reading"]
    if not meters or None in readings.values():
        raise RefusedError(
            f"the meters of {before.name} have no value for the start on {start}. "
            "Give start_reading, or read them on that day."
        )
    first, *others = (
        {"number": meter.number, "start_reading": readings[meter.slot], "unit": meter.unit, "digits": meter.digits}
        for meter in meters
    )
    taken = {
        "meter": first["number"],
        "start_reading": first["start_reading"],
        "meter_unit": first["unit"],
        "meter_digits": first["digits"],
    }
    further = [MeterChange(place=row.place, contract=row.contract, day=None, removes=False, new=new) for new in others]
    return evolve(row, cells={**row.cells, **facts.terms_on(end).said, **taken, **given}), further


def complete_handover(before: Contract, after: Contract, place: Place, recording: Recording) -> None:
    """Pin the values at which the two meet, and pass on the readings that came before the move was known."""
    end, start = before.supply_known_by().end, after.supply_known_by().start
    standing = before.readings.current()
    for old in _handed_over(before) if end else ():
        new = meter_named(after, old.number)
        if new is None or end is None:
            continue
        if start == day_after(end) and old.first_day != start and (old.slot, end) not in standing:
            value = _in_unit_of(old, new.amount(new.start_reading))
            agreed = Reading(
                known_on=recording.stamp.on, source=place, meter=old.slot, day=end, value=value, agreed=True
            )
            record_readings(before, [agreed], recording)
        later = (r for r in standing.values() if r.meter == old.slot and r.day >= start)
        record_readings(
            after,
            [evolve(r, meter=new.slot, unit=r.unit or old.unit, known_on=recording.stamp.on) for r in later],
            recording,
        )


def handover_doubts(before: Contract, after: Contract) -> Iterator[str]:
    """Name what lets heat go unbilled between a contract and the one that follows it."""
    end, start = before.supply_known_by().end, after.supply_known_by().start
    if end and day_after(end) < start:
        yield (
            f"the days from {Period(day_after(end), start)} between {before.name} and {after.name} are billed to "
            "nobody. Correct the end or the start with --replace, unless that is right."
        )
    for old in _handed_over(before):
        if not meter_named(after, old.number):
            yield (
                f"{before.name} ends with meter {old.number}, which {after.name} does not have. Correct that "
                "contract's meter with --replace."
            )


def _handed_over(contract: Contract) -> list[Meter]:
    """Return the meters that are there on the day after the contract's last."""
    supply = contract.supply_known_by()
    meters = sorted(contract.meters.current().values(), key=lambda meter: meter.slot)
    return [meter for meter in meters if supply.end and day_after(supply.end) in meter.period(supply.start)]


def follow_readings(before: Contract, after: Contract, recording: Recording, *, moving: bool = True) -> None:
    """If a contract's last reading is not where the next one starts, heat would be billed twice or not at all."""
    supply = after.supply_known_by()
    for old, new, value in _differing(before, after):
        if moving and supply.follows == before.name:
            source = before.readings.current()[old.slot, day_before(supply.start)].source
            moved = evolve(new, start_reading=value, known_on=recording.stamp.on, source=source)
            after.record_meter(recording.admit(after.meters, moved, after=0, replaces=[new]), recording.stamp)
            recording.warn(source, f"contract {after.name} follows {before.name}, so it now starts at {value} too.")
        else:
            recording.warn(
                new.source,
                f"{before.name} ends with meter {old.number} at {value}, but {after.name} starts at "
                f"{new.start_reading}. Correct one of the two with --replace.",
            )


def _differing(before: Contract, after: Contract) -> Iterator[tuple[Meter, Meter, Decimal]]:
    end = before.supply_known_by().end
    if end and day_after(end) == after.supply_known_by().start:
        for old in before.meters.current().values():
            new, reading = meter_named(after, old.number), before.readings.current().get((old.slot, end))
            if (
                new
                and reading
                and not new.first_day
                and (amount := old.value_of(reading).amount) != new.amount(new.start_reading)
            ):
                yield old, new, _in_unit_of(new, amount)


def _last_value(contract: Contract, meter: Meter) -> Decimal | None:
    """Return the meter on the contract's last day, as read or else as the final bill has it."""
    key = (meter.slot, contract.supply_known_by().end)
    if meter.first_day and day_before(meter.first_day) == key[1]:
        return meter.start_reading
    if reading := contract.readings.current().get(key):
        return _in_unit_of(meter, meter.value_of(reading).amount)
    billed = (end.amount for each in contract.bills for end in each.current.ends if end.key == key)
    return next((_in_unit_of(meter, amount) for amount in billed), None)


def _in_unit_of(meter: Meter, amount: Decimal) -> Decimal:
    per_unit = {"MWh": Fraction(1000), "GJ": Fraction(2500, 9)}.get(meter.unit)
    return amount if per_unit is None else trimmed(rounded(Fraction(amount) / per_unit, 15))
