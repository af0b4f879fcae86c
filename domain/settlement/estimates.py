"""Estimating a missing reading from the twelve months before (§ 20 Abs. 2 AVBFernwärmeV)."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, MeterValue, Reading


@frozen(kw_only=True)
class Estimate:
    """What a meter is taken to have measured up to a day, and the earlier consumption that this rests on."""

    start: MeterValue
    """The last known value, which is carried forward."""
    day: Date
    weights: DayWeights
    weight: Fraction
    history_after: Date
    history_through: Date
    history_used: Decimal
    history_weight: Fraction
    readings: tuple[Reading, ...]
    places: int

    @property
    def exact(self) -> Fraction:
        """The estimated use before it is rounded."""
        return Fraction(self.history_used) * self.weight / self.history_weight

    @property
    def used(self) -> Decimal:
        """The estimated use, in whole kWh or litres."""
        return rounded(self.exact, self.places)


def estimate(facts: ContractFacts, meter: Meter, start: MeterValue, day: Date, weights: DayWeights) -> Estimate:
    """Estimate the use after `start`, up to a day.

    It rests on the year up to the last reading, or as much of it as was read, on this meter and those before it.
    """
    stretches = list(_stretches(facts, meter))
    if not stretches:
        raise RefusedError(Message("metering.nothing-to-estimate-from", meter=meter.number))
    through = stretches[-1][2].day
    after = max(through.subtract(years=1), stretches[0][1].day)
    stretches = [stretch for stretch in stretches if stretch[2].day > after]
    used = Decimal(0)
    for owner, earlier, later in stretches:
        low = owner.value_of(earlier).amount
        high = owner.value_of(later).amount
        overflow = owner.overflow(low, high)
        if overflow is None:
            raise RefusedError(later.source.about(Message("metering.fell-before-estimate", meter=owner.number)))
        whole = high + overflow - low
        if earlier.day < after:
            by = weights.usable(earlier.day, later.day)
            share = by.between(earlier.day, after) / by.between(earlier.day, later.day)
            whole -= min(whole, rounded(Fraction(whole) * share, places_for(meter)))
        used += whole
    weights = weights.usable(after, through)
    return Estimate(
        start=start,
        day=day,
        weights=weights,
        weight=weights.between(start.day, day),
        history_after=after,
        history_through=through,
        history_used=used,
        history_weight=weights.between(after, through),
        readings=tuple(reading for _, earlier, later in stretches for reading in (earlier, later)),
        places=places_for(meter),
    )


def places_for(meter: Meter) -> int:
    """Return the decimals to which use is shared out: heat in whole kWh, and water in litres."""
    return 0 if meter.medium == "heat" else 3


def _stretches(facts: ContractFacts, meter: Meter) -> Iterator[tuple[Meter, Reading, Reading]]:
    if meter.follows:
        before = facts.meter(meter.follows)
        if facts.readings_of(before)[-1].day == before.last_day:
            yield from _stretches(facts, before)
    yield from ((meter, earlier, later) for earlier, later in pairwise(facts.readings_of(meter)))
