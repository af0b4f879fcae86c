"""The three balances by which the books are proved."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from waermekonto.domain.books.entries import ACCOUNTS, Entry
from waermekonto.domain.books.sub_ledger import unclaimed
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.ledger import Ledger


class Balances(NamedTuple):
    """What customers owe, the advances that are not deducted yet, and the money that has come in. All are gross."""

    debtors: Decimal = ZERO_EUROS
    advances: Decimal = ZERO_EUROS
    transit: Decimal = ZERO_EUROS

    def plus(self, other: "Balances") -> "Balances":
        """Return the sums of two sets of balances."""
        return Balances(self.debtors + other.debtors, self.advances + other.advances, self.transit + other.transit)


def balances_of(entries: Iterable[Entry]) -> Balances:
    """Return what some entries leave on the three accounts."""
    debits = dict.fromkeys(("debtor", "advances", "transit"), ZERO_EUROS)
    for entry in entries:
        debited, credited = ACCOUNTS[entry.kind]
        if debited in debits:
            debits[debited] += entry.amount
        if credited in debits:
            debits[credited] -= entry.amount
    return Balances(debits["debtor"], ZERO_EUROS - debits["advances"], debits["transit"])


def balances_by_ledger(contract: Contract, ledger: Ledger) -> Balances:
    """Return what the three accounts must show for a contract. No entry goes into it.

    What was taken over is left out: the old system has booked it.
    """
    paid_elsewhere = [payment for payment in ledger.payments if contract.was_booked_elsewhere(payment)]
    old_advances = euros(payment.amount for payment in paid_elsewhere if payment.kind == "advance")
    received = euros(payment.amount for payment in ledger.payments if payment.origin != "offset")
    return Balances(
        debtors=ledger.open - unclaimed(contract, ledger) - euros(item.total for item in ledger.taken_over),
        advances=ledger.advances - old_advances,
        transit=received - old_advances,
    )
