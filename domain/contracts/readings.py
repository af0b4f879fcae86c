"""The rules for recording and withdrawing meter readings."""

from collections.abc import Iterable, Iterator
from datetime import time
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.contracts.meters import meter_on
from waermekonto.domain.kernel.errors import NotFoundError, Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.settlement.curve import fall_message
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, Reading

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract

_MOST_DAYS_LISTED = 12


def record(contract: "Contract", readings: Iterable[Reading], recording: Recording) -> Decision:
    """Decide which readings are new. Each must fit its meter's unit, digits and days."""
    meters = contract.meters.current()
    standing = contract.readings.current()
    start = contract.supply_known_by().start
    lives = {meter.slot: meter.period(start) for meter in meters.values()}

    def amount(reading: Reading) -> Decimal:
        return meters[reading.meter].amount(reading.value, reading.unit)

    def follows(later: Reading, earlier: Reading) -> bool:
        """Tell whether two readings of one day are both true, the one taken after the other."""
        rising = meters[later.meter].overflow(amount(earlier), amount(later)) is not None
        return rising and (earlier.at or time.max) < (later.at or time.max)

    def describe_conflict(new: Reading, other: Reading) -> Message | None:
        if other.agreed or follows(new, other):
            return None
        meter = meters[new.meter]
        return Message(
            "readings.conflict",
            meter=meter.number,
            here=amount(new),
            unit=meter.billed_in,
            day=new.day,
            before=amount(other),
        )

    fitting = []
    for reading in readings:
        meter = meters[reading.meter]
        in_life = reading.day in lives[reading.meter]
        may_not_fit = reading.unit or meter.digits is not None or not in_life
        fault = _fault(reading, meter, contract.name, start) if may_not_fit else None
        if fault:
            recording.refuse(reading.source, fault)
        elif not in_life or (
            reading.key in standing and not recording.replace and follows(standing[reading.key], reading)
        ):
            recording.unchanged += 1
        else:
            fitting.append(reading)
    new = recording.new_facts(
        contract.readings,
        fitting,
        same=lambda one, other: amount(one) == amount(other),
        describe_conflict=describe_conflict,
    )
    if not new:
        return
    yield NewEvent(events.ReadingsRecorded, readings=new)
    facts = contract.metering_known_by(EVER)
    falls = list(_falls(facts, contract.name))
    fell_before = set(_falls(evolve(facts, readings=list(standing.values())), contract.name)) if falls else set()
    # A falling meter holds up its own bill only, not the other contracts' readings in the same file.
    for place, warning in falls:
        if (place, warning) not in fell_before:
            recording.warn(place, warning)


def to_withdraw(contract: "Contract", day: Date, number: str | None, successor: str | None, on: Date) -> Reading:
    """Return a meter's reading of a day, unless the contract that follows starts at it."""
    slot = meter_on(contract, day, number, "heat").slot
    if successor and day == contract.supply_known_by().end:
        raise RefusedError(Message("withdrawals.successor-starts-there", contract=successor))
    by_day = {reading.day: reading for reading in contract.readings.withdrawable(on) if reading.meter == slot}
    if day not in by_day:
        raise NotFoundError(
            Message("withdrawals.no-reading", contract=contract.name, day=day, recorded=recorded_days(by_day))
        )
    return by_day[day]


def recorded_days(days: Iterable[Date]) -> Message:
    """Return the sentence that names the latest days for which something is recorded."""
    latest = sorted(days)[-_MOST_DAYS_LISTED:]
    return Message("withdrawals.recorded-days" if latest else "withdrawals.no-days", days=latest)


def _fault(reading: Reading, meter: Meter, contract: str, start: Date) -> Message | None:
    first = meter.value_of(meter.first_reading(start))
    amount = meter.value_of(reading).amount
    if reading.unit and (reading.unit == "m3") != (meter.unit == "m3"):
        return Message("readings.wrong-unit", meter=meter.number, counts=meter.unit, unit=reading.unit)
    if meter.capacity and amount >= meter.capacity:
        return Message("readings.too-many-digits", value=reading.value, digits=meter.digits, meter=meter.number)
    if meter.last_day and reading.day > meter.last_day:
        return Message("readings.after-removal", meter=meter.number, removed=meter.last_day, day=reading.day)
    if reading.day < first.day:
        return Message("readings.before-start", begins=_beginning(meter, contract, start), day=reading.day)
    # A start reading is often noted without its decimals, and a reading in the course of that day is older than it.
    if reading.day == first.day and abs(amount - first.amount) >= 1 and not (reading.at and amount < first.amount):
        return Message(
            "readings.differs-from-start",
            begins=_beginning(meter, contract, start),
            start_reading=meter.start_reading,
            unit=meter.unit,
            value=reading.value,
        )
    return None


def _beginning(meter: Meter, contract: str, start: Date) -> Message:
    if meter.first_day:
        return Message("readings.meter-installed", meter=meter.number, day=meter.first_reading(start).day)
    return Message("readings.contract-starts", contract=contract, day=start)


def _falls(facts: ContractFacts, contract: str) -> Iterator[tuple[Place, Message]]:
    """Yield a warning for each reading that is lower than the one before it, and is no rollover."""
    for meter in facts.meters:
        for earlier, later in pairwise(facts.readings_of(meter)):
            if earlier.unit == later.unit and earlier.value <= later.value:
                continue
            high = meter.value_of(earlier)
            low = meter.value_of(later)
            if meter.overflow(high.amount, low.amount) is not None:
                continue
            hint = NOTHING
            if facts.supply.follows and not earlier.serial:
                hint = Message("readings.start-taken-over", contract=facts.supply.follows)
            fall = fall_message(meter, high, low, earlier.source)
            yield later.source, Message("readings.falling", fall=fall, hint=hint, contract=contract)
