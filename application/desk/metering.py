"""A contract's readings, each with what was used since the one before."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.facts import ContractFacts
from waermekonto.domain.contracts.meters import Meter


@frozen(kw_only=True)
class Stand:
    meter: Meter
    day: Date
    amount: Decimal
    """In kWh or m³, like `used`."""
    since: Date | None = None
    """The day of the reading before; None for the start reading."""
    used: Decimal | None = None

    @property
    def fell(self) -> bool:
        return self.since is not None and self.used is None


def stands(facts: ContractFacts) -> Iterator[Stand]:
    """Yield the readings of each meter in order."""
    for meter in sorted(facts.meters, key=lambda meter: meter.slot):
        before = None
        for value in map(meter.value_of, facts.readings_of(meter)):
            used = None
            if before and (lost := meter.overflow(before.amount, value.amount)) is not None:
                used = value.amount + lost - before.amount
            yield Stand(
                meter=meter, day=value.day, amount=value.amount, since=before.day if before else None, used=used
            )
            before = value
