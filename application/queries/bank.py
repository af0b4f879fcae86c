"""The files for the bank and what has become of a transaction, without loading more than a few contracts."""

from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments, results
from waermekonto.application.banking.waiting import view_of, waiting_money
from waermekonto.application.context import Context
from waermekonto.application.receivables.bank_runs import last_number
from waermekonto.application.receivables.batches import written_batches
from waermekonto.application.storage.lookups import By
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
    numbers = range(last_number(context.store), 0, -1)
    return written_batches(context.store, [number for number in numbers if request.batch in (None, number)])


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
class ListDecided:
    """The request for the transactions that have had to wait."""


@use_case(ListDecided)
def decided_transactions(context: Context, request: ListDecided) -> list[results.Transaction]:
    """Return the transactions that have waited and do so no longer, newest first."""
    inbox = context.store.load(BankInbox, BankInbox.NAME)
    waiting = {each.id for each in waiting_money(context.store, inbox)}
    decided = {each.id: each for each in inbox.transactions if each.id not in waiting}
    return [view_of(each) for each in sorted(decided.values(), key=lambda each: each.day, reverse=True)]
