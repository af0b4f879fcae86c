"""Checking across contracts that no day and no kWh is billed twice, or to nobody."""

from collections.abc import Iterator, Mapping

from waermekonto.application.results import Problem
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.handover import handover_doubts, meters_in_common
from waermekonto.domain.contracts.meters import meter_named
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.supply.meters import meter_key


def check_handovers(store: Store, contracts: Mapping[str, Contract]) -> Iterator[Problem | Message]:
    """Yield a problem where a contract and the one that it follows share days or heat, and warnings of the rest."""
    standing = {name: contract for name, contract in contracts.items() if not contract.is_withdrawn}
    holders = store.find(By.METER, (meter_key(meter.number) for each in standing.values() for meter in each.meters))
    followed = set(filter(None, (contract.supply_known_by().follows for contract in standing.values())))
    known = {**store.load_all(Contract, followed.union(*holders.values()) - contracts.keys()), **contracts}
    for name, contract in contracts.items():
        if contract.is_withdrawn:
            if paid := sum(payment.amount for payment in contract.payments.known_by()):
                yield Message("mistakes.withdrawn-holds-money", contract=name, amount=paid)
            continue
        supply = contract.supply_known_by()
        before = known.get(supply.follows or "")
        if before and before.version and not before.is_withdrawn:
            yield from _handover(before, contract)
        for other in sorted({other for meter in contract.meters for other in holders[meter_key(meter.number)]}):
            if other < name and other != supply.follows and known[other].supply_known_by().follows != name:
                yield from _held_twice(known[other], contract)


def _handover(before: Contract, after: Contract) -> Iterator[Problem | Message]:
    names = {"before": before.name, "after": after.name}
    ending = before.supply_known_by()
    supply = after.supply_known_by()
    if days := ending.period.overlap(supply.period):
        message = Message("mistakes.days-twice", day=days.start, **names)
        yield Problem(kind="handover", message=message, stream=after.id)
        return
    yield from handover_doubts(before, after)
    if ending.end is None or day_after(ending.end) != supply.start:
        return
    for old, new in meters_in_common(before, after):
        opening = new.amount(new.start_reading)
        reading = before.readings.current().get((old.slot, ending.end))
        if reading and not new.first_day and (closing := old.value_of(reading).amount) != opening:
            message = Message("mistakes.values-differ", meter=old.number, closing=closing, opening=opening, **names)
            # A start reading is often noted without its decimals.
            yield Problem(kind="handover", message=message, stream=after.id) if closing - opening >= 1 else message
    for contract in (before, after):
        life = contract.supply_known_by().period
        for billed in contract.bills:
            if any(line.period.without([life]) for line in billed.current.lines if line.period.days > 1):
                yield Message("mistakes.correction-owed", contract=contract.name, number=billed.number)


def _held_twice(one: Contract, other: Contract) -> Iterator[Message]:
    """Two meters may share a number, so this is no more than a warning."""
    first = one.supply_known_by()
    second = other.supply_known_by()
    for meter in one.meters.current().values():
        twin = meter_named(other, meter.number)
        if twin is None or twin.number != meter.number:
            continue
        periods: list[Period] = [first.period, second.period, meter.period(first.start), twin.period(second.start)]
        day = max(period.start for period in periods)
        if all(day in period for period in periods):
            yield Message("meters.held-twice", meter=meter.number, earlier=one.name, later=other.name, day=day)
