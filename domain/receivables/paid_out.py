"""Telling a refunded credit from an advance that went back, for a negative payment that does not say."""

from collections.abc import Sequence
from typing import Literal

from attrs import evolve

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.payments import Payment


def kind_of_paid_out(
    payment: Payment, contract: Contract, ledger: Ledger, beside: Sequence[Payment]
) -> Literal["advance", "bill"] | Message:
    """Return the kind that fits the ledger of its day, or why none does. `beside` are the import's other rows."""
    keys = (payment.key, evolve(payment, kind="bill").key)
    if recorded := [each for each in contract.payments if each.key in keys]:
        return recorded[-1].kind
    known = {each.key for each in contract.payments}
    new = [each for each in beside if each.key not in known and each.day <= payment.day]
    amount = -payment.amount
    credit = -ledger.open + euros(each.amount for each in new if each.kind == "bill")
    advances = [each for each in (*ledger.payments, *new) if each.kind == "advance"]
    equals_advance = any(each.amount == amount and each.serial not in contract.deducted for each in advances)
    if amount == credit or (amount < credit and not equals_advance):
        return "bill"
    if amount > credit and (equals_advance or (credit <= 0 and amount <= euros(each.amount for each in advances))):
        return "advance"
    return Message("payments.kind-needed", amount=amount, contract=contract.name, credit=max(credit, ZERO_EUROS))
