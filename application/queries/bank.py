"""The files for the bank and what has become of a transaction, without loading more than a few contracts."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.banking.sent_files import FileTotals, totals_of
from waermekonto.application.banking.waiting import rests_of, view_of, waiting_money
from waermekonto.application.context import Context
from waermekonto.application.receivables.bank_runs import last_number
from waermekonto.application.receivables.batches import written_batches
from waermekonto.application.shortcuts.assigned_amounts import assigned_amounts
from waermekonto.application.shortcuts.remembered import remembered, until_next_event
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.bank import BankInbox, Transaction
from waermekonto.domain.receivables.bank_days import BankDay
from waermekonto.domain.receivables.batches import Batch


@frozen
class ListBankFiles:
    """The request for the files for the bank, or for the one with a number."""

    batch: int | None = None


@use_case(ListBankFiles)
def bank_files(context: Context, request: ListBankFiles) -> dict[Batch, Date]:
    """Return the batches of debits and refunds, newest first, each with the day on which it was written."""
    store = context.store
    written = until_next_event(store, "batches", lambda: written_batches(store, range(last_number(store), 0, -1)))
    return {batch: day for batch, day in written.items() if request.batch in (None, batch.number)}


@use_case(ListBankFiles)
def bank_file_totals(context: Context, request: ListBankFiles) -> dict[Batch, tuple[Date, FileTotals | None]]:
    """Return each batch's day, with the count and sum that its file states. Those are read only when one is added."""
    store = context.store
    written = bank_files(context, request)
    question = ("batch totals", request.batch)
    totals = remembered(store, question, written, lambda: {batch: totals_of(store, batch) for batch in written})
    return {batch: (day, totals[batch]) for batch, day in written.items()}


@frozen
class ShowTransaction:
    """The request for what has become of a transaction."""

    transaction: str


@frozen(kw_only=True)
class TransactionState:
    """A transaction, the contracts that hold its money, and the rest that waits."""

    whole: results.Transaction
    parts: dict[str, Decimal]
    waiting: Decimal
    is_dismissed: bool


@use_case(ShowTransaction)
def transaction_state(context: Context, request: ShowTransaction) -> TransactionState:
    """Return a transaction that waits, was dismissed or is recorded as a payment."""
    store = context.store
    key = arguments.name(request.transaction, "transaction")
    inbox = store.load(BankInbox, BankInbox.NAME)
    holders = store.load_all(Contract, store.find(By.PAYMENT, [key])[key]).values()
    paid = [(holder.name, each) for holder in holders for each in holder.payments.known_by() if each.id == key]
    kept = [each for each in inbox.transactions if each.id == key]
    if kept:
        whole = kept[-1]
    elif paid:
        first = paid[0][1]
        amount = euros(each.amount for _, each in paid)
        typed = Transaction(known_on=first.known_on, source=first.source, id=key, day=first.day, amount=amount)
        whole = store.load(BankDay, str(first.day)).transactions.get(key, typed)
    else:
        raise NotFoundError(Message("matching.not-recorded", transaction=key))
    parts = {name: euros(each.amount for holder, each in paid if holder == name) for name, _ in paid}
    return TransactionState(
        whole=view_of(whole),
        parts=parts,
        waiting=euros(each.amount for each in waiting_money(store, inbox, only=key)),
        is_dismissed=bool(kept) and key not in inbox.transactions.current() and euros(parts.values()) != whole.amount,
    )


@frozen
class ShowInbox:
    """The request for the transactions that have had to wait."""


@frozen(kw_only=True)
class InboxState:
    """The transactions that wait, each with its rest, and those that do so no longer."""

    waiting: Sequence[results.Transaction]
    decided: Sequence[results.Transaction]


@use_case(ShowInbox)
def inbox_state(context: Context, request: ShowInbox) -> InboxState:
    """Return the inbox as of today. It is the very same object until something is recorded."""
    store = context.store
    on = context.today()
    return remembered(store, "inbox", (store.recorder.select_position(), on), lambda: _inbox_state(store, on))


def _inbox_state(store: Store, on: Date) -> InboxState:
    inbox = store.load(BankInbox, BankInbox.NAME)
    kept = {each.id: each for each in inbox.transactions.known_by()}
    held: defaultdict[str, set[str]] = defaultdict(set)
    for key, names in store.find(By.PAYMENT, kept).items():
        for name in names:
            held[name].add(key)
    waiting = {each.id: each for each in rests_of(kept, assigned_amounts(store, held))}
    decided = {each.id: each for each in inbox.transactions if each.id not in waiting}
    return InboxState(
        waiting=[view_of(each) for each in waiting.values() if each.known_on <= on],
        decided=list(map(view_of, decided.values())),
    )
