"""Importing what belongs to one contract: meter changes, charges, conditions and plans."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Generic

from attrs import frozen

from waermekonto.application.imports.handovers import warn_of_handovers
from waermekonto.application.imports.importing import PreparedImport, R, billed_and_changed, grouped
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ledgers.under_way import overtaken_orders
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.contracts.meter_changes import MeterChange
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.messages import Message, all_worded
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.receivables.plans import record_agreed
from waermekonto.domain.supply.payments import AdvancePlan
from waermekonto.domain.supply.terms import Charge, Condition


@frozen
class Entry(Generic[R]):
    """A row of an import: a value, and the contract that it is for."""

    place: Place
    contract: str
    value: R


def no_contract(name: str) -> Message:
    """Return the fault of a row whose contract is not recorded."""
    return Message("contracts.unknown-in-row", contract=name)


def import_meters(store: Store, rows: Sequence[Entry[MeterChange]], recording: Recording) -> PreparedImport:
    """Install, remove and exchange meters, in the order of their days."""
    contracts = _load(store, rows)
    for name, changes in by_contract(contracts, rows, recording).items():
        for change in sorted(changes, key=lambda change: change.day or ALWAYS):
            with recording.one_row():
                contracts[name].exchange_meter(change, recording)
    warn_of_handovers(store, contracts, recording)
    return PreparedImport(list(contracts.values()), billed_and_changed(contracts))


def import_charges(store: Store, rows: Sequence[Entry[Charge]], recording: Recording) -> PreparedImport:
    """Add one-off charges."""
    contracts = _load(store, rows)
    book = ReferenceData.for_contracts(store, contracts.values()).on(EVER)
    for name, charges in by_contract(contracts, rows, recording).items():
        contracts[name].add_charges(charges, book, recording)
    return PreparedImport(list(contracts.values()), billed_and_changed(contracts))


def import_conditions(store: Store, rows: Sequence[Entry[Condition]], recording: Recording) -> PreparedImport:
    """Grant contracts their own base prices and discounts."""
    contracts = _load(store, rows)
    clauses = ReferenceData.for_contracts(store, contracts.values()).on(EVER).facts.clauses
    for name, conditions in by_contract(contracts, rows, recording).items():
        contracts[name].grant_conditions(conditions, clauses, recording)
    return PreparedImport(list(contracts.values()), billed_and_changed(contracts))


def import_plans(store: Store, rows: Sequence[Entry[AdvancePlan]], recording: Recording) -> PreparedImport:
    """Record plans of advances. They affect no bill."""
    contracts = _load(store, rows)
    ledgers = Ledgers(store, contracts.values(), recording.stamp.on)
    for name, plans in by_contract(contracts, rows, recording).items():
        record_agreed(contracts[name], plans, ledgers.terms(contracts[name]), recording)
    changed = (contract for contract in contracts.values() if contract.pending_events)
    recording.warnings += all_worded(overtaken_orders(store, changed, recording.stamp.on))
    return PreparedImport(list(contracts.values()))


def _load(store: Store, rows: Sequence[Entry[R]]) -> dict[str, Contract]:
    return store.load_all(Contract, (row.contract for row in rows))


def by_contract(
    contracts: Mapping[str, Contract], rows: Iterable[Entry[R]], recording: Recording
) -> dict[str, list[R]]:
    """Return the rows' values by contract, and refuse the rows of a contract that is not recorded."""
    accepted = []
    for row in rows:
        if contracts[row.contract].erased_on:
            recording.refuse(row.place, erased(contracts[row.contract]))
        elif contracts[row.contract].is_withdrawn:
            recording.refuse(row.place, withdrawn(row.contract))
        elif contracts[row.contract].version:
            accepted.append((row.contract, row.value))
        else:
            recording.refuse(row.place, no_contract(row.contract))
    return grouped(accepted)
