"""Deciding which readings a contract takes."""

from collections.abc import Iterable, Iterator
from datetime import time
from itertools import pairwise

from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import ReadingsRecorded
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.units import Medium
from waermekonto.domain.settlement.curve import fall_words
from waermekonto.domain.supply.meters import Meter, Reading, meter_key


def meter_named(contract: Contract, number: str) -> Meter | None:
    alike = [meter for meter in contract.meters.current().values() if meter_key(meter.number) == meter_key(number)]
    return next((meter for meter in alike if meter.number == number), alike[0] if alike else None)


def meter_on(contract: Contract, day: Date, number: str | None, medium: Medium) -> Meter:
    """Return the meter that a row names, or the only one that it can mean."""
    meters = sorted(contract.meters.current().values(), key=lambda meter: meter.slot)
    if number is not None:
        if named := meter_named(contract, number):
            return named
        numbers = ", ".join(meter.number for meter in meters)
        raise RefusedError(
            f"contract {contract.name} has meter {numbers}, not {number}. Correct it, or record the exchange."
        )
    start = contract.supply_known_by().start
    meters = [meter for meter in meters if meter.medium == medium] or meters
    serving = [meter for meter in meters if max(day, start) in meter.period(start)] or meters[-1:]
    if len(serving) > 1:
        numbers = " and ".join(meter.number for meter in serving)
        raise RefusedError(f"contract {contract.name} has the meters {numbers} on {day}. Name the meter.")
    return serving[0]


def record_readings(contract: Contract, rows: Iterable[Reading], recording: Recording) -> None:
    meters, standing, start = contract.meters.current(), contract.readings.current(), contract.supply_known_by().start

    def amount(reading: Reading) -> object:
        return meters[reading.meter].amount(reading.value, reading.unit)

    def follows(later: Reading, earlier: Reading) -> bool:
        """Whether two readings of one day are both true, the one taken after the other."""
        meter = meters[later.meter]
        rising = meter.overflow(meter.value_of(earlier).amount, meter.value_of(later).amount) is not None
        return rising and (earlier.at or time.max) < (later.at or time.max)

    def describe_conflict(row: Reading, rival: Reading) -> str | None:
        meter = meters[row.meter]
        said = f"reads {amount(row):,f} {meter.billed_in} on {row.day} here, but {amount(rival):,f} before"
        return None if rival.agreed or follows(row, rival) else f"meter {meter.number} {said}"

    readings, lives = [], {meter.slot: meter.period(start) for meter in meters.values()}
    for row in rows:
        meter, in_life = meters[row.meter], row.day in lives[row.meter]
        if (row.unit or meter.digits is not None or not in_life) and (
            fault := _fault(row, meter, contract.name, start)
        ):
            recording.refuse(row.source, fault)
        elif not in_life or (row.key in standing and not recording.replace and follows(standing[row.key], row)):
            recording.unchanged += 1
        else:
            readings.append(row)
    new = recording.new_facts(
        contract.readings,
        readings,
        same=lambda one, other: amount(one) == amount(other),
        describe_conflict=describe_conflict,
    )
    if new:
        fell_before = set(_falls(contract)) if standing else set()
        contract.record_readings(new, recording.stamp)
        # A falling meter holds up its own bill only, not the other contracts' readings in the same file.
        for place, words in _falls(contract):
            if (place, words) not in fell_before:
                recording.warn(place, f"{words} Until then, these days of {contract.name} are not billed.")


def leaves_bills_alone(contract: Contract) -> bool:
    """Whether all that is pending are latest readings of meters that had been read past the billed days already.

    A bill rests on nothing beyond a meter's first reading on or after its last day.
    """
    pending = contract.pending_events
    if not contract.billed or len(pending) != 1 or not isinstance(event := pending[0], ReadingsRecorded):
        return False
    first, last_billed = event.readings[0].serial, max(each.invoice.period.last for each in contract.billed.values())
    latest = max((reading.day for reading in contract.readings if reading.serial < first), default=EVER)
    past = {r.meter for r in contract.readings.known_by() if r.serial < first and r.day >= last_billed}
    return all(reading.meter in past and reading.day > latest for reading in event.readings)


def _fault(row: Reading, meter: Meter, contract: str, start: Date) -> str | None:
    first, amount = meter.value_of(meter.first_reading(start)), meter.value_of(row).amount
    begins = (
        f"meter {meter.number} is installed on {first.day}"
        if meter.first_day
        else f"contract {contract} starts on {start}"
    )
    if row.unit and (row.unit == "m3") != (meter.unit == "m3"):
        return f"meter {meter.number} counts {meter.unit}, not {row.unit}. Correct the unit or the meter."
    if meter.capacity and amount >= meter.capacity:
        return f"{row.value} does not fit the {meter.digits} digits of meter {meter.number}. Correct one of the two."
    if meter.last_day and row.day > meter.last_day:
        return (
            f"meter {meter.number} was removed on {meter.last_day}, before this reading of {row.day}. Correct the row."
        )
    if row.day < first.day:
        return f"{begins}, after this reading of {row.day}. Correct the date or remove the row."
    # A start reading is often noted without its decimals, and a reading in the course of that day is older than it.
    if row.day == first.day and abs(amount - first.amount) >= 1 and not (row.at and amount < first.amount):
        return (
            f"{begins} at {meter.start_reading} {meter.unit}, but this reading for the same moment is {row.value}. "
            "Correct the row, or the start reading with --replace."
        )
    return None


def _falls(contract: Contract) -> Iterator[tuple[Place, str]]:
    facts = contract.metering_known_by(EVER)
    taken_over = (
        f" Its start is the last value of {facts.supply.follows}; if that is wrong, record the right one there."
    )
    for meter in facts.meters:
        for earlier, later in pairwise(facts.readings_of(meter)):
            if earlier.unit == later.unit and earlier.value <= later.value:
                continue
            high, low = meter.value_of(earlier), meter.value_of(later)
            if meter.overflow(high.amount, low.amount) is None:
                yield (
                    later.source,
                    fall_words(meter, high, low, earlier.source)
                    + taken_over * bool(facts.supply.follows and not earlier.serial),
                )
