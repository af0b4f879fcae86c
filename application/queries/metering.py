"""A contract's readings, each with what was used since the one before."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter


@frozen(kw_only=True)
class ReadingWithUse:
    """A reading, and the consumption since the same meter's reading before."""

    meter: Meter
    day: Date
    value: Decimal
    unit: str
    """As it was read."""
    amount: Decimal
    """In kWh or m³, like `used`."""
    since: Date | None = None
    """The day of the reading before; None for the start reading."""
    used: Decimal | None = None

    @property
    def fell(self) -> bool:
        """Whether it is below the reading before, and no rollover explains that."""
        return self.since is not None and self.used is None


def readings_with_use(facts: ContractFacts) -> Iterator[ReadingWithUse]:
    """Yield the readings of each meter in order."""
    for meter in sorted(facts.meters, key=lambda meter: meter.slot):
        before: ReadingWithUse | None = None
        for reading in facts.readings_of(meter):
            amount = meter.value_of(reading).amount
            before = ReadingWithUse(
                meter=meter,
                day=reading.day,
                value=reading.value,
                unit=reading.unit or meter.unit,
                amount=amount,
                since=before.day if before else None,
                used=_used(meter, before.amount, amount) if before else None,
            )
            yield before


def _used(meter: Meter, before: Decimal, after: Decimal) -> Decimal | None:
    """Return what was used between two values, over a rollover too, or None if the meter has fallen."""
    lost = meter.overflow(before, after)
    return None if lost is None else after + lost - before
