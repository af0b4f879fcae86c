"""One meter's value at the end of any day."""

from bisect import bisect_left, bisect_right
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.settlement.estimates import Estimate, estimate, places_for
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, MeterValue, Reading
from waermekonto.domain.supply.taken_over import EarlierUse


@frozen
class Interpolation:
    """What was used between two known values, shared out by day weights."""

    before: MeterValue
    after: MeterValue
    weights: DayWeights
    part: Fraction
    whole: Fraction
    places: int

    @property
    def exact(self) -> Fraction:
        """What was used up to the day, before it is rounded."""
        return Fraction(self.after.total - self.before.total) * self.part / self.whole

    @property
    def total(self) -> Decimal:
        """The meter's value on the day, rollovers included."""
        # With readings in fractions of a kWh, rounding up could pass the later one.
        return min(self.before.total + rounded(self.exact, self.places), self.after.total)


@frozen
class Metered:
    """A meter value and where it came from. With no source, an earlier bill fixed it."""

    value: MeterValue
    source: Reading | Interpolation | Estimate | None = None


def fall_message(
    meter: Meter, earlier: MeterValue, later: MeterValue, source: Place | Message, at: Place | Message | None = None
) -> Message:
    """Return the message that a meter has fallen. `source` is where the earlier value came from, and `at` the later."""
    place = {} if at is None else {"at": at}
    return Message(
        "metering.meter-falls",
        meter=meter.number,
        unit=meter.billed_in,
        value=later.amount,
        day=later.day,
        earlier_value=earlier.amount,
        earlier_day=earlier.day,
        source=source,
        rollover=Message("metering.or-give-digits") if meter.digits is None else NOTHING,
        **place,
    )


def _origin(metered: Metered) -> Place | Message:
    return metered.source.source if isinstance(metered.source, Reading) else Message("metering.estimated")


class MeterCurve:
    """A meter over the days on which it serves one bill."""

    def __init__(self, facts: ContractFacts, meter: Meter, period: Period, weights: DayWeights) -> None:
        self.meter = meter
        self.period = period
        self._weights = weights
        fixed = sorted((value for value in facts.fixed if value.meter == meter.slot), key=lambda value: value.day)
        readings = facts.readings_of(meter)
        earlier = max(bisect_left(readings, period.start, key=lambda reading: reading.day) - 1, 0)
        anchors = [Metered(meter.value_of(reading), reading) for reading in readings[earlier:]]
        last_read = anchors[-1].value
        anchors += (Metered(value) for value in fixed if value.origin == "estimated")
        anchors.sort(key=lambda anchor: anchor.value.day)
        if anchors[-1].value.day < period.last:
            anchors.append(self._estimated(facts, anchors[-1].value, last_read))
        days = [anchor.value.day for anchor in anchors]
        self.anchors = self._unwound(
            anchors[bisect_right(days, day_before(period.start)) - 1 : bisect_left(days, period.last) + 1]
        )
        self._days = [anchor.value.day for anchor in self.anchors]
        self._found = {anchor.value.day: anchor for anchor in self.anchors}
        self._between = [
            self._after(self._around(value.day)[0], value)
            for value in fixed
            if value.origin == "interpolated" and self._days[0] < value.day < self._days[-1]
        ]
        self._found |= {value.day: Metered(value) for value in self._between}

    @property
    def readings(self) -> list[Reading]:
        """The recorded readings that the curve rests on."""
        sources = [anchor.source for anchor in self.anchors]
        history = (reading for source in sources if isinstance(source, Estimate) for reading in source.readings)
        return [reading for reading in (*sources, *history) if isinstance(reading, Reading) and reading.serial]

    @property
    def earlier_use(self) -> list[EarlierUse]:
        """The consumption from before the contract's start that an estimate rests on."""
        sources = (anchor.source for anchor in self.anchors)
        return [use for source in sources if isinstance(source, Estimate) for use in source.earlier_use]

    @property
    def fixed(self) -> list[MeterValue]:
        """The values of earlier bills that the curve rests on."""
        return [*(anchor.value for anchor in self.anchors if anchor.source is None), *self._between]

    def at(self, day: Date) -> Metered:
        """Return the value at the end of a day, interpolated if nothing else gives it."""
        if day not in self._found:
            before, after = self._around(day)
            share = self._interpolate(*self._ends_for(day, before, after), day)
            overflow = after.overflow if share.total >= after.overflow else before.overflow
            value = MeterValue(self.meter.slot, day, share.total - overflow, "interpolated", (before, after), overflow)
            self._found[day] = Metered(value, share)
        return self._found[day]

    def _estimated(self, facts: ContractFacts, last: MeterValue, last_read: MeterValue) -> Metered:
        meter = self.meter
        day = self.period.last
        if not facts.estimate:
            raise RefusedError(
                Message("metering.reading-missing", meter=meter.number, day=day, last_read=last_read.day)
            )
        guess = estimate(facts, meter, last, day, self._weights)
        amount = last.amount + guess.used
        capacity = meter.capacity
        if capacity and amount >= capacity:
            amount -= capacity
        return Metered(MeterValue(meter.slot, day, amount, "estimated", (last_read,)), guess)

    def _unwound(self, anchors: list[Metered]) -> list[Metered]:
        """Count the register's rollovers from the first anchor on, and refuse any other fall."""
        if not any(anchor.value.overflow for anchor in anchors) and all(
            earlier.value.amount <= later.value.amount for earlier, later in pairwise(anchors)
        ):
            return anchors
        unwound = [evolve(anchors[0], value=evolve(anchors[0].value, overflow=Decimal(0)))]
        for anchor in anchors[1:]:
            before = unwound[-1]
            if self.meter.overflow(before.value.amount, anchor.value.amount) is None:
                fall = fall_message(self.meter, before.value, anchor.value, _origin(before), at=_origin(anchor))
                raise RefusedError(fall)
            value = self._after(before.value, anchor.value)
            unwound.append(anchor if value is anchor.value else evolve(anchor, value=value))
        return unwound

    def _after(self, before: MeterValue, value: MeterValue) -> MeterValue:
        overflow = before.overflow + (self.meter.overflow(before.amount, value.amount) or 0)
        return value if overflow == value.overflow else evolve(value, overflow=overflow)

    def _around(self, day: Date) -> tuple[MeterValue, MeterValue]:
        position = bisect_left(self._days, day)
        return self.anchors[position - 1].value, self.anchors[position].value

    def _ends_for(self, day: Date, before: MeterValue, after: MeterValue) -> tuple[MeterValue, MeterValue]:
        """Choose the two values to interpolate between: the anchors, unless a fixed value is off their curve.

        The widest pair that agrees with the nearest fixed values is taken. So a bill's own closing value
        does not shift its lines by a rounded kWh when the bill is recomputed.
        """
        earlier = [before, *(value for value in self._between if before.day < value.day < day)]
        later = [after, *(value for value in reversed(self._between) if day < value.day < after.day)]
        return next(
            (start, end)
            for start in earlier
            for end in later
            if all(
                near is start or near is end or self._interpolate(start, end, near.day).total == near.total
                for near in (earlier[-1], later[-1])
            )
        )

    def _interpolate(self, before: MeterValue, after: MeterValue, day: Date) -> Interpolation:
        weights = self._weights.usable(before.day, after.day)
        part = weights.between(before.day, day)
        whole = weights.between(before.day, after.day)
        return Interpolation(before, after, weights, part, whole, places_for(self.meter))
