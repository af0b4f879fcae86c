"""What all imports share: one transaction, every fault at once, and the bills affected."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Generic, TypeVar

from attrs import Factory, define, frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.affected import affected_bills
from waermekonto.application.results import ImportResult, NewValue, Transaction
from waermekonto.application.store import Store, until_saved
from waermekonto.application.writes import Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import Fault, InputError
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
    values: tuple[NewValue, ...] = ()
    unmatched: tuple[Transaction, ...] = ()
    written: Sequence[Writes] = ()
    """The changes to further streams, encoded already."""


Decide = Callable[[Store, Sequence[R], Intake], Decided]


def run_import(store: Store, parsed: Parsed[R], decide: Decide[R], act: Act, *, replace: bool) -> ImportResult:
    def attempt() -> tuple[Intake, Decided]:
        intake = Intake(act, replace, list(parsed.faults), list(parsed.warnings))
        decided = decide(store, parsed.rows, intake)
        if intake.faults:
            raise InputError(intake.faults)
        if writes := [each for each in (store.writes_of(decided.streams), *decided.written) if each.events]:
            store.recorder.write(writes)
        return intake, decided

    intake, decided = until_saved(attempt)
    affected: tuple[str, ...] = ()
    if intake.recorded or intake.new:
        day = max([act.on, *(fact.known_on for fact in intake.recorded)])
        rows = (StoredEvent(*row) for writes in decided.written for row in writes.events)
        facts = chain(intake.recorded, (fact for row in rows for fact in store.decode(row).facts))
        affected = affected_bills(store, decided.contracts, facts, day, intake.warnings)
    return ImportResult(
        recorded=intake.new,
        unchanged=intake.unchanged,
        passed_over=intake.passed_over,
        affected_bills=affected,
        values=decided.values,
        unmatched=decided.unmatched,
        warnings=tuple(dict.fromkeys(intake.warnings)),
    )


def grouped(pairs: Iterable[tuple[str, R]]) -> dict[str, list[R]]:
    groups: dict[str, list[R]] = {}
    for name, row in pairs:
        groups.setdefault(name, []).append(row)
    return groups


def billed_and_changed(contracts: Mapping[str, Contract]) -> list[str]:
    return [name for name, contract in contracts.items() if contract.pending_events and contract.bills]
