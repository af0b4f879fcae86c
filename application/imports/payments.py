"""Importing payments, from a table or from a bank statement."""

from collections.abc import Sequence
from typing import Literal

from attrs import evolve
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.imports.entries import Entry, payment_owners, record_payment_rows
from waermekonto.application.imports.importing import PreparedImport, run_import
from waermekonto.application.ports.readers import Parsed
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.bank import BankInbox, Transaction
from waermekonto.domain.receivables.matching import Matcher, invoice_numbers_in, payment_for
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.vat import VatRates, VatSchedule


def import_payments(store: Store, rows: Sequence[Entry[Payment] | Transaction], recording: Recording) -> PreparedImport:
    entries = [row for row in rows if isinstance(row, Entry)]
    transactions = [row for row in rows if isinstance(row, Transaction)]
    if not transactions:
        return record_payment_rows(store, entries, recording)
    # What a clerk has assigned or withdrawn stays as it is, whatever the reference says.
    recorded = store.find(By.PAYMENT, (transaction.id for transaction in transactions))
    new = sorted({t.id: t for t in transactions if not recorded[t.id]}.values(), key=lambda t: (t.day, t.returned))
    recording.unchanged += len(transactions) - len(new)
    inbox = store.load(BankInbox, BankInbox.NAME)
    matched, left_over = _match(store, new, recording)
    inbox.keep(left_over, recording)
    decided = record_payment_rows(store, [*entries, *matched], recording)
    waiting = tuple(_view(transaction) for transaction in left_over if transaction.id in inbox.transactions.current())
    return PreparedImport([inbox], unmatched=waiting, written=decided.written)


def _match(
    store: Store, transactions: Sequence[Transaction], recording: Recording
) -> tuple[list[Entry[Payment]], list[Transaction]]:
    numbers = store.find(By.INVOICE, (number for t in transactions for number in invoice_numbers_in(t.reference)))
    matcher = Matcher(store.names(Contract), {number: names[0] for number, names in numbers.items()})
    owners, left_over = [], []
    for transaction in transactions:
        try:
            owners.append((transaction, matcher.contract_of(transaction)))
        except RefusedError as error:
            left_over.append(evolve(transaction, why_unmatched=str(error)))
    contracts, rates = store.load_all(Contract, (name for _, name in owners)), _vat_rates(store)
    matched, earlier = [], dict[str, list[Payment]]()
    for transaction, name in owners:
        try:
            payment = payment_for(transaction, contracts[name], earlier.setdefault(name, []), rates)
        except RefusedError as error:
            left_over.append(evolve(transaction, why_unmatched=str(error)))
            continue
        earlier[name].append(payment)
        matched.append(Entry(transaction.source, name, payment))
        if transaction.returned:
            why = transaction.return_reason or "no reason given"
            fee = f" The bank took {transaction.fee} for it; use `charge` to pass that on." if transaction.fee else ""
            recording.warn(transaction.source, f"a debit of {-transaction.amount} from {name} came back ({why}).{fee}")
    return matched, left_over


def _vat_rates(store: Store) -> VatRates:
    return VatRates(store.load(VatSchedule, VatSchedule.NAME).changes.current().values())


def waiting_transactions(store: Store) -> tuple[BankInbox, dict[str, Transaction]]:
    inbox = store.load(BankInbox, BankInbox.NAME)
    kept = {transaction.id: transaction for transaction in inbox.transactions.known_by()}
    assigned = payment_owners(store, kept)
    return inbox, {key: transaction for key, transaction in kept.items() if key not in assigned}


def waiting_transaction(store: Store, key: str) -> tuple[BankInbox, Transaction]:
    inbox, waiting = waiting_transactions(store)
    if key not in waiting:
        raise NotFoundError(f"No transaction {key!r} is waiting. `unmatched` lists those that are.")
    return inbox, waiting[key]


def unmatched(store: Store, on: Date) -> list[results.Transaction]:
    return [_view(transaction) for transaction in waiting_transactions(store)[1].values() if transaction.known_on <= on]


def assign(
    store: Store, key: str, name: str, kind: Literal["advance", "bill"] | None, stamp: CommandStamp
) -> results.ImportResult:
    """Record a waiting transaction as a contract's payment."""
    transaction, contract = waiting_transaction(store, key)[1], store.require(Contract, name)
    payment = payment_for(
        evolve(transaction, known_on=stamp.on), contract, [], _vat_rates(store), kind=kind, assigned=True
    )
    return run_import(
        store, Parsed([Entry(transaction.source, name, payment)]), record_payment_rows, stamp, replace=False
    )


def _view(transaction: Transaction) -> results.Transaction:
    return results.Transaction(
        id=transaction.id,
        day=transaction.day,
        amount=transaction.amount,
        counterparty=transaction.counterparty,
        reference=transaction.reference,
        returned=transaction.returned,
        reason=transaction.why_unmatched,
        source=str(transaction.source),
    )
