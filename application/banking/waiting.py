"""The money that waits for a clerk."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.application import results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.bank import BankInbox, Transaction


@frozen
class ListUnmatched:
    """The request for the transactions that wait."""

    on: Day | None = field(default=None, kw_only=True)


@use_case(ListUnmatched)
def unmatched(context: Context, request: ListUnmatched) -> list[results.Transaction]:
    """Return the bank transactions that wait for a clerk, each with the amount that is not assigned yet."""
    on = context.day(request.on)
    inbox = context.store.load(BankInbox, BankInbox.NAME)
    return [view_of(each) for each in waiting_money(context.store, inbox) if each.known_on <= on]


def waiting_money(
    store: Store, inbox: BankInbox, *, known_by: Date = EVER, only: str | None = None
) -> list[Transaction]:
    """Return what waits of each transaction, or of `only` one, with the day on which the bank booked it."""
    kept = {each.id: each for each in inbox.transactions.known_by(known_by) if only in (None, each.id)}
    holders = sorted(set().union(*store.find(By.PAYMENT, kept).values()))
    contracts = (contract for names in batches(holders) for contract in store.load_all(Contract, names).values())
    payments = (payment for contract in contracts for payment in contract.payments.known_by(known_by))
    return rests_of(kept, ((payment.id, payment.amount) for payment in payments))


def rests_of(kept: Mapping[str, Transaction], paid: Iterable[tuple[str | None, Decimal]]) -> list[Transaction]:
    """Return what is left of some transactions after the payments that have their ids."""
    rests = {key: each.amount for key, each in kept.items()}
    for key, amount in paid:
        if key in rests:
            rests[key] -= amount
    return [evolve(kept[key], amount=rest) for key, rest in rests.items() if rest]


def waiting_transaction(store: Store, key: str) -> tuple[BankInbox, Transaction]:
    """Return the waiting list, and what waits of one transaction."""
    inbox = store.load(BankInbox, BankInbox.NAME)
    for transaction in waiting_money(store, inbox, only=key):
        return inbox, transaction
    raise NotFoundError(Message("matching.not-waiting", transaction=key))


def view_of(transaction: Transaction) -> results.Transaction:
    """Return a waiting transaction as users see it."""
    return results.Transaction(
        id=transaction.id,
        day=transaction.day,
        amount=transaction.amount,
        counterparty=transaction.counterparty,
        reference=transaction.reference,
        returned=transaction.undoes,
        reason=transaction.why_waiting or transaction.why_unmatched,
        source=str(transaction.source),
    )
