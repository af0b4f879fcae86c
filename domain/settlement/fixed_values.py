"""Which of the meter values that bills have interpolated or estimated still stand."""

from collections.abc import Iterable

from attrs import evolve

from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, MeterValue


def with_standing(facts: ContractFacts, values: Iterable[MeterValue]) -> ContractFacts:
    """Fix the values that no reading has overtaken, one for each meter and day.

    A value falls with a reading for its day, with one that contradicts it, and with one that it rested on.
    """
    unread = [value for value in values if value.is_derived]
    standing: list[MeterValue] = []
    for meter in facts.meters if unread else ():
        known = [meter.value_of(reading) for reading in facts.readings_of(meter)]
        life = meter.period(facts.supply.start)
        # An interpolated value may rest on an estimated one.
        for origin in ("estimated", "interpolated"):
            own = (v for v in unread if (v.meter, v.origin) == (meter.slot, origin) and v.day in life)
            found = {value.day: value for value in own if _stands(value, meter, known)}
            known = sorted([*known, *found.values()], key=lambda value: value.day)
            standing += found.values()
    return evolve(facts, fixed=standing) if standing or facts.fixed else facts


def with_ends_fixed(facts: ContractFacts, ends: Iterable[MeterValue]) -> ContractFacts:
    """Fix a new bill's unread ends for the bills that meet it."""
    taken = {value.key for value in facts.fixed}
    new = [end for end in ends if end.is_derived and end.key not in taken]
    return evolve(facts, fixed=[*facts.fixed, *new]) if new else facts


def _stands(value: MeterValue, meter: Meter, known: list[MeterValue]) -> bool:
    before = [other for other in known if other.day <= value.day][-1]
    after = next((other for other in known if other.day > value.day), None)
    return (
        before.day != value.day
        and all(basis in known for basis in value.basis)
        and meter.overflow(before.amount, value.amount) is not None
        and (after is None or meter.overflow(value.amount, after.amount) is not None)
    )
