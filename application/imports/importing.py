"""What all imports share: one transaction, every fault at once, and the bills affected."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeVar

from attrs import frozen
from eventsourcing.persistence import StoredEvent

from waermekonto.application.billing.affected import affected_bills
from waermekonto.application.imports.headers import fault_with_headers, warning_with_headers
from waermekonto.application.imports.offered import Offer, OfferedRows
from waermekonto.application.imports.parts import Link, linked_parts
from waermekonto.application.imports.saving import Decision, save_import
from waermekonto.application.results import ImportResult, NewValue, Transaction
from waermekonto.application.storage.spool import Spooled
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
    written: Iterable[Writes] = ()
    """The changes to further streams, encoded already. They are gone through more than once."""


Decide = Callable[[Store, Sequence[R], Recording], PreparedImport]
"""A function that decides which rows to record. It runs again, on all or some, if another writer came first."""
DecideOffered = Callable[[Store, OfferedRows[R], Recording], PreparedImport]
"""The same for rows that may be too many to hold at once."""


def at_once(decide: Decide[Any]) -> DecideOffered[Any]:
    """Return a function that decides all rows together. That is for what the contracts share, which is little."""
    return lambda store, rows, recording: decide(store, rows.all(), recording)


def in_parts(
    decide: Decide[Any], links: Callable[[Store, OfferedRows[Any]], Iterable[Link]] | None = None
) -> DecideOffered[Any]:
    """Return a function that decides the rows of 500 contracts at a time. `links` says which cannot be apart."""

    def decide_parts(store: Store, rows: OfferedRows[Any], recording: Recording) -> PreparedImport:
        written = Spooled[Writes](store.recorder.open_spool)
        contracts: list[str] = []
        for part in linked_parts(rows, links(store, rows) if links else ()):
            facts_before = len(recording.recorded)
            prepared = decide(store, list(part), recording)
            written.append(store.writes_of(prepared.streams))
            contracts += prepared.contracts
            if not prepared.contracts:
                # The new facts serve only to find the bills that they affect.
                del recording.recorded[facts_before:]
        return PreparedImport((), contracts, written=written)

    return decide_parts


def run_import(
    store: Store,
    offer: Offer[R],
    decide: DecideOffered[R],
    stamp: CommandStamp,
    *,
    replace: bool,
    executor: Executor = in_turn,
) -> ImportResult:
    """Record what `decide` makes of the rows in one transaction, or raise InputError with every fault."""
    parsed = offer.parsed

    def decide_rows(seen: Store, rows: OfferedRows[R]) -> Decision:
        recording = Recording(stamp, replace)
        if rows is offer.rows:
            recording.faults += parsed.faults
            recording.warnings += all_worded(parsed.warnings)
        prepared = decide(seen, rows, recording)
        return Decision(
            recording=recording,
            writes=Writes() if recording.faults else seen.writes_of(prepared.streams),
            encoded_apart=() if recording.faults else prepared.written,
            contracts=set(prepared.contracts),
            values=prepared.values,
            unmatched=prepared.unmatched,
        )

    def attempt() -> Decision:
        decision = decide_rows(store, offer.rows)
        if faults := decision.recording.faults:
            raise InputError(fault_with_headers(fault, parsed) for fault in faults)
        return save_import(store, decision, offer.rows, decide_rows)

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
