"""Importing contracts, their dated changes, and moves."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from attrs import evolve
from pendulum import Date

from waermekonto.application.imports.entries import no_contract
from waermekonto.application.imports.handovers import take_successors_along, warn_of_handovers
from waermekonto.application.imports.importing import PreparedImport, billed_and_changed, grouped
from waermekonto.application.imports.offered import OfferedRows
from waermekonto.application.imports.parts import Link, successions
from waermekonto.application.imports.reinstating import reinstate
from waermekonto.application.ledgers.under_way import overtaken_orders
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.contracts.handover import complete_handover, taking_over, warn_of_jumps
from waermekonto.domain.contracts.particulars import Agreement
from waermekonto.domain.contracts.premises import Premises
from waermekonto.domain.contracts.put_right import keep_or_name
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.messages import Message, all_worded, column
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.settlement.pricing import require_sizes
from waermekonto.domain.supply.meters import meter_key
from waermekonto.domain.tariffs.tariff import Tariff

_ALL = 2**31 - 1


def contract_links(store: Store, rows: OfferedRows[Agreement]) -> Iterator[Link]:
    """Yield the contracts that follow each other or share a meter, in the store or by the rows."""
    yield from successions(store)
    first_holders: dict[str, str] = {}
    for _, meter, name in store.recorder.select_prefixed(By.METER, "", _ALL):
        if first_holders.setdefault(meter, name) != name:
            yield first_holders[meter], name
    for part in rows.parts():
        for row in part:
            if row.follows:
                yield row.follows, row.contract
            number = row.particulars.get("meter")
            if number and first_holders.setdefault(meter_key(number), row.contract) != row.contract:
                yield first_holders[meter_key(number)], row.contract


def import_contracts(store: Store, rows: Sequence[Agreement], recording: Recording) -> PreparedImport:
    """Open, change and end contracts, and record their addressees."""
    by_contract = grouped((row.contract, row) for row in rows)
    followed = {row.follows for row in rows if row.follows}
    contracts = store.load_all(Contract, [*by_contract, *followed])
    customers = store.load_all(Customer, [*by_contract, *followed])
    tariffs = store.load_all(Tariff, store.names(Tariff))
    _refuse_unknown_tariffs(store, rows, tariffs, recording)
    # A contract that follows another comes after it, in the order of the file.
    for name in sorted(by_contract, key=lambda name: any(row.follows for row in by_contract[name])):
        contract = contracts[name]
        if contract.erased_on:
            recording.refuse(by_contract[name][0].place, erased(contract))
            continue
        if contract.is_withdrawn and not reinstate(store, contracts, name, by_contract[name], recording):
            continue
        move_in = next((row for row in by_contract[name] if row.follows), None)
        if move_in and not contract.version:
            before = contracts[str(move_in.follows)]
            building = customers[before.name].premises_on(EVER)
            _move_in(before, building, contract, customers[name], move_in, by_contract[name], recording)
        else:
            record_agreements(contract, customers[name], by_contract[name], recording)
    if recording.replace and not recording.faults:
        clauses = {name: tariff.clauses.known_by() for name, tariff in tariffs.items()}
        with recording.uncounted():
            for contract in contracts.values():
                keep_or_name(contract, clauses, recording)
        take_successors_along(store, contracts, recording)
    changed = {name: contract for name, contract in contracts.items() if contract.pending_events}
    if not recording.faults:
        for contract in changed.values():
            _warn_if_unpriced(contract, tariffs, recording)
        _compare_holders(store, changed, recording)
        warn_of_handovers(store, changed, recording)
        ended = (contract for contract in changed.values() if contract.supply_known_by().end)
        recording.warnings += all_worded(overtaken_orders(store, ended, recording.stamp.on))
    return PreparedImport([*contracts.values(), *customers.values()], billed_and_changed(contracts))


def record_agreements(contract: Contract, customer: Customer, rows: Iterable[Agreement], recording: Recording) -> None:
    """Record one contract's agreements in the order of their days. Two for one day must say the same."""
    first_rows: dict[Date | None, Agreement] = {}
    for row in sorted(rows, key=lambda row: row.valid_from or ALWAYS):
        first = first_rows.setdefault(row.valid_from, row)
        with recording.one_row():
            if first.particulars == row.particulars:
                _record_agreement(contract, customer, row, recording)
            else:
                fault = Message(
                    "contracts.rows-differ", contract=contract.name, other=first.place, valid_from=column("valid_from")
                )
                recording.refuse(row.place, fault)


def _record_agreement(contract: Contract, customer: Customer, agreement: Agreement, recording: Recording) -> None:
    start = contract.supply_known_by().start if contract.version else None
    contract.agree(agreement, recording)
    if contract.version:
        customer.address(agreement, start, recording)


def _move_in(
    before: Contract,
    building: Premises | None,
    contract: Contract,
    customer: Customer,
    opening: Agreement,
    rows: Sequence[Agreement],
    recording: Recording,
) -> None:
    """Open a contract on the meters and in the building of the one before it. `opening` is among its rows."""
    if not before.version:
        recording.refuse(opening.place, no_contract(before.name))
        return
    try:
        completed, further_meters = taking_over(opening, before)
    except RefusedError as error:
        recording.refuse(opening.place, error.message)
        return
    if building and not opening.particulars.get("supply_street"):
        completed = evolve(completed, particulars={**completed.particulars, **building.particulars})
    rows = [completed if evolve(row, place=opening.place) == opening else row for row in rows]
    record_agreements(contract, customer, rows, recording)
    if contract.version:
        # All this belongs to the opening row, which is counted already.
        with recording.uncounted():
            for change in further_meters:
                contract.exchange_meter(change, recording)
            complete_handover(before, contract, opening.place, recording)


def _refuse_unknown_tariffs(
    store: Store, rows: Iterable[Agreement], tariffs: Mapping[str, Tariff], recording: Recording
) -> None:
    for name, own in grouped((row.particulars.get("tariff") or "", row) for row in rows).items():
        if name and name not in tariffs:
            unknown = store.unknown(Tariff, name)
            for row in own:
                recording.refuse(row.place, unknown)


def _warn_if_unpriced(contract: Contract, tariffs: Mapping[str, Tariff], recording: Recording) -> None:
    facts = contract.metering_known_by(EVER)
    terms = facts.terms_on(EVER)
    latest = max(tariffs[terms.tariff_id].clauses.known_by(), key=lambda clause: clause.valid_from, default=None)
    if latest is None:
        return
    try:
        require_sizes(latest, facts)
    except RefusedError as error:
        recording.warn(terms.source, Message("contracts.not-billable-yet", cause=error))


def _compare_holders(store: Store, changed: Mapping[str, Contract], recording: Recording) -> None:
    """Point out a meter that two contracts hold at once, or that jumps from one to the next."""
    holders = store.find(
        By.METER, (meter_key(meter.number) for contract in changed.values() for meter in contract.meters)
    )
    contracts = {**store.load_all(Contract, set().union(*holders.values()) - changed.keys()), **changed}
    uses = []
    for name, contract in contracts.items():
        supply = contract.supply_known_by()
        for meter in contract.meters.current().values():
            if days := meter.period(supply.start).overlap(supply.period):
                uses.append((meter.number, (days, name, meter)))
    for found in grouped(uses).values():
        for (days, earlier, old), (next_days, later, new) in pairwise(sorted(found, key=lambda use: use[:2])):
            if days.overlap(next_days):
                warning = Message(
                    "meters.held-twice", meter=new.number, earlier=earlier, later=later, day=next_days.start
                )
                recording.warn((new if later in changed else old).source, warning)
            else:
                warn_of_jumps(contracts[earlier], contracts[later], recording)
