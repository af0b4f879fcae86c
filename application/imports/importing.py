"""What all imports share: one transaction, every fault at once, and the bills affected."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeVar

from attrs import frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.billing.affected import affected_bills
from waermekonto.application.imports.headers import fault_with_headers, warning_with_headers
from waermekonto.application.imports.repeats import counted
from waermekonto.application.imports.saving import Decision, save_import
from waermekonto.application.ports.readers import Parsed
from waermekonto.application.results import ImportResult, NewValue, Transaction
from waermekonto.application.storage.store import Executor, Store, in_turn, until_saved
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import InputError
from waermekonto.domain.kernel.messages import all_worded
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Stream

R = TypeVar("R")


@frozen
class PreparedImport:
    """What an import has decided to save, and to report."""

    streams: Sequence[Stream]
    contracts: Iterable[str] = ()
    """Those whose bills the new facts may affect."""
    values: tuple[NewValue, ...] = ()
    unmatched: tuple[Transaction, ...] = ()
    written: Sequence[Writes] = ()
    """The changes to further streams, encoded already."""


Decide = Callable[[Store, Sequence[R], Recording], PreparedImport]
"""A function that decides which rows to record. It runs again, on all or some, if another writer came first."""


def run_import(
    store: Store,
    parsed: Parsed[R],
    decide: Decide[R],
    stamp: CommandStamp,
    *,
    replace: bool,
    executor: Executor = in_turn,
) -> ImportResult:
    """Record what `decide` makes of the rows in one transaction, or raise InputError with every fault."""

    def decide_rows(seen: Store, rows: Sequence[R]) -> Decision:
        recording = Recording(stamp, replace)
        if rows is parsed.rows:
            recording.faults += parsed.faults
            recording.warnings += all_worded(parsed.warnings)
        prepared = decide(seen, rows, recording)
        return Decision(
            recording=recording,
            writes=[] if recording.faults else [seen.writes_of(prepared.streams), *prepared.written],
            encoded_apart=prepared.written,
            contracts=set(prepared.contracts),
            values=prepared.values,
            unmatched=prepared.unmatched,
        )

    def attempt() -> Decision:
        decision = decide_rows(store, parsed.rows)
        if faults := decision.recording.faults:
            raise InputError(fault_with_headers(fault, parsed) for fault in counted(faults))
        return save_import(store, decision, parsed.rows, decide_rows)

    saved = until_saved(attempt)
    recording = saved.recording
    warnings: list[str] = [warning_with_headers(warning, parsed) for warning in recording.warnings]
    affected: tuple[str, ...] = ()
    if recording.recorded or recording.new:
        day = max([stamp.on, *(fact.known_on for fact in recording.recorded)])
        events = (StoredEvent(*row) for writes in saved.encoded_apart for row in writes.events)
        facts = chain(recording.recorded, (fact for event in events for fact in store.decode(event).facts))
        affected = affected_bills(store, saved.contracts, facts, day, warnings, executor)
    return ImportResult(
        recorded=recording.new,
        unchanged=recording.unchanged,
        passed_over=recording.passed_over,
        affected_bills=affected,
        values=saved.values,
        unmatched=saved.unmatched,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def grouped(pairs: Iterable[tuple[str, R]]) -> dict[str, list[R]]:
    """Return the rows under each name, in their order."""
    groups: dict[str, list[R]] = {}
    for name, row in pairs:
        groups.setdefault(name, []).append(row)
    return groups


def billed_and_changed(contracts: Mapping[str, Contract]) -> list[str]:
    """Return the names of the contracts that have both bills and unsaved events."""
    return [name for name, contract in contracts.items() if contract.pending_events and contract.all_bills]
