"""Setting a credit against advances (§ 25 Abs. 3 AVBFernwärmeV).

The ledger sets a credit against invoices by itself. What pays an advance holds VAT, so it is recorded: as a pair of
payments, one that takes the credit and one that pays the advance.
"""

from collections.abc import Callable
from decimal import Decimal

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.batches import latest_day
from waermekonto.domain.receivables.claims import Claim, CreditTerms
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.refunds import refundable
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

    unpaid = [claim for claim in ledger.claims if claim.kind == "advance" and claim.principal > claim.held_on(on)]
    due = [claim for claim in unpaid if claim.due_on <= on and claim.day < plan.first_due]
    coming = [] if _has_had_its_advance(contract) else [claim for claim in unpaid if claim.day >= plan.first_due]
    recorded_before = len(contract.payments)
    for claim in (*due, *coming[:1]):
        if amount := min(credit, claim.principal - claim.held_on(on)):
            contract.receive(_halves(contract, claim, amount, plan, on), stamp)
            credit -= amount
    return ledger if len(contract.payments) == recorded_before else ledger_of(contract, terms, on, expecting=True)


def release_offsets(contract: Contract, is_affected: Callable[[Date], bool], stamp: CommandStamp) -> None:
    """Give back the credit that was set against the advances of some days, unless a bill has deducted it."""
    halves = [payment for payment in contract.payments.known_by() if payment.origin == "offset"]
    for credit, advance in zip(halves[::2], halves[1::2], strict=True):
        if is_affected(advance.for_date) and advance.serial not in contract.deducted:
            contract.withdraw(contract.payments, credit, stamp)
            contract.withdraw(contract.payments, advance, stamp)


def _has_had_its_advance(contract: Contract) -> bool:
    """A credit waits for one advance at most, so a second plan takes no more of it."""
    since = contract.last_billed_on or ALWAYS
    return any(
        (payment.origin, payment.kind) == ("offset", "advance") and since <= payment.day <= payment.for_date
        for payment in contract.payments.known_by()
    )


def _halves(contract: Contract, claim: Claim, amount: Decimal, plan: AdvancePlan, on: Date) -> list[Payment]:
    serial = len(contract.payments) + 1
    name = f"offset {contract.name} {plan.serial}.{serial}"
    credit = Payment(
        known_on=on,
        source=plan.source,
        serial=serial,
        id=f"{name}a",
        day=on,
        amount=-amount,
        for_date=on,
        kind="bill",
        origin="offset",
    )
    return [credit, evolve(credit, serial=serial + 1, id=f"{name}b", amount=amount, for_date=claim.day, kind="advance")]
