"""The rules for granting a contract its own base price or discount."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from waermekonto.domain.contracts import events
from waermekonto.domain.contracts.decisions import Decision, NewEvent
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.messages import Message, column, suggestion
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import Condition
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause, PriceRule

if TYPE_CHECKING:
    from waermekonto.domain.contracts.contract import Contract

Clauses = Mapping[str, Sequence[Clause]]
"""The versions of each tariff."""

_REMEDY = Message("contracts.date-or-replace", valid_from=column("valid_from"))


def grant(contract: "Contract", conditions: Iterable[Condition], clauses: Clauses, recording: Recording) -> Decision:
    """Decide which conditions are new. Each must fit a price of one of the contract's tariffs."""
    facts = contract.metering_known_by(EVER)
    rules = [rule for tariff in contract.tariffs for clause in clauses[tariff] for rule in clause.prices.values()]
    fitting = []
    for condition in conditions:
        if fault := fault_of(condition, rules):
            recording.refuse(condition.source, fault)
        else:
            fitting.append(with_tariff_and_unit(condition, facts, clauses))

    def describe_conflict(new: Condition, _: Condition) -> Message:
        return Message(
            "contracts.condition-conflict" if new.valid_from else "contracts.condition-conflict-from-start",
            contract=contract.name,
            price=new.price,
            day=new.valid_from,
        )

    for new in recording.new_facts(
        contract.conditions,
        fitting,
        describe_conflict=describe_conflict,
        same=_same if recording.replace else operator.eq,
        remedy=_REMEDY,
    ):
        yield NewEvent(events.ConditionGranted, condition=new)


def _same(one: Condition, other: Condition) -> bool:
    """The same figure for another tariff or unit is another agreement."""
    return one == other and (one.tariff, one.unit) == (other.tariff, other.unit)


def fault_of(condition: Condition, rules: Sequence[PriceRule]) -> Message | None:
    """Return why a condition fits none of these prices, if so."""
    price = condition.price
    own = [rule for rule in rules if rule.id == price]
    tiers = {tier.number for rule in own for tier in rule.tiers}
    if not tiers:
        return Message("contracts.no-such-price", price=price, near=suggestion(price, (rule.id for rule in rules)))
    if condition.tier not in tiers and (condition.tier or condition.base is not None):
        numbers = sorted(filter(None, tiers))
        return Message("contracts.no-such-tier" if numbers else "contracts.no-tiers", price=price, tiers=numbers)
    bases = {f"{price}0", price + PREVIOUS}
    if condition.base is not None and any(rule.formula and bases.isdisjoint(rule.names) for rule in own):
        return Message("contracts.base-not-used", price=price)
    return None


def with_tariff_and_unit(condition: Condition, facts: ContractFacts, clauses: Clauses) -> Condition:
    """Note the tariff and the unit that a base price was agreed for."""
    day = max(condition.valid_from or ALWAYS, facts.supply.start)
    tariff = facts.terms_on(day).tariff_id
    priced = [clause for clause in clauses[tariff] if condition.price in clause.prices]
    priced.sort(key=lambda clause: clause.valid_from)
    versions = [clause for clause in priced if clause.valid_from <= day][-1:] or priced[:1]
    units = (
        tier.unit
        for clause in versions
        for tier in clause.prices[condition.price].tiers
        if tier.number == condition.tier
    )
    return evolve(condition, tariff=tariff, unit=next(units, None))
