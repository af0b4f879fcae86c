"""Importing what comes from another system: open items, earlier consumption and the last use of mandates."""

from collections.abc import Callable, Sequence
from functools import partial

from attrs import frozen
from pendulum import Date

from waermekonto.application.billing.numbering import number_range, old_invoices
from waermekonto.application.imports.entries import Entry, no_contract
from waermekonto.application.imports.importing import PreparedImport, R, billed_and_changed, grouped, in_parts
from waermekonto.application.imports.offered import OfferedRows
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.numbers import folded_number
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.withdrawn import withdrawn
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.supply.collection import Objection
from waermekonto.domain.supply.taken_over import CutOff, EarlierUse, MandateUse, OldItem


@frozen
class OfferedItem:
    """An open item of the old system, and why it is on hold there, if it is."""

    item: OldItem
    hold: str | None = None


@frozen
class LastUse:
    """A mandate's reference, and the day of its last debit."""

    mandate: str
    day: Date


def import_open_items(store: Store, rows: OfferedRows[Entry[OfferedItem]], recording: Recording) -> PreparedImport:
    """Record open items. A number belongs to one item, and is none that an invoice can get here."""
    series = number_range(store).series
    numbered = rows.values(lambda row: (row.value.item.number, row.contract, row.place))
    taken = old_invoices(store, (number for number, _, _ in numbered))
    owners = {folded_number(number): (number, name) for number, name in taken}
    for number, contract, place in numbered:
        other, holder = owners.setdefault(folded_number(number), (number, contract))
        if (other, holder) != (number, contract):
            recording.refuse(place, Message("takeover.number-twice", number=number, other=other, contract=holder))
        if series.place_of(number):
            recording.refuse(place, Message("takeover.number-of-series", number=number))

    def record(contract: Contract, own: Sequence[Entry[OfferedItem]], part: Recording) -> None:
        contract.take_over_items([row.value.item for row in own], part)
        # A hold that a clerk has lifted since stays lifted.
        ever_held = {objection.claim for objection in contract.objections}
        holds = {row.value.item.number: row for row in own if row.value.hold}
        for number, row in holds.items():
            if number not in ever_held and number in contract.old_items.current():
                on = part.stamp.on
                hold = Objection(known_on=on, source=row.place, claim=number, day=on, reason=str(row.value.hold))
                contract.note(hold, part.stamp)

    return in_parts(partial(_for_each_contract, record=record))(store, rows, recording)


def import_consumption(store: Store, rows: Sequence[Entry[EarlierUse]], recording: Recording) -> PreparedImport:
    """Record the heat of days before the contracts' starts."""
    return _for_each_contract(
        store, rows, recording, lambda contract, own, part: contract.record_earlier_use([r.value for r in own], part)
    )


def import_cut_offs(store: Store, rows: Sequence[Entry[CutOff]], recording: Recording) -> PreparedImport:
    """Record up to which day the old system has booked each contract's money."""
    return _for_each_contract(
        store, rows, recording, lambda contract, own, part: contract.set_cut_off(own[0].value, part)
    )


def import_mandate_use(store: Store, rows: Sequence[Entry[LastUse]], recording: Recording) -> PreparedImport:
    """Record when the old system last drew a debit under each mandate."""
    accepted = []
    customers = store.load_all(Customer, (row.contract for row in rows))
    for row in rows:
        customer = customers[row.contract]
        account = customer.bank_account(max(row.value.day, recording.stamp.on))
        if not (account and account.mandate == row.value.mandate):
            message = Message("takeover.unknown-mandate", contract=row.contract, mandate=row.value.mandate)
            recording.refuse(row.place, message)
        elif account.signed_on and row.value.day < account.signed_on:
            recording.refuse(row.place, Message("takeover.used-before-signed", signed_on=account.signed_on))
        else:
            on = recording.stamp.on
            use = MandateUse(known_on=on, source=row.place, day=row.value.day, addressee=account.serials)
            accepted.append(Entry(row.place, row.contract, use))
    return _for_each_contract(
        store, accepted, recording, lambda contract, own, part: contract.note_mandate_use([r.value for r in own], part)
    )


def _for_each_contract(
    store: Store,
    rows: Sequence[Entry[R]],
    recording: Recording,
    record: Callable[[Contract, Sequence[Entry[R]], Recording], None],
) -> PreparedImport:
    by_contract = grouped((row.contract, row) for row in rows)
    contracts = store.load_all(Contract, by_contract)
    for name, contract in contracts.items():
        if contract.version and not contract.is_withdrawn:
            record(contract, by_contract[name], recording)
        else:
            for row in by_contract[name]:
                recording.refuse(row.place, withdrawn(name) if contract.version else no_contract(name))
    return PreparedImport(list(contracts.values()), billed_and_changed(contracts))
