"""Importing payments, from a table or from a bank statement."""

from collections.abc import Sequence
from typing import Literal

from attrs import evolve
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.imports.entries import Entry, payment_owners, record_payment_rows
from waermekonto.application.imports.importing import Decided, Parsed, run_import
from waermekonto.application.lookups import By
from waermekonto.application.store import Store
from waermekonto.domain.bank import BankInbox, Transaction
from waermekonto.domain.billing.matching import Matcher, invoice_numbers_in, payment_for
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.facts import Payment
from waermekonto.domain.errors import NotFoundError, RefusedError
from waermekonto.domain.intake import Intake
from waermekonto.domain.streams import Act
from waermekonto.domain.vat import VatRates, VatSchedule


def import_payments(store: Store, rows: Sequence[Entry[Payment] | Transaction], intake: Intake) -> Decided:
    entries = [row for row in rows if isinstance(row, Entry)]
    transactions = [row for row in rows if isinstance(row, Transaction)]
    if not transactions:
        return record_payment_rows(store, entries, intake)
    # What a clerk has assigned or withdrawn stays as it is, whatever the reference says.
    recorded = store.find(By.PAYMENT, (transaction.id for transaction in transactions))
    new = sorted({t.id: t for t in transactions if not recorded[t.id]}.values(), key=lambda t: (t.day, t.returned))
    intake.unchanged += len(transactions) - len(new)
    inbox = store.load(BankInbox, BankInbox.NAME)
    matched, left_over = _match(store, new, intake)
    inbox.keep(left_over, intake)
    decided = record_payment_rows(store, [*entries, *matched], intake)
    waiting = tuple(_view(transaction) for transaction in left_over if transaction.id in inbox.transactions.current())
    return Decided([inbox], unmatched=waiting, written=decided.written)


def _match(
    store: Store, transactions: Sequence[Transaction], intake: Intake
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
            intake.warn(transaction.source, f"a debit of {-transaction.amount} from {name} came back ({why}).{fee}")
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
    store: Store, key: str, name: str, kind: Literal["advance", "bill"] | None, act: Act
) -> results.ImportResult:
    """Record a waiting transaction as a contract's payment."""
    transaction, contract = waiting_transaction(store, key)[1], store.require(Contract, name)
    payment = payment_for(
        evolve(transaction, known_on=act.on), contract, [], _vat_rates(store), kind=kind, assigned=True
    )
    return run_import(
        store, Parsed([Entry(transaction.source, name, payment)]), record_payment_rows, act, replace=False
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
