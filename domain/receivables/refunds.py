"""Which credit pays advances, and which may be paid out."""

from decimal import Decimal

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.bank_accounts import BankAccount
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.due_days import working_day_from
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.orders import BankOrder, claim_of
from waermekonto.domain.supply.payments import Debit, Payment, Refund

WEEKS_OF_RECALL = 8
"""For so long a payer can have a debit returned without giving a reason (§ 675x BGB)."""


def refundable(booked: Ledger, expected: Ledger) -> Decimal:
    """Return the credit that is really there: without what unbooked debits would add, and less unbooked refunds.

    Both ledgers are of one day. The second expects the unbooked orders, and the first does not.
    """
    return max(min(expected.free_credit, booked.free_credit - _being_refunded(booked)), ZERO_EUROS)


def waiting_credit(booked: Ledger) -> Decimal:
    """Return the credit that waits for a clerk: not what is being refunded, nor what waits for a new bill."""
    return ZERO_EUROS if booked.awaits_bill else max(booked.credit - _being_refunded(booked), ZERO_EUROS)


def _being_refunded(ledger: Ledger) -> Decimal:
    sent = (order.fact for order in ledger.orders if order.state == "sent")
    return euros(order.amount for order in sent if isinstance(order, Refund))


def offsets_for(credit: Decimal, ledger: Ledger, on: Date) -> list[tuple[Claim, Decimal]]:
    """Return the parts of a credit that pay advances: those whose day has come, and then the next (§ 25 Abs. 3 AVB).

    The next one is left alone if a credit has paid an advance since the last bill. `ledger` expects unbooked debits.
    """
    planned = [claim for claim in ledger.claims if claim.plan and claim.plan.known_on <= on and not claim.lapsed_on]
    unpaid = [claim for claim in planned if claim.principal > 0]
    advances = [claim for claim in unpaid if claim.day <= on]
    if not any(instalment.offset for instalment in ledger.instalments):
        advances += [claim for claim in unpaid if claim.day > on][:1]
    parts = []
    for claim in advances:
        if not claim.agreement_on(on) and (part := min(credit, claim.principal - claim.held_on(on))) > 0:
            parts.append((claim, part))
            credit -= part
    return parts


def record_offset(contract: Contract, advance: Claim, amount: Decimal, stamp: CommandStamp) -> None:
    """Record that a part of the credit pays an advance, as two payments that add up to nothing."""
    serial = len(contract.payments) + 1
    name = f"offset {contract.name} credit {serial}"
    taken = Payment(
        known_on=stamp.on,
        source=Place("refunds"),
        serial=serial,
        id=f"{name}a",
        day=stamp.on,
        amount=-amount,
        for_date=stamp.on,
        kind="bill",
        origin="offset",
    )
    given = evolve(taken, serial=serial + 1, id=f"{name}b", amount=amount, for_date=advance.day, kind="advance")
    contract.receive([taken, given], stamp)


def recallable_until(ledger: Ledger, on: Date) -> Date | None:
    """Return the last day on which the payer can recall a debit that the credit rests on, unless that has passed."""
    last_days = [_last_day_of_recall(order) for order in _debits_in_credit(ledger) if order.state == "booked"]
    return max((day for day in last_days if day >= on), default=None)


def refund_promised_by(ledger: Ledger, due_on: Date) -> Date:
    """Return the day by which a letter may promise a refund: its due day, or a week after the refund's hold ends."""
    debits = [order for order in _debits_in_credit(ledger) if order.state in ("booked", "sent")]
    return max([due_on, *(working_day_from(_last_day_of_recall(order).add(weeks=1)) for order in debits)])


def _debits_in_credit(ledger: Ledger) -> list[BankOrder]:
    """A debit for an advance that no bill has deducted yet is no part of the credit."""
    unbilled = {claim.key for claim in ledger.claims if claim.kind == "advance" and claim.lapsed_on is None}
    return [
        order
        for order in ledger.orders
        if isinstance(order.fact, Debit)
        and (claim_of(order.fact) not in unbilled or (order.booking and order.booking.kind == "bill"))
    ]


def _last_day_of_recall(order: BankOrder) -> Date:
    return (order.booking.day if order.booking else order.fact.bank_day).add(weeks=WEEKS_OF_RECALL)


def came_back_from(account: BankAccount, ledger: Ledger, customer: Customer) -> bool:
    """Return whether the last refund came back from this very account and holder, as another would."""
    refunds = [order for order in ledger.orders if isinstance(order.fact, Refund) and order.state != "withdrawn"]
    if not refunds or refunds[-1].state != "returned":
        return False
    paid_to = customer.bank_account_of(refunds[-1].fact.addressee)
    return paid_to is not None and (paid_to.iban, paid_to.holder) == (account.iban, account.holder)
