"""The debits and refunds that are with the bank: what each will pay, and how much of it is no longer owed.

Nothing that is recorded here stops an order. So whatever lowers a claim or a credit asks here what to warn of.
"""

from collections.abc import Mapping
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.domain.receivables.batches import Batch
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.orders import claim_of, order_key
from waermekonto.domain.supply.payments import Debit, Refund


@frozen
class OrderUnderWay:
    """A debit or a refund that the bank has not booked yet."""

    fact: Debit | Refund
    pays: Mapping[str, Decimal]
    """What a debit will pay of each claim, by the claim's key."""
    excess: Decimal
    """The part that the claim or the credit for which it was ordered no longer covers."""

    @property
    def is_debit(self) -> bool:
        return isinstance(self.fact, Debit)

    @property
    def batch(self) -> int:
        return Batch.named(self.fact.source.file).number

    @property
    def left_over(self) -> Decimal:
        """The part of a debit that no claim will take."""
        return self.fact.amount - euros(self.pays.values())

    def warning(self, contract: str) -> Message:
        """Return the warning that the order goes ahead, with the way to stop it."""
        fact = self.fact
        if self.is_debit:
            excess = Message("under_way.not-owed", amount=self.excess)
        else:
            excess = Message("under_way.no-credit", amount=self.excess)
        return Message(
            "under_way.debit" if self.is_debit else "under_way.refund",
            about=contract,
            amount=fact.amount,
            day=fact.bank_day,
            batch=self.batch,
            order=fact.end_to_end_id,
            excess=excess if self.excess else NOTHING,
        )


def orders_under_way(expected: Ledger) -> list[OrderUnderWay]:
    """Return the orders that are with the bank, by their days. The ledger is one that expects them."""
    sent = sorted((order.fact for order in expected.orders if order.state == "sent"), key=lambda fact: fact.bank_day)
    # Whatever is owed once all orders are carried out need not have been refunded.
    uncovered = max(expected.open, ZERO_EUROS)
    orders = []
    for fact in reversed(sent):
        if isinstance(fact, Debit):
            pays = _paid_by(fact, expected)
            orders.append(OrderUnderWay(fact, pays, fact.amount - _still_owed(fact, pays, expected)))
        else:
            excess = fact.amount if expected.awaits_bill else min(fact.amount, uncovered)
            uncovered -= excess
            orders.append(OrderUnderWay(fact, {}, excess))
    return orders[::-1]


def advance_warnings(contract: str, expected: Ledger) -> list[Message]:
    """Return the warnings for the debits of advances that a plan has lowered or removed."""

    def is_for_plan(fact: Debit | Refund) -> bool:
        if not isinstance(fact, Debit) or fact.number:
            return False
        advance = expected.claim(claim_of(fact))
        return advance is None or advance.lapsed_on is None

    return [each.warning(contract) for each in orders_under_way(expected) if each.excess and is_for_plan(each.fact)]


def _paid_by(debit: Debit, expected: Ledger) -> dict[str, Decimal]:
    pays: dict[str, Decimal] = {}
    for claim in expected.claims:
        for each in claim.settled if claim.lapsed_on is None else ():
            if each.payment and not each.payment.serial and each.payment.order == order_key(debit):
                pays[claim.key] = pays.get(claim.key, ZERO_EUROS) + each.parts.total
    return pays


def _still_owed(debit: Debit, pays: Mapping[str, Decimal], expected: Ledger) -> Decimal:
    """Return what a debit pays of its own claim, or of the bill that has taken that claim's place."""
    own = expected.claim(claim_of(debit))
    if own:
        return euros(pays.values()) if own.lapsed_on else pays.get(own.key, ZERO_EUROS)
    cancelled = [invoice for invoice in expected.invoices if invoice.number == debit.number]
    successors = {new.number for new in expected.invoices for old in cancelled if new.competes_with(old)}
    return euros(amount for key, amount in pays.items() if key in successors)
