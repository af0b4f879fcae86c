"""Importing what belongs to one contract: meter changes, charges, conditions, plans and payments."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Generic

from attrs import evolve, frozen

from waermekonto.application.imports.handovers import warn_of_handovers
from waermekonto.application.imports.importing import PreparedImport, R, billed_and_changed, grouped
from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.bookings import record_charges, record_conditions, record_payments
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.meter_changes import MeterChange, record_meter_change
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.receivables.advances import record_plan
from waermekonto.domain.settlement.lines import one_off_price
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.payments import AdvancePlan, Payment
from waermekonto.domain.supply.terms import Charge, Condition
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause


@frozen
class Entry(Generic[R]):
    place: Place
    contract: str
    value: R


def no_contract(name: str) -> str:
    return f"there is no contract {name!r}. Check the number, or import the contract first."


def _record_each(
    contracts: Mapping[str, Contract],
    rows: Iterable[Entry[R]],
    recording: Recording,
    record: Callable[[Contract, list[R], Recording], None],
    check: Callable[[Contract, R], None] = lambda *_: None,
) -> PreparedImport:
    """Record the rows of known contracts for which `check` raises no RefusedError."""
    accepted = []
    for row in rows:
        try:
            if not contracts[row.contract].version:
                raise RefusedError(no_contract(row.contract))
            check(contracts[row.contract], row.value)
            accepted.append((row.contract, row.value))
        except RefusedError as error:
            recording.refuse(row.place, str(error))
    for name, values in grouped(accepted).items():
        record(contracts[name], values, recording)
    return PreparedImport(list(contracts.values()), billed_and_changed(contracts))


def _load(store: Store, rows: Sequence[Entry[R]]) -> dict[str, Contract]:
    return store.load_all(Contract, (row.contract for row in rows))


def import_meters(store: Store, rows: Sequence[Entry[MeterChange]], recording: Recording) -> PreparedImport:
    def record(contract: Contract, changes: list[MeterChange], recording: Recording) -> None:
        for change in sorted(changes, key=lambda change: change.day or ALWAYS):
            with recording.one_row():
                record_meter_change(contract, change, recording)

    contracts = _load(store, rows)
    decided = _record_each(contracts, rows, recording, record)
    warn_of_handovers(store, contracts, recording)
    return decided


def import_charges(store: Store, rows: Sequence[Entry[Charge]], recording: Recording) -> PreparedImport:
    contracts = _load(store, rows)
    book = ReferenceData.for_contracts(store, contracts.values()).on(EVER)

    def check(contract: Contract, charge: Charge) -> None:
        if charge.price:
            facts = contract.metering_known_by(EVER)
            day = facts.supply.nearest_day(charge.day)
            one_off_price(book.clause_on(facts.terms_on(day).tariff_id, day), charge.price)

    return _record_each(contracts, rows, recording, record_charges, check)


def import_conditions(store: Store, rows: Sequence[Entry[Condition]], recording: Recording) -> PreparedImport:
    contracts = _load(store, rows)
    clauses = ReferenceData.for_contracts(store, contracts.values()).on(EVER).facts.clauses

    def check(contract: Contract, condition: Condition) -> None:
        rules = [rule for tariff in contract.tariffs for clause in clauses[tariff] for rule in clause.prices.values()]
        tiers = {tier.number for rule in rules if rule.id == condition.price for tier in rule.tiers}
        if not tiers:
            near = suggestion(condition.price, (rule.id for rule in rules))
            raise RefusedError(f"the contract's tariff has no price {condition.price}.{near} Correct the row.")
        if condition.tier not in tiers and (condition.tier or condition.base is not None):
            known = ", ".join(str(tier) for tier in sorted(filter(None, tiers))) or "none"
            raise RefusedError(
                f"the tiers of price {condition.price} are: {known}. Name the one that is meant, if any."
            )
        formulas = [rule for rule in rules if rule.id == condition.price and rule.formula]
        if condition.base is not None and any(not {f"{r.id}0", r.id + PREVIOUS} & set(r.names) for r in formulas):
            raise RefusedError(f"the formula of {condition.price} does not use its base. Give a discount instead.")

    def record(contract: Contract, conditions: list[Condition], recording: Recording) -> None:
        facts = contract.metering_known_by(EVER)
        record_conditions(contract, [_bound(condition, facts, clauses) for condition in conditions], recording)

    return _record_each(contracts, rows, recording, record, check)


def _bound(condition: Condition, facts: ContractFacts, clauses: Mapping[str, Sequence[Clause]]) -> Condition:
    """Note the tariff and the unit that a base price was agreed for."""
    day = max(condition.valid_from or ALWAYS, facts.supply.start)
    tariff = facts.terms_on(day).tariff_id
    priced = sorted((c for c in clauses[tariff] if condition.price in c.prices), key=lambda clause: clause.valid_from)
    versions = [clause for clause in priced if clause.valid_from <= day][-1:] or priced[:1]
    units = (
        tier.unit
        for clause in versions
        for tier in clause.prices[condition.price].tiers
        if tier.number == condition.tier
    )
    return evolve(condition, tariff=tariff, unit=next(units, None))


def import_plans(store: Store, rows: Sequence[Entry[AdvancePlan]], recording: Recording) -> PreparedImport:
    def record(contract: Contract, plans: list[AdvancePlan], recording: Recording) -> None:
        for plan in plans:
            with recording.one_row():
                record_plan(contract, plan, recording)

    return PreparedImport(_record_each(_load(store, rows), rows, recording, record).streams)


def record_payment_rows(store: Store, rows: Sequence[Entry[Payment]], recording: Recording) -> PreparedImport:
    owners = payment_owners(store, (row.value.id for row in rows if row.value.id))

    def check(contract: Contract, payment: Payment) -> None:
        if payment.id and owners.setdefault(payment.id, contract.name) != contract.name:
            raise RefusedError(f"payment {payment.id} belongs to contract {owners[payment.id]}. Give each its own id.")

    # A city's contracts are not held at once, but encoded batch by batch.
    written = []
    for groups in batches(list(grouped((row.contract, row) for row in rows).values())):
        own, part = [row for group in groups for row in group], Recording(recording.stamp, recording.replace)
        written.append(store.writes_of(_record_each(_load(store, own), own, part, record_payments, check).streams))
        recording.add(part)
    return PreparedImport((), written=written)


def payment_owners(store: Store, ids: Iterable[str]) -> dict[str, str]:
    """Return the contract of each of these payments that is recorded and not withdrawn."""
    holders = store.find(By.PAYMENT, ids)
    standing = {
        name: c.payments.current() for name, c in store.load_all(Contract, set().union(*holders.values())).items()
    }
    return {key: name for key, names in holders.items() for name in names if key in standing[name]}
