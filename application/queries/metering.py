"""A contract's readings, each with what was used since the one before."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter


@frozen(kw_only=True)
class ReadingWithUse:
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
        return self.since is not None and self.used is None


def stands(facts: ContractFacts) -> Iterator[ReadingWithUse]:
    """Yield the readings of each meter in order."""
    for meter in sorted(facts.meters, key=lambda meter: meter.slot):
        before: ReadingWithUse | None = None
        for reading in facts.readings_of(meter):
            amount, used = meter.value_of(reading).amount, None
            if before and (lost := meter.overflow(before.amount, amount)) is not None:
                used = amount + lost - before.amount
            before = ReadingWithUse(
                meter=meter,
                day=reading.day,
                value=reading.value,
                unit=reading.unit or meter.unit,
                amount=amount,
                since=before.day if before else None,
                used=used,
            )
            yield before
