"""Which issued bills a change of the facts affects."""

from array import array
from collections.abc import Iterable, Sequence, Set
from functools import partial
from zlib import crc32

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.shortcuts.reviewed_marks import clearance, uncleared
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import BATCH, Store, batches
from waermekonto.application.storage.writes import ReviewedMark, Writes
from waermekonto.domain.billing.corrections import Review, review_bills
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.horizon import widest
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.tariff import Tariff


@frozen
class _Found:
    bills: list[tuple[str, Sequence[int]]] = Factory(list)
    """Each bill that is no longer what is on record, with the marks of the facts that it rests or rested on."""
    warnings: list[str] = Factory(list)
    clearances: list[ReviewedMark] = Factory(list)


def contracts_on(store: Store, tariffs: Iterable[str]) -> set[str]:
    return {name for names in store.find(By.TARIFF, tariffs).values() for name in names}


def contracts_reading(store: Store, series: Set[str]) -> set[str]:
    tariffs = store.load_all(Tariff, store.names(Tariff))
    return contracts_on(store, (n for n, tariff in tariffs.items() if any(c.series & series for c in tariff.clauses)))


def affected_bills(
    store: Store, names: Iterable[str], facts: Iterable[Fact], day: Date, warnings: list[str]
) -> tuple[str, ...]:
    """Return the bills that rest or rested on one of the facts, and are no longer what is on record."""
    chosen, bills = set(names), list[tuple[str, Sequence[int]]]()
    if len(chosen) > BATCH:
        chosen &= set(uncleared(store, day))
    for found in store.spread(store, partial(_review, day=day), list(batches(sorted(chosen)))):
        bills += found.bills
        warnings += found.warnings
        if found.clearances:
            store.recorder.write(Writes(clearances=found.clearances))
    marks = set(_marks(facts)) if bills else set()
    return tuple(sorted({number for number, used in bills if not marks.isdisjoint(used)}, key=counter_of))


def _marks(facts: Iterable[Fact]) -> Sequence[int]:
    """Small, and alike in every process. Should two collide, a bill that has changed is named for the wrong reason."""
    return array("L", (crc32(f"{type(fact).__name__} {fact.serial} {fact.source}".encode()) for fact in facts))


def _review(store: Store, names: Sequence[str], *, day: Date) -> _Found:
    contracts, found = store.load_all(Contract, names).values(), _Found()
    reference_data = ReferenceData.for_contracts(store, contracts)
    for contract in contracts:
        latest = max(day, contract.last_billed_on or day)
        try:
            reviews = list(review_bills(contract, reference_data.on(latest), latest))
        except RefusedError as error:
            found.warnings.append(f"{contract.name}: {error}")
            found.bills.extend((b.number, _marks(_inputs(contract, b.current))) for b in contract.bills)
            continue
        changed = [r for r in reviews if r.has_news or r.billed.current.awaited != r.fresh.bill.awaited]
        found.bills.extend((r.billed.number, _used(contract, r, reference_data.on(latest))) for r in changed)
        if not any(review.has_news for review in reviews):
            found.clearances.extend(
                clearance(store, contract, widest(r.fresh.reach for r in reviews), reference_data, latest)
            )
    return found


def _inputs(contract: Contract, bill: Bill) -> list[Fact]:
    return [*contract.applied.named_in(bill.inputs), *contract.facts_named_by(bill)]


def _used(contract: Contract, review: Review, book: PriceBook) -> Sequence[int]:
    old, new = review.billed.current, review.fresh.bill
    return _marks([*_inputs(contract, old), *book.facts.named_in(new.inputs), *contract.facts_named_by(new)])
