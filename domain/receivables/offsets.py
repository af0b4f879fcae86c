"""Setting a credit against advances (§ 25 Abs. 3 AVBFernwärmeV).

The ledger sets a credit against invoices by itself. What pays an advance holds VAT, so it is recorded: as a pair of
payments, one that takes the credit and one that pays the advance.
"""

from collections.abc import Callable

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.claims import CreditTerms
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.refunds import offsets_for, record_offset, refundable
from waermekonto.domain.receivables.working_out import ledger_of
from waermekonto.domain.supply.payments import AdvancePlan, Payment


def offset_credit(contract: Contract, plan: AdvancePlan, terms: CreditTerms, stamp: CommandStamp) -> Ledger:
    """Set a credit against the advances that are due, and then against one of a plan. Return the ledger after that."""
    on = stamp.on
    ledger = ledger_of(contract, terms, on, expecting=True)
    if not ledger.free_credit:
        return ledger
    # A command that is dated back must not use a credit that has been paid out since.
    last = latest_day(contract, on)
    latest = ledger if last == on else ledger_of(contract, terms, last, expecting=True)
    is_waiting = any(order.state == "sent" for order in latest.orders)
    booked = ledger_of(contract, terms, last) if is_waiting else latest
    credit = min(ledger.free_credit, refundable(booked, latest))

    # The advance that takes the credit is one that the bill's letter announces, not the last of the old plan.
    offered = [claim for claim in ledger.claims if claim.day <= on or claim.day >= plan.first_due]
    parts = offsets_for(credit, evolve(ledger, claims=offered), on)
    for advance, amount in parts:
        record_offset(contract, advance, amount, stamp)
    return ledger_of(contract, terms, on, expecting=True) if parts else ledger


def release_offsets(contract: Contract, is_affected: Callable[[Date], bool], stamp: CommandStamp) -> None:
    """Give back the credit that was set against the advances of some days, unless a bill has deducted it."""
    for credit, advance in _offsets(contract):
        if is_affected(advance.for_date) and advance.serial not in contract.deducted:
            contract.withdraw(contract.payments, credit, stamp)
            contract.withdraw(contract.payments, advance, stamp)


def withdraw_offset(contract: Contract, day: Date | None, stamp: CommandStamp) -> Payment:
    """Give back the credit that pays the advance of a day, by default the one that was set off last. Return it."""
    paid = [advance for _, advance in _offsets(contract)]
    if not paid:
        raise NotFoundError(Message("advances.no-offset", contract=contract.name))
    meant = day or paid[-1].for_date
    parts = [each for each in paid if each.for_date == meant]
    if not parts:
        days = sorted({each.for_date for each in paid})
        raise NotFoundError(Message("advances.no-such-offset", contract=contract.name, day=meant, days=days))
    for part in parts:
        if number := contract.deducted.get(part.serial):
            raise RefusedError(Message("advances.offset-deducted", number=number))
    release_offsets(contract, lambda each: each == meant, stamp)
    return evolve(parts[-1], amount=euros(part.amount for part in parts))


def unbilled_offsets(contract: Contract) -> list[Payment]:
    """Return what a credit has paid of advances that no bill has deducted."""
    return [advance for _, advance in _offsets(contract) if advance.serial not in contract.deducted]


def _offsets(contract: Contract) -> list[tuple[Payment, Payment]]:
    """Return the offsets that stand, each as the half that takes the credit and the half that pays the advance."""
    halves = [payment for payment in contract.payments.known_by() if payment.origin == "offset"]
    return list(zip(halves[::2], halves[1::2], strict=True))
