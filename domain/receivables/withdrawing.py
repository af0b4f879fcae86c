"""Taking back debits and refunds that the bank has not carried out, and undoing that."""

from collections.abc import Iterable

from attrs import evolve
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.streams import CommandStamp
from waermekonto.domain.receivables.orders import BankOrder, orders_of
from waermekonto.domain.supply.payments import Debit

DAYS_TO_BOOKING = 10
"""An order that no statement shows so long after its day has probably never reached the bank."""


def is_missed(order: BankOrder, on: Date) -> bool:
    """Return whether an order is still under way, although the bank should have booked it long before a day."""
    return order.state == "sent" and order.fact.bank_day.add(days=DAYS_TO_BOOKING) < on


def all_orders(contract: Contract) -> list[BankOrder]:
    """Return a contract's debits and refunds with their states, by everything that is recorded."""
    return orders_of(contract, EVER, list(contract.payments.current().values()))


def withdraw_orders(contract: Contract, orders: Iterable[BankOrder], stamp: CommandStamp) -> list[BankOrder]:
    """Take back those of the orders that are still under way, and return them. The next run asks for the money anew.

    One that is booked, returned or withdrawn stays as it is, so a repeat changes nothing.
    """
    under_way = [order for order in orders if order.state == "sent"]
    for order in under_way:
        # An order cannot be taken back before it was given.
        dated = evolve(stamp, on=max(stamp.on, order.fact.known_on))
        if isinstance(order.fact, Debit):
            contract.withdraw(contract.debits, order.fact, dated)
        else:
            contract.withdraw(contract.refunds, order.fact, dated)
    return under_way


def reinstate_orders(contract: Contract, orders: Iterable[BankOrder], stamp: CommandStamp) -> list[BankOrder]:
    """Count those of the orders that are withdrawn as under way again, and return them."""
    withdrawn = [order for order in orders if order.state == "withdrawn"]
    for order in withdrawn:
        fact = evolve(order.fact, replaces=(order.fact.serial,))
        # It keeps its day: the bank has had it since then, and may have booked it in the meantime.
        if isinstance(fact, Debit):
            contract.collect([fact], stamp)
        else:
            contract.note(fact, stamp)
    return withdrawn
