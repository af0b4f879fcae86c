"""Importing payments, from a table or from the bank's files."""

from collections import defaultdict
from collections.abc import Sequence

from attrs import evolve

from waermekonto.application.banking.bookers import bookers_for
from waermekonto.application.banking.statements import StatementImport
from waermekonto.application.imports.entries import Entry, payment_owners, record_payment_rows
from waermekonto.application.imports.importing import PreparedImport, grouped
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.receivables.bank import Rejection, Transaction
from waermekonto.domain.receivables.paid_out import kind_of_paid_out
from waermekonto.domain.supply.payments import Payment


class PaidOut(Entry[Payment]):
    """A row with a negative amount that does not say whether it refunds a credit or takes back an advance."""

    __slots__ = ()


def import_payments(
    store: Store, rows: Sequence[Entry[Payment] | Transaction | Rejection], recording: Recording
) -> PreparedImport:
    """Record a table's payments, and what the bank reports."""
    entries = _with_kinds(store, [row for row in rows if isinstance(row, Entry)], recording)
    transactions = [row for row in rows if isinstance(row, Transaction)]
    rejections = [row for row in rows if isinstance(row, Rejection)]
    if not (transactions or rejections):
        return record_payment_rows(store, entries, recording)
    statements = StatementImport(store, transactions, rejections, recording)
    # A contract is written once, so the rows of those that the bank names go along with its bookings.
    named = statements.contracts
    shared = grouped((row.contract, row.value) for row in entries if row.contract in named)
    owners = payment_owners(store, (payment.id for payments in shared.values() for payment in payments if payment.id))

    def receive_rows(contract: Contract) -> None:
        for payment in shared.get(contract.name, ()):
            if payment.id and (owner := owners.setdefault(payment.id, contract.name)) != contract.name:
                recording.refuse(
                    payment.source, Message("payments.id-of-other-contract", id=payment.id, contract=owner)
                )
        if contract.name in shared:
            contract.receive_payments(shared[contract.name], recording)

    written = statements.decide(receive_rows)
    streams, waiting = statements.finish()
    others = record_payment_rows(store, [row for row in entries if row.contract not in named], recording)
    return PreparedImport(streams, unmatched=waiting, written=[*written, *others.written, *statements.new_lookups])


def _with_kinds(store: Store, rows: Sequence[Entry[Payment]], recording: Recording) -> Sequence[Entry[Payment]]:
    """Read each negative row without a kind against what is open on its day."""
    unclear = grouped((row.contract, row) for row in rows if isinstance(row, PaidOut))
    if not unclear:
        return rows
    beside = defaultdict(list)
    for row in rows:
        if row.contract in unclear and not isinstance(row, PaidOut):
            beside[row.contract].append(row.value)
    read = {}
    for names in batches(list(unclear)):
        contracts = [contract for contract in store.load_all(Contract, names).values() if contract.version]
        for name, booker in bookers_for(store, contracts, recording.stamp.on).items():
            for row in sorted(unclear[name], key=lambda row: row.value.day):
                kind = kind_of_paid_out(row.value, booker.contract, booker.ledger_on(row.value.day), beside[name])
                if isinstance(kind, Message):
                    recording.refuse(row.place, kind)
                else:
                    read[id(row)] = Entry(row.place, name, evolve(row.value, kind=kind))
                    beside[name].append(read[id(row)].value)
    return [read.get(id(row), row) for row in rows]
