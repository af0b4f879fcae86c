"""A contract as it would be, had it started early enough to settle days that the old system has billed."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve
from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, MeterUnit, Reading, meter_key


class OldReading(NamedTuple):
    """A reading from before a contract's start. It is never recorded."""

    meter: str | None
    day: Date
    value: Decimal
    unit: MeterUnit | None


def before_start(facts: ContractFacts, period: Period, old: Sequence[OldReading]) -> tuple[ContractFacts, Period]:
    """Return facts that reach back over a period before the start, and those of its days that they can settle.

    The meters are those that opened the contract, and their start readings close the old system's last bill. Without
    old readings, the consumption that was taken over stands in for them. Raises RefusedError if there is neither.
    """
    start = facts.supply.start
    meters = [evolve(meter, last_day=None, first_day=None) for meter in facts.meters_on(start)]
    earlier = [reading for reading in old if reading.day < start]
    if earlier:
        readings = _as_read(meters, earlier, day_before(start))
    else:
        meters = [evolve(meter, unit="kWh", digits=None) for meter in meters]
        readings = _as_consumed(facts, meters, period)
    first_read = [min(reading.day for reading in readings if reading.meter == meter.slot) for meter in meters]
    last_read = max(reading.day for reading in readings)
    days = period.overlap(Period(day_after(max(first_read)), day_after(last_read)))
    if days is None:
        raise RefusedError(Message("takeover.no-old-readings", period=period))
    supposed = ContractFacts(
        # The start readings of nought lie before the first real ones, and so outside the days that are settled.
        supply=evolve(facts.supply, start=min(first_read)),
        terms=facts.terms,
        meters=[evolve(meter, start_reading=Decimal(0)) for meter in meters],
        readings=readings,
        conditions=facts.conditions,
    )
    return supposed, days


def _reading(meter: Meter, day: Date, value: Decimal) -> Reading:
    return Reading(known_on=meter.known_on, source=meter.source, meter=meter.slot, day=day, value=value)


def _as_read(meters: Sequence[Meter], old: Sequence[OldReading], last_day: Date) -> list[Reading]:
    readings = {(meter.slot, last_day): _reading(meter, last_day, meter.start_reading) for meter in meters}
    for each in old:
        meant = [meter for meter in meters if each.meter is None or meter_key(meter.number) == meter_key(each.meter)]
        if len(meant) != 1:
            raise RefusedError(Message("takeover.other-meter", day=each.day, meters=[m.number for m in meters]))
        meter = meant[0]
        # The start reading is what the first bill here opens with, so it is what must agree with the old bill.
        readings.setdefault((meter.slot, each.day), evolve(_reading(meter, each.day, each.value), unit=each.unit))
    return list(readings.values())


def _as_consumed(facts: ContractFacts, meters: Sequence[Meter], period: Period) -> list[Reading]:
    uses = sorted((use for use in facts.use_before_start if use.period.overlap(period)), key=lambda use: use.first_day)
    if [meter.medium for meter in meters] != ["heat"] or period.without(use.period for use in uses):
        raise RefusedError(Message("takeover.no-old-readings", period=period))
    total = Decimal(0)
    readings = [_reading(meters[0], day_before(uses[0].first_day), total)]
    for use in uses:
        total += use.kwh
        readings.append(_reading(meters[0], use.last_day, total))
    return readings
