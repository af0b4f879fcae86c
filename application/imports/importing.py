"""What all imports share: one transaction, every fault at once, and the bills affected."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

from attrs import Factory, define, frozen

from waermekonto.application.affected import affected_bills
from waermekonto.application.results import ImportResult, NewValue, Transaction
from waermekonto.application.store import Store, until_saved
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
    affected: tuple[str, ...] = ()
    if intake.recorded:
        day = max(act.on, *(fact.known_on for fact in intake.recorded))
        affected = affected_bills(store, decided.contracts, intake.recorded, day, intake.warnings)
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
