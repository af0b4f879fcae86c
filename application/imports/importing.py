"""What all imports share: one transaction, every fault at once, and the bills affected."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Generic, TypeVar

from attrs import Factory, define, frozen
from pendulum import Date

from waermekonto.application.knowledge import Knowledge
from waermekonto.application.lookups import By
from waermekonto.application.results import ImportResult
from waermekonto.application.store import Store, batches, until_saved
from waermekonto.domain.billing.corrections import review_bills
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import Fault, InputError, Place, RefusedError
from waermekonto.domain.facts import Fact
from waermekonto.domain.intake import Intake
from waermekonto.domain.streams import Act, Stream

R = TypeVar("R")


@define
class Parsed(Generic[R]):
    """What a reader made of its files: the rows that it could read, and what is wrong with the others."""

    rows: list[R] = Factory(list)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)


@frozen
class Decided:
    streams: Sequence[Stream]
    contracts: Iterable[str] = ()
    """Those whose bills the new facts may affect."""


Decide = Callable[[Store, Sequence[R], Intake], Decided]


def run_import(store: Store, parsed: Parsed[R], decide: Decide[R], act: Act, *, replace: bool) -> ImportResult:
    def attempt() -> tuple[Intake, Decided]:
        intake = Intake(act, replace, list(parsed.faults), list(parsed.warnings))
        decided = decide(store, parsed.rows, intake)
        if intake.faults:
            raise InputError(intake.faults)
        store.commit(decided.streams)
        return intake, decided

    intake, decided = until_saved(attempt)
    affected = tuple(sorted(_affected_bills(store, decided.contracts, intake))) if intake.recorded else ()
    return ImportResult(
        recorded=len({fact.source for fact in intake.recorded}),
        unchanged=intake.unchanged,
        affected_bills=affected,
        warnings=tuple(dict.fromkeys(intake.warnings)),
    )


def grouped(pairs: Iterable[tuple[str, R]]) -> dict[str, list[R]]:
    groups: dict[str, list[R]] = {}
    for name, row in pairs:
        groups.setdefault(name, []).append(row)
    return groups


def contracts_on(store: Store, tariffs: Iterable[str]) -> set[str]:
    return {name for names in store.find(By.TARIFF, tariffs).values() for name in names}


def billed_and_changed(contracts: Mapping[str, Contract]) -> list[str]:
    return [name for name, contract in contracts.items() if contract.pending_events and contract.bills]


def _affected_bills(store: Store, names: Iterable[str], intake: Intake) -> Iterator[str]:
    day = max(intake.act.on, *(fact.known_on for fact in intake.recorded))
    new = {(type(fact), fact.serial, fact.source) for fact in intake.recorded}
    for batch in batches(sorted(names)):
        contracts = [contract for contract in store.load_all(Contract, batch).values() if contract.bills]
        knowledge = Knowledge.for_contracts(store, contracts)
        for contract in contracts:
            try:
                yield from _affected_of(contract, knowledge, new, max(day, contract.last_billed_on or day))
            except RefusedError as error:
                intake.warnings.append(f"{contract.name}: {error}")


def _affected_of(
    contract: Contract, knowledge: Knowledge, new: set[tuple[type[Fact], int, Place]], day: Date
) -> Iterator[str]:
    book = knowledge.on(day)
    for review in review_bills(contract, book, day):
        bill = review.fresh.bill
        if review.has_news or review.billed.current.awaited != bill.awaited:
            own, shared = contract.facts_named_by(bill), book.facts.named_in(bill.inputs)
            used = [own.supply, *own.terms, *own.readings, *shared]
            if any((type(fact), fact.serial, fact.source) in new for fact in used):
                yield review.billed.number
