"""Naming the facts that made a bill change."""

from collections.abc import Iterable, Iterator

from attrs import evolve

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Cause, only_in
from waermekonto.domain.settlement.lines import WorkedLine
from waermekonto.domain.settlement.settle import Settlement
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, Reading
from waermekonto.domain.supply.terms import Charge, Condition, Supply, Terms
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.vat import VatChange

_Identity = tuple[type, str, int]
_Use = tuple[str, Fact]
"""A fact with the series, meter, tariff or contract that it is about."""


def causes_of(contract: Contract, invoiced: Bill, fresh: Settlement, book: PriceBook) -> tuple[Cause, ...]:
    """Return the facts that the changed lines rest on now and did not before.

    Where a price changed without any such fact, the facts that it no longer rests on are named.
    """
    old = contract.recompute(invoiced)
    old_facts, new_facts = contract.facts_named_by(invoiced), contract.facts_named_by(fresh.bill)
    old_vat = contract.applied.named_in(invoiced.inputs).vat_changes
    new_vat = book.vat.during(fresh.bill.period)
    changed = {*only_in(invoiced.lines, fresh.bill.lines), *only_in(fresh.bill.lines, invoiced.lines)}
    causes: dict[tuple[_Identity, bool], Cause] = {}
    for price in dict.fromkeys(line.price for line in (*invoiced.lines, *fresh.bill.lines) if line in changed):
        was = [entry for entry in old.worked if entry.line.price == price]
        now = [entry for entry in fresh.worked if entry.line.price == price]
        before = _uses(contract.name, old_facts, old_vat, was)
        after = _uses(contract.name, new_facts, new_vat, now)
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


def _uses_of_line(name: str, facts: ContractFacts, entry: WorkedLine) -> Iterator[_Use]:
    yield from ((name, fact) for fact in (entry.condition, entry.charge) if fact)
    if entry.price:
        yield entry.price.clause.tariff, entry.price.clause
        yield from ((mean.series, term.publication) for mean in entry.price.means for term in mean.terms)
    ends = [end.value for span in entry.spans for end in (span.opening, span.closing)]
    keys = {value.key for end in ends for value in (end, *end.basis)}
    yield from ((span.meter.number, span.meter) for span in entry.spans)
    # A tier by consumption follows the bill's whole heat, and a discount its line.
    every = entry.years is not None or entry.discounted is not None
    yield from ((facts.meter(r.meter).number, r) for r in facts.readings if r.key in keys or every)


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
