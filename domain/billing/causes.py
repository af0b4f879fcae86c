"""Naming the facts that made a bill change."""

from collections.abc import Iterable, Iterator, Sequence
from typing import assert_never

from attrs import evolve

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_named_by, recompute
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.settlement.bill import Bill, Line
from waermekonto.domain.settlement.invoice import Cause, changed_lines
from waermekonto.domain.settlement.metering import Span
from waermekonto.domain.settlement.rules import rules_of
from waermekonto.domain.settlement.settle import Settlement, settle
from waermekonto.domain.settlement.worked_lines import (
    AverageLine,
    DiscountLine,
    FlatLine,
    OneOffLine,
    Pricing,
    ShortfallLine,
    TakenBackLine,
    TimeLine,
    UseLine,
    WorkedLine,
)
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.vat import VatChange

_Identity = tuple[type, str, int]
_Use = tuple[str, Fact]
"""A fact with the series, meter, tariff or contract that it is about."""


def causes_of(contract: Contract, invoiced: Bill, fresh: Settlement, book: PriceBook) -> tuple[Cause, ...]:
    """Return why a fresh settlement differs from what was invoiced: facts, a new version of the rules, or both.

    To tell the two apart, the fresh facts are also settled under the rules of the invoiced bill.
    """
    if fresh.bill.rules == invoiced.rules:
        return _fact_causes(contract, invoiced, fresh, book)
    try:
        by_old_rules = settle(facts_named_by(contract, fresh.bill), book, fresh.bill.period, rules=invoiced.rules)
    except RefusedError:
        # Only the new rules can settle these facts.
        return (*_fact_causes(contract, invoiced, fresh, book), _rules_cause(invoiced, fresh.bill))
    causes = _fact_causes(contract, invoiced, by_old_rules, book)
    if _changed_prices(by_old_rules.bill, fresh.bill) or by_old_rules.bill.vat != fresh.bill.vat:
        return (*causes, _rules_cause(by_old_rules.bill, fresh.bill))
    return causes


def _rules_cause(before: Bill, after: Bill) -> Cause:
    return Cause(
        kind="rules",
        subject=str(after.rules),
        applies_to="",
        value=None,
        known_on=rules_of(after.rules).released_on,
        source="Wärmekonto",
        prices=_changed_prices(before, after),
    )


def _changed(before: Bill, after: Bill) -> set[Line]:
    taken_back, added = changed_lines(before.lines, after.lines)
    return {*taken_back, *added}


def _changed_prices(before: Bill, after: Bill) -> tuple[str, ...]:
    changed = _changed(before, after)
    return tuple(dict.fromkeys(line.price for line in (*before.lines, *after.lines) if line in changed))


def _fact_causes(contract: Contract, invoiced: Bill, fresh: Settlement, book: PriceBook) -> tuple[Cause, ...]:
    """Return the facts that the changed lines rest on now and did not before.

    Where a price changed without any such fact, the facts that it no longer rests on are named.
    """
    old = recompute(contract, invoiced)
    old_facts = facts_named_by(contract, invoiced)
    new_facts = facts_named_by(contract, fresh.bill)
    old_vat = contract.applied.named_in(invoiced.inputs).vat_changes
    new_vat = book.vat.during(fresh.bill.period)
    changed = _changed(invoiced, fresh.bill)
    causes: dict[tuple[_Identity, bool], Cause] = {}
    for price in _changed_prices(invoiced, fresh.bill):
        was = [entry for entry in old.worked if entry.line.price == price]
        now = [entry for entry in fresh.worked if entry.line.price == price]
        # Of a price that gains or loses all its lines, what the other lines rest on is no news.
        before = _uses(contract.name, old_facts, old_vat, was or old.worked)
        after = _uses(contract.name, new_facts, new_vat, now or fresh.worked)
        came = _only(_uses(contract.name, new_facts, new_vat, (e for e in now if e.line in changed)), before)
        went = _only(_uses(contract.name, old_facts, old_vat, (e for e in was if e.line in changed)), after)
        for identity, (subject, fact) in (came or went).items():
            known = causes.get((identity, not came)) or _cause(subject, fact, dropped=not came)
            causes[identity, not came] = evolve(known, prices=(*known.prices, price))
    renewed = {(cause.kind, cause.subject) for cause in causes.values() if not cause.dropped}
    return tuple(c for c in causes.values() if not (c.dropped and (c.kind, c.subject) in renewed))


def _only(uses: dict[_Identity, _Use], others: dict[_Identity, _Use]) -> dict[_Identity, _Use]:
    """Keep the facts that say something which none of the others says."""
    return {identity: use for identity, use in uses.items() if use not in others.values()}


def _uses(
    name: str, facts: ContractFacts, vat: Iterable[VatChange], worked: Iterable[WorkedLine]
) -> dict[_Identity, _Use]:
    uses: list[_Use] = [(name, facts.supply), *(("", change) for change in vat)]
    uses += ((name, terms) for terms in facts.terms)
    for entry in worked:
        uses += _uses_of_line(name, facts, entry)
    return {(type(fact), subject, fact.serial): (subject, fact) for subject, fact in uses}


def _uses_of_line(name: str, facts: ContractFacts, entry: WorkedLine) -> list[_Use]:
    """Return the facts that one line rests on."""
    match entry:
        case TimeLine():
            return [
                *_conditions(name, facts, entry.pricing),
                *_price(facts, entry.pricing.price),
                *_metering(facts, entry.pricing, ()),
            ]
        case UseLine():
            metering = _metering(facts, entry.pricing, entry.spans)
            return [*_conditions(name, facts, entry.pricing), *_price(facts, entry.pricing.price), *metering]
        case OneOffLine():
            return [*_conditions(name, facts, entry.pricing), (name, entry.charge), *_price(facts, entry.pricing.price)]
        case FlatLine():
            return [(name, entry.charge)]
        case DiscountLine():
            # A discount follows its line, and so any reading.
            return [(name, entry.condition), *_readings(facts, facts.readings)]
        case ShortfallLine():
            return [use for taken in entry.taken for use in _uses_of_line(name, facts, taken)]
        case AverageLine():
            terms = (use for heat in entry.heat if heat.term for use in _price(facts, heat.term))
            heat = (use for heat in entry.heat for use in _measured(facts, heat.spans))
            return [*terms, *heat, *(use for limited in entry.limited for use in _uses_of_line(name, facts, limited))]
        case TakenBackLine():
            return _uses_of_line(name, facts, entry.assumed)
        case _:
            assert_never(entry)


def _conditions(name: str, facts: ContractFacts, pricing: Pricing) -> list[_Use]:
    rule = pricing.price.rule
    if rule.zones == "sum":
        return [(name, condition) for condition in facts.conditions if condition.price == rule.id]
    return [(name, pricing.condition)] if pricing.condition else []


def _price(facts: ContractFacts, price: Price) -> Iterator[_Use]:
    if price.clause.needs[price.rule.id].counts_meters:
        yield from ((meter.number, meter) for meter in facts.meters)
    yield price.clause.tariff, price.clause
    yield from ((mean.series, term.publication) for mean in price.means for term in mean.terms)


def _metering(facts: ContractFacts, pricing: Pricing, spans: Sequence[Span]) -> Iterator[_Use]:
    yield from _measured(facts, spans)
    if pricing.years is not None:
        # A tier by consumption follows the whole heat of the bill, or of its year.
        yield from _readings(facts, facts.readings)


def _measured(facts: ContractFacts, spans: Sequence[Span]) -> Iterator[_Use]:
    yield from ((span.meter.number, span.meter) for span in spans)
    ends = [end.value for span in spans for end in (span.opening, span.closing)]
    keys = {value.key for end in ends for value in (end, *end.basis)}
    yield from _readings(facts, (reading for reading in facts.readings if reading.key in keys))


def _readings(facts: ContractFacts, readings: Iterable[Reading]) -> Iterator[_Use]:
    return ((facts.meter(reading.meter).number, reading) for reading in readings)


def _cause(subject: str, fact: Fact, *, dropped: bool) -> Cause:
    plain = Cause(
        kind="contract",
        subject=subject,
        applies_to="",
        value=None,
        known_on=fact.known_on,
        source=str(fact.source),
        dropped=dropped,
    )
    match fact:
        case Publication():
            return evolve(plain, kind="index", applies_to=fact.period, value=fact.value)
        case Reading():
            return evolve(plain, kind="reading", applies_to=str(fact.day), value=fact.value)
        case Clause():
            return evolve(plain, kind="clause", applies_to=str(fact.valid_from))
        case VatChange():
            return evolve(plain, kind="vat", applies_to=str(fact.valid_from), value=fact.rate)
        case Meter():
            return evolve(plain, kind="meter")
        case Charge():
            return evolve(plain, kind="charge", subject=fact.text or str(fact.price), applies_to=str(fact.day))
        case Terms() | Condition():
            return evolve(plain, applies_to=str(fact.valid_from or ""))
    assert isinstance(fact, Supply)
    return plain
