"""What may be collected by direct debit. Nothing is collected twice, not even after it came back."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.receivables.account import account_of
from waermekonto.domain.supply.payments import Debit, Payment


def collectable(
    contract: Contract, until: Date, on: Date, due_on: Callable[[Date], Date], batch: Place
) -> Iterator[Debit]:
    """Yield what falls due by a day and is not paid. A debit that the bank has not booked yet counts as paid.

    `due_on` gives the day on which an invoice of some date is due.
    """
    account, collected = account_of(contract, on), contract.debits.current()
    pending = _unbooked(list(contract.debits), account.payments)
    waiting = {each.due_on for each in account.instalments}
    # A bill has taken the place of its period's advances, so one that is still on its way pays that bill.
    for_advances = euros(debit.amount for debit in pending if debit.number is None and debit.due_on in waiting)
    on_way = {debit.due_on: debit.amount for debit in pending if debit.number is None}
    covered = account.advances
    for each in account.instalments:
        paid = min(max(covered, ZERO_EUROS), each.amount - on_way.get(each.due_on, 0))
        covered -= paid
        debit = Debit(known_on=on, source=batch, due_on=each.due_on, amount=each.amount - paid)
        if each.due_on <= until and debit.key not in collected and debit.amount > 0:
            yield debit
    owed: Decimal = account.open - (euros(debit.amount for debit in pending) - for_advances)
    # Payments settle the oldest invoices first, so what is open belongs to the newest.
    for invoice in reversed(account.invoices):
        amount = min(owed, invoice.gross - invoice.paid)
        debit = Debit(known_on=on, source=batch, due_on=due_on(invoice.issued_on), amount=amount, number=invoice.number)
        if (
            amount > 0
            and not contract.billed_with(invoice).cancellation
            and not any(d.key == debit.key for d in pending)
        ):
            owed -= amount
            if debit.due_on <= until and debit.key not in collected:
                yield debit


def _unbooked(debits: Sequence[Debit], payments: Sequence[Payment]) -> list[Debit]:
    """A debit is booked once a payment of its amount has come since it was collected."""
    free, unbooked = sorted((p for p in payments if p.origin == "paid"), key=lambda payment: payment.day), []
    for debit in debits:
        position = next((n for n, p in enumerate(free) if p.amount == debit.amount and p.day >= debit.known_on), None)
        if position is None:
            unbooked.append(debit)
        else:
            del free[position]
    return unbooked
