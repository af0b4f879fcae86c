"""The meter's value at the end of any day."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from attrs import frozen
from pendulum import Date

from waermekonto.domain.amounts import rounded
from waermekonto.domain.billing.weights import DayWeights
from waermekonto.domain.contracts.facts import ContractFacts, MeterValue, Reading, Supply
from waermekonto.domain.days import Period, day_before
from waermekonto.domain.errors import RefusedError


@frozen
class Interpolation:
    """The heat between two known values, shared out by day weights."""

    before: MeterValue
    after: MeterValue
    weights: DayWeights
    part: Fraction
    whole: Fraction

    @property
    def exact(self) -> Fraction:
        return Fraction(self.after.kwh - self.before.kwh) * self.part / self.whole

    @property
    def kwh(self) -> Decimal:
        # With readings in fractions of a kWh, rounding up could pass the later one.
        return min(self.before.kwh + rounded(self.exact, 0), self.after.kwh)


@frozen
class Metered:
    """A meter value and where it came from. With neither source, an earlier bill fixed it."""

    value: MeterValue
    reading: Reading | None = None
    interpolation: Interpolation | None = None


def ordered_readings(supply: Supply, readings: Iterable[Reading]) -> list[Reading]:
    """Return the readings that count for a contract, beginning with its start reading."""
    return [supply.first_reading, *sorted((r for r in readings if r.day >= supply.start), key=lambda r: r.day)]


def falls(supply: Supply, readings: Iterable[Reading]) -> list[tuple[Reading, str]]:
    """Return each of the ordered readings that is below the one before it, with the words for that."""
    values = [(reading, reading.kwh(supply.meter_unit)) for reading in readings]
    return [
        (
            later,
            f"meter {supply.meter} reads {low:,f} kWh on {later.day}, below {high:,f} on {earlier.day} "
            f"({earlier.source}). A meter cannot fall: correct the wrong reading with --replace.",
        )
        for (earlier, high), (later, low) in pairwise(values)
        if low < high
    ]


def still_standing(values: Iterable[MeterValue], supply: Supply, readings: Iterable[Reading]) -> list[MeterValue]:
    """Return the interpolated values that no reading has overtaken, one for each day.

    A value falls with a reading for its day, with one that contradicts it, and with one that it rested on.
    """
    interpolated = [value for value in values if value.between]
    if not interpolated:
        return []
    read = [MeterValue(r.day, r.kwh(supply.meter_unit)) for r in ordered_readings(supply, readings)]
    standing = {}
    for value in interpolated:
        if all(basis in read for basis in value.between):
            position = bisect_left(read, value.day, key=lambda known: known.day)
            before, after = read[position - 1], read[position]
            if after.day != value.day and before.kwh <= value.kwh <= after.kwh:
                standing[value.day] = value
    return list(standing.values())


class MeterCurve:
    """A contract's meter over the period of one bill."""

    def __init__(self, facts: ContractFacts, period: Period, weights: DayWeights) -> None:
        supply = facts.supply
        readings = ordered_readings(supply, facts.readings)
        if readings[-1].day < period.last:
            raise RefusedError(
                f"Meter {supply.meter} has no reading on or after {period.last}; its last is from "
                f"{readings[-1].day}. Import a reading with `import readings`."
            )
        first = bisect_right(readings, day_before(period.start), key=lambda reading: reading.day) - 1
        last = bisect_left(readings, period.last, key=lambda reading: reading.day)
        self.readings = readings[first : last + 1]
        for reading, complaint in falls(supply, self.readings):
            raise RefusedError(f"{reading.source}: {complaint}")
        self._read = [MeterValue(reading.day, reading.kwh(supply.meter_unit)) for reading in self.readings]
        inside = (value for value in facts.fixed if self._read[0].day < value.day < self._read[-1].day)
        self.fixed = tuple(sorted(inside, key=lambda value: value.day))
        self._weights = weights
        self._found = {value.day: Metered(value) for value in self.fixed}
        self._found |= {v.day: Metered(v, reading) for v, reading in zip(self._read, self.readings, strict=True)}

    def at(self, day: Date) -> Metered:
        if day not in self._found:
            position = bisect_left(self._read, day, key=lambda value: value.day)
            around = (self._read[position - 1], self._read[position])
            share = self._interpolate(*self._ends_for(day, *around), day)
            self._found[day] = Metered(MeterValue(day, share.kwh, around), interpolation=share)
        return self._found[day]

    def _ends_for(self, day: Date, before: MeterValue, after: MeterValue) -> tuple[MeterValue, MeterValue]:
        """Choose the two values to interpolate between: the readings, unless a fixed value is off their curve.

        The widest pair that agrees with the nearest fixed values is taken. So a bill's own closing value
        does not shift its lines by a rounded kWh when the bill is recomputed.
        """
        earlier = [before, *(value for value in self.fixed if before.day < value.day < day)]
        later = [after, *(value for value in reversed(self.fixed) if day < value.day < after.day)]
        return next(
            (start, end)
            for start in earlier
            for end in later
            if all(
                near is start or near is end or self._interpolate(start, end, near.day).kwh == near.kwh
                for near in (earlier[-1], later[-1])
            )
        )

    def _interpolate(self, before: MeterValue, after: MeterValue, day: Date) -> Interpolation:
        # A supplier's table may give summer no weight at all, and heat may have been drawn all the same.
        weights = self._weights if self._weights.between(before.day, after.day) else DayWeights()
        return Interpolation(
            before, after, weights, weights.between(before.day, day), weights.between(before.day, after.day)
        )
