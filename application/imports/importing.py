"""What all imports share: one transaction, every fault at once, and the bills affected."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import TypeVar

from attrs import frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.billing.affected import affected_bills
from waermekonto.application.ports.readers import Parsed
from waermekonto.application.results import ImportResult, NewValue, Transaction
from waermekonto.application.storage.store import Store, until_saved
from waermekonto.application.storage.writes import Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import InputError
from waermekonto.domain.kernel.messages import all_worded
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp, Stream

R = TypeVar("R")


@frozen
class PreparedImport:
    streams: Sequence[Stream]
    contracts: Iterable[str] = ()
    """Those whose bills the new facts may affect."""
    values: tuple[NewValue, ...] = ()
    unmatched: tuple[Transaction, ...] = ()
    written: Sequence[Writes] = ()
    """The changes to further streams, encoded already."""


Decide = Callable[[Store, Sequence[R], Recording], PreparedImport]


def run_import(
    store: Store, parsed: Parsed[R], decide: Decide[R], stamp: CommandStamp, *, replace: bool
) -> ImportResult:
    def attempt() -> tuple[Recording, PreparedImport]:
        recording = Recording(stamp, replace, list(parsed.faults), list(all_worded(parsed.warnings)))
        decided = decide(store, parsed.rows, recording)
        if recording.faults:
            raise InputError(recording.faults)
        if writes := [each for each in (store.writes_of(decided.streams), *decided.written) if each.events]:
            store.recorder.write(writes)
        return recording, decided

    recording, decided = until_saved(attempt)
    affected: tuple[str, ...] = ()
    warnings: list[str] = list(recording.warnings)
    if recording.recorded or recording.new:
        day = max([stamp.on, *(fact.known_on for fact in recording.recorded)])
        rows = (StoredEvent(*row) for writes in decided.written for row in writes.events)
        facts = chain(recording.recorded, (fact for row in rows for fact in store.decode(row).facts))
        affected = affected_bills(store, decided.contracts, facts, day, warnings)
    return ImportResult(
        recorded=recording.new,
        unchanged=recording.unchanged,
        passed_over=recording.passed_over,
        affected_bills=affected,
        values=decided.values,
        unmatched=decided.unmatched,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def grouped(pairs: Iterable[tuple[str, R]]) -> dict[str, list[R]]:
    groups: dict[str, list[R]] = {}
    for name, row in pairs:
        groups.setdefault(name, []).append(row)
    return groups


def billed_and_changed(contracts: Mapping[str, Contract]) -> list[str]:
    return [name for name, contract in contracts.items() if contract.pending_events and contract.bills]
