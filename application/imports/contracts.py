"""Importing contracts, their dated changes, and moves."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from waermekonto.application.imports.entries import no_contract
from waermekonto.application.imports.handovers import warn_of_handovers
from waermekonto.application.imports.importing import PreparedImport, billed_and_changed, grouped
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.agreements import ContractRow, record_agreements
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.handover import complete_handover, follow_readings, taking_over
from waermekonto.domain.contracts.meter_changes import MeterChange, record_meter_change
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.settlement import tiers
from waermekonto.domain.supply.meters import meter_key
from waermekonto.domain.tariffs.tariff import Tariff


def import_contracts(store: Store, rows: Sequence[ContractRow], recording: Recording) -> PreparedImport:
    by_contract = grouped((row.contract, row) for row in rows)
    followed = {row.cells["follows"] for row in rows if row.cells.get("follows")}
    contracts, customers = store.load_all(Contract, [*by_contract, *followed]), store.load_all(Customer, by_contract)
    tariffs = store.load_all(Tariff, store.names(Tariff))
    for name, own in grouped((row.cells["tariff"], row) for row in rows if row.cells.get("tariff")).items():
        unknown = "" if name in tariffs else store.unknown(Tariff, name)
        for row in own if unknown else ():
            recording.refuse(row.place, unknown)
    # A contract that follows another comes after it, in the order of the file.
    for name in sorted(by_contract, key=lambda name: any(row.cells.get("follows") for row in by_contract[name])):
        _record(contracts, customers[name], by_contract[name], recording)
    changed = {name: contract for name, contract in contracts.items() if contract.pending_events}
    if not recording.faults:
        for contract in changed.values():
            _warn_if_unpriced(contract, tariffs, recording)
        _compare_holders(store, changed, recording)
        warn_of_handovers(store, changed, recording)
    return PreparedImport([*contracts.values(), *customers.values()], billed_and_changed(contracts))


def _record(
    contracts: Mapping[str, Contract], customer: Customer, rows: list[ContractRow], recording: Recording
) -> None:
    contract, further = contracts[customer.name], list[MeterChange]()
    opening = next((row for row in rows if row.cells.get("follows") and not contract.version), None)
    if opening:
        try:
            if not contracts[opening.cells["follows"]].version:
                raise RefusedError(no_contract(opening.cells["follows"]))
            completed, further = taking_over(opening, contracts[opening.cells["follows"]])
        except RefusedError as error:
            recording.refuse(opening.place, str(error))
            return
        rows = [completed if row.cells == opening.cells else row for row in rows]
    record_agreements(contract, customer, rows, recording)
    if opening and contract.version:
        new, unchanged = recording.new, recording.unchanged
        for change in further:
            record_meter_change(contract, change, recording)
        complete_handover(contracts[opening.cells["follows"]], contract, opening.place, recording)
        recording.new, recording.unchanged = new, unchanged  # All this was one row, and that is counted.


def _warn_if_unpriced(contract: Contract, tariffs: Mapping[str, Tariff], recording: Recording) -> None:
    terms = contract.metering_known_by(EVER).terms_on(EVER)
    latest = max(tariffs[terms.tariff_id].clauses.known_by(), key=lambda clause: clause.valid_from, default=None)
    try:
        for rule in latest.prices.values() if latest else ():
            for charged in tiers.by_terms(rule, terms):
                tiers.quantity_of(rule, terms, charged)
    except RefusedError as error:
        recording.warn(terms.source, f"this contract cannot be billed yet. {error}")


def _compare_holders(store: Store, changed: Mapping[str, Contract], recording: Recording) -> None:
    """Point out a meter that two contracts hold at once, or that jumps from one to the next."""
    holders = store.find(
        By.METER, (meter_key(meter.number) for contract in changed.values() for meter in contract.meters)
    )
    contracts = {**store.load_all(Contract, set().union(*holders.values()) - changed.keys()), **changed}
    uses = (
        (meter.number, (days, name, meter))
        for name, contract in contracts.items()
        for meter in contract.meters.current().values()
        if (days := meter.period(contract.supply_known_by().start).overlap(contract.supply_known_by().period))
    )
    for found in grouped(uses).values():
        for (days, earlier, old), (next_days, later, new) in pairwise(sorted(found, key=lambda use: use[:2])):
            if days.overlap(next_days):
                recording.warn(
                    (new if later in changed else old).source,
                    f"meter {new.number} belongs to both {earlier} and {later} on {next_days.start}. "
                    f"If the customer changed, give {earlier} its end.",
                )
            else:
                follow_readings(contracts[earlier], contracts[later], recording, moving=False)
