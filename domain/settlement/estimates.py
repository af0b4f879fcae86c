"""Estimating a missing reading from the twelve months before (§ 20 Abs. 2 AVBFernwärmeV)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.earlier_heat import heat_within, last_without_gap
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, MeterValue, Reading
from waermekonto.domain.supply.taken_over import EarlierUse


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
    earlier_use: tuple[EarlierUse, ...] = ()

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
    The consumption that was taken over makes up for the days of that year before the contract's start.
    """
    stretches = list(_stretches(facts, meter))
    uses = _earlier_use(facts, meter, stretches)
    if not (stretches or uses):
        raise RefusedError(Message("metering.nothing-to-estimate-from", meter=meter.number))
    through = stretches[-1][2].day if stretches else uses[-1].last_day
    after = max(through.subtract(years=1), day_before(uses[0].first_day) if uses else stretches[0][1].day)
    uses = [use for use in uses if use.last_day > after]
    stretches = [stretch for stretch in stretches if stretch[2].day > after]
    used = Decimal(0)
    if uses:
        used = rounded(heat_within(Period.inclusive(day_after(after), through), uses, weights), 0)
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
        earlier_use=tuple(uses),
    )


def places_for(meter: Meter) -> int:
    """Return the decimals to which use is shared out: heat in whole kWh, and water in litres."""
    return 0 if meter.medium == "heat" else 3


def _earlier_use(
    facts: ContractFacts, meter: Meter, stretches: Sequence[tuple[Meter, Reading, Reading]]
) -> list[EarlierUse]:
    """Return the consumption that was taken over, if it is this meter's alone and leads up to what was read."""
    start = facts.supply.start
    uses = last_without_gap(facts.use_before_start)
    lines = [each for each in facts.meters if each.medium == "heat" and not each.follows]
    if not uses or meter.medium != "heat" or len(lines) > 1:
        return []
    if stretches and not stretches[0][1].day == uses[-1].last_day == day_before(start):
        return []
    return uses


def _stretches(facts: ContractFacts, meter: Meter) -> Iterator[tuple[Meter, Reading, Reading]]:
    if meter.follows:
        before = facts.meter(meter.follows)
        if facts.readings_of(before)[-1].day == before.last_day:
            yield from _stretches(facts, before)
    yield from ((meter, earlier, later) for earlier, later in pairwise(facts.readings_of(meter)))
