"""The control totals of a takeover: as the supplier states them, and as the store has them afterwards."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.application.shortcuts.reference_data import ReferenceData
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.takeover.names import TOTAL_NAMES
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.errors import Fault, InputError, Place, fault_at
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.takeover.record import TOTALS, ControlTotal, TotalKey, shares_of_totals


@frozen
class StatedTotal:
    """A row of the table of control totals."""

    place: Place
    key: TotalKey
    value: Decimal


def found_totals(store: Store, names: Sequence[str], cut_off: Date, on: Date) -> dict[TotalKey, Decimal]:
    """Add up what is recorded of some contracts. So a row that was lost on the way shows as a difference too."""
    found: defaultdict[TotalKey, Decimal] = defaultdict(Decimal)
    rates = ReferenceData.current(store, set()).on(EVER).vat
    mandates = set()
    for batch in batches(names):
        for contract in store.load_all(Contract, batch).values():
            for key, share in shares_of_totals(contract, cut_off, rates):
                found[key] += share
        accounts = (customer.bank_account(on) for customer in store.load_all(Customer, batch).values())
        mandates |= {account.mandate for account in accounts if account and account.has_mandate}
    found["mandates", None] = Decimal(len(mandates))
    return {key: value for key, value in found.items() if value}


def agreed_totals(stated: Sequence[StatedTotal], found: Mapping[TotalKey, Decimal], file: str) -> list[ControlTotal]:
    """Return both sets of totals. Raises InputError for each that differs, or that is not stated and not zero."""
    faults: list[Fault] = []
    totals = {}
    for row in stated:
        name, rate = row.key
        value = found.get(row.key, Decimal(0))
        if row.key in totals:
            faults.append(fault_at(row.place, Message("takeover.total-twice", total=total_label(row.key))))
        elif row.value != value:
            message = Message("takeover.total-differs", total=total_label(row.key), stated=row.value, found=value)
            faults.append(fault_at(row.place, message))
        totals[row.key] = ControlTotal(name=name, vat_rate=rate, stated=row.value, found=value)
    for key in found:
        if key not in totals:
            faults.append(fault_at(Place(file), Message("takeover.total-missing", total=total_label(key))))
    if faults:
        raise InputError(faults)
    return sorted(totals.values(), key=lambda total: (TOTALS.index(total.name), total.vat_rate or 0))


def total_label(key: TotalKey) -> Message:
    """Return what a control total is called."""
    name, rate = key
    return TOTAL_NAMES[name] if rate is None else Message("takeover.total-at-rate", name=TOTAL_NAMES[name], rate=rate)
