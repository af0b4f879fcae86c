"""Which issued bills a change of the facts affects."""

from collections.abc import Iterable, Iterator, Set

from pendulum import Date

from waermekonto.application.knowledge import Knowledge
from waermekonto.application.lookups import By
from waermekonto.application.store import Store, batches
from waermekonto.domain.billing.bill import Bill
from waermekonto.domain.billing.corrections import review_bills
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import Place, RefusedError
from waermekonto.domain.facts import Fact
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.tariff import Tariff

_Mark = tuple[type[Fact], int, Place]


def contracts_on(store: Store, tariffs: Iterable[str]) -> set[str]:
    return {name for names in store.find(By.TARIFF, tariffs).values() for name in names}


def contracts_reading(store: Store, series: Set[str]) -> set[str]:
    tariffs = store.load_all(Tariff, store.names(Tariff))
    return contracts_on(store, (n for n, tariff in tariffs.items() if any(c.series & series for c in tariff.clauses)))


def affected_bills(
    store: Store, names: Iterable[str], facts: Iterable[Fact], day: Date, warnings: list[str]
) -> tuple[str, ...]:
    """Return the bills that rest or rested on one of the facts, and are no longer what is on record."""
    marks, found = set(map(_mark, facts)), list[str]()
    for batch in batches(sorted(names)):
        contracts = [contract for contract in store.load_all(Contract, batch).values() if contract.bills]
        knowledge = Knowledge.for_contracts(store, contracts)
        for contract in contracts:
            latest = max(day, contract.last_billed_on or day)
            try:
                found += _affected(contract, knowledge.on(latest), marks, latest)
            except RefusedError as error:
                warnings.append(f"{contract.name}: {error}")
                found += (
                    b.number for b in contract.bills if not marks.isdisjoint(map(_mark, _inputs(contract, b.current)))
                )
    return tuple(sorted(set(found)))


def _mark(fact: Fact) -> _Mark:
    return type(fact), fact.serial, fact.source


def _inputs(contract: Contract, bill: Bill) -> list[Fact]:
    return [*contract.applied.named_in(bill.inputs), *contract.facts_named_by(bill)]


def _affected(contract: Contract, book: PriceBook, marks: set[_Mark], day: Date) -> Iterator[str]:
    for review in review_bills(contract, book, day):
        old, new = review.billed.current, review.fresh.bill
        if review.has_news or old.awaited != new.awaited:
            used = [*_inputs(contract, old), *book.facts.named_in(new.inputs), *contract.facts_named_by(new)]
            if not marks.isdisjoint(map(_mark, used)):
                yield review.billed.number
