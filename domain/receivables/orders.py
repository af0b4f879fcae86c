"""What has become of each debit and refund that was handed to the bank."""

from collections.abc import Sequence
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import day_at
from waermekonto.domain.receivables.claims import advance_key
from waermekonto.domain.supply.payments import Debit, Payment, Refund

State = Literal["sent", "booked", "returned", "withdrawn"]

_MOST_DAYS_TO_BOOKING = 20
"""How far from its day a payment without the order's id can still be taken for its booking."""


@frozen
class BankOrder:
    """A debit or a refund, with the payments that booked and returned it."""

    fact: Debit | Refund
    booking: Payment | None
    return_: Payment | None
    is_withdrawn: bool

    @property
    def state(self) -> State:
        if self.return_:
            return "returned"
        if self.booking:
            return "booked"
        return "withdrawn" if self.is_withdrawn else "sent"


def claim_of(debit: Debit) -> str:
    """Return the key of the claim that a debit was drawn for."""
    return debit.number or advance_key(debit.due_on)


def order_key(order: Debit | Refund) -> str:
    """Return the name by which a payment refers to an order. A debit of store format 1 has no end-to-end id."""
    return order.end_to_end_id or f"{order.source.file} {order.key}"


def payment_of(order: Debit | Refund, day: Date) -> Payment:
    """Return the payment that an order becomes when the bank books it on a day. It has no id or serial yet."""
    is_advance = isinstance(order, Debit) and order.number is None
    return Payment(
        known_on=day,
        source=order.source,
        day=day,
        amount=order.signed_amount,
        kind="advance" if is_advance else "bill",
        for_date=order.due_on if isinstance(order, Debit) and is_advance else day,
        claim=claim_of(order) if isinstance(order, Debit) else None,
        order=order_key(order),
    )


def undone_payments(payments: Sequence[Payment]) -> dict[int, Payment]:
    """Return each return by the serial of the payment that it undoes.

    A return of store format 1 names none. It has that payment's amount, kind and `for_date`.
    """
    serials = {payment.serial for payment in payments}
    returns = [payment for payment in payments if payment.origin == "returned"]
    undone = {payment.reverses: payment for payment in returns if payment.reverses and payment.reverses in serials}
    for returned in returns:
        alike = [
            payment.serial
            for payment in payments
            if (payment.origin, payment.amount, payment.kind) == ("paid", -returned.amount, returned.kind)
            and payment.for_date == returned.for_date
            and payment.serial not in undone
        ]
        if alike and returned.reverses is None:
            undone[alike[-1]] = returned
    return undone


def orders_of(contract: Contract, known_by: Date, payments: Sequence[Payment]) -> list[BankOrder]:
    """Return a contract's debits and refunds. `payments` are the ones that count."""
    logs = (contract.debits, contract.refunds)
    replaced = {(log.name, serial) for log in logs for fact in log for serial in fact.replaces}
    facts: list[Debit | Refund] = [
        fact for log in logs for fact in log if fact.known_on <= known_by and (log.name, fact.serial) not in replaced
    ]
    if not facts:
        return []
    standing = {id(fact) for log in logs for fact in log.known_by(known_by)}
    paid = {payment.order: payment for payment in payments if payment.order and payment.origin == "paid"}
    returned = {payment.order: payment for payment in payments if payment.order and payment.origin == "returned"}
    unbooked = [
        fact for fact in facts if id(fact) in standing and not {order_key(fact)} & (paid.keys() | returned.keys())
    ]
    taken_for = _bookings_without_id(unbooked, payments)
    undone = undone_payments(payments)
    orders = []
    for fact in facts:
        booking = paid.get(order_key(fact)) or taken_for.get(id(fact))
        return_ = returned.get(order_key(fact)) or (undone.get(booking.serial) if booking else None)
        orders.append(BankOrder(fact, booking, return_, is_withdrawn=id(fact) not in standing))
    return orders


def _bookings_without_id(orders: Sequence[Debit | Refund], payments: Sequence[Payment]) -> dict[int, Payment]:
    """Pair orders with payments of their amount that came from a table, nearest days first.

    A backend that reads the bank's statements itself sends us no end-to-end ids, and format 1 kept none.
    """
    unnamed = [p for p in payments if p.origin == "paid" and not p.order and not p.claim and not p.from_bank]
    pairs = [
        (abs(payment.day.toordinal() - order.bank_day.toordinal()), position, payment.serial, order, payment)
        for position, order in enumerate(orders)
        for payment in unnamed
        if payment.amount == order.signed_amount and _may_book(payment, order)
    ]
    bookings: dict[int, Payment] = {}
    taken: set[int] = set()
    for *_, order, payment in sorted(pairs, key=lambda pair: pair[:3]):
        if id(order) not in bookings and payment.serial not in taken:
            bookings[id(order)] = payment
            taken.add(payment.serial)
    return bookings


def _may_book(payment: Payment, order: Debit | Refund) -> bool:
    if payment.day < order.known_on:
        return False
    if isinstance(order, Debit) and order.collected_on is None:
        return True
    names_another_month = (
        isinstance(order, Debit)
        and payment.for_date != payment.day
        and payment.for_date.replace(day=1) != order.due_on.replace(day=1)
    )
    return not names_another_month and payment.day <= day_at(order.bank_day.toordinal() + _MOST_DAYS_TO_BOOKING)
