"""What must hold after each step. Money is counted by the bank, and what is owed for heat by the invoices."""

import re
from datetime import date
from decimal import Decimal

from attrs import Factory, define

from support.years.bank import total

_CHARGES = ("fee", "flat_sum", "interest", "waiver", "write_off", "recovery")
_ASKED = re.compile(r"(?:überweisen Sie|Wir buchen|Für(?= \S+ € gilt unsere Raten)) ([0-9.]+,[0-9]{2}) €")


@define
class Customer:
    """What the play itself knows of a contract."""

    name: str
    iban: str
    start: date
    has_mandate: bool
    end: date | None = None
    readings: dict[date, int] = Factory(dict)
    letters: dict[str, Decimal] = Factory(dict)
    """What each invoice's document has asked for."""


class Account:
    """A customer's account on a day, as the product shows it and as the bank counts it."""

    def __init__(self, office, bank, customer, on):
        self.name = customer.name
        self.statement = office.statement(customer.name, on=on)
        self.invoices = office.invoices(customer.name, on=on)
        self.items = office.open_items(customer.name, on=on).items
        self.movements = bank.of(customer.iban)
        self.reported = bank.has_reported(customer.iban)
        self.under_way = bank.under_way(customer.iban)
        self.invoiced = sum(invoice.gross for invoice in self.invoices)
        self.charges = sum(entry.amount for entry in self.statement.entries if entry.kind in _CHARGES)
        self.bills = [each for each in self.invoices if each.kind == "bill" and not each.cancelled_by]
        self.end = customer.end

    def is_billed(self, day):
        return any(bill.first_day <= min(day, self.end or day) <= bill.last_day for bill in self.bills)

    @property
    def owed_on_invoices(self):
        """What is left for invoices once the bank has carried out all orders; negative for a credit."""
        for_bills = [each for each in self.under_way if not advance_day(each) or self.is_billed(advance_day(each))]
        return self.invoiced + self.charges - (self.reported - self.statement.advances) - total(for_bills)

    @property
    def waiting(self):
        """What was paid for cancelled bills whose days are not billed again. It pays no other invoice."""
        cancellations = {each.first_day: each for each in self.invoices if each.kind == "cancellation"}
        asked = -sum(min(each.due, 0) for day, each in cancellations.items() if not self.is_billed(day))
        return min(asked, -sum(item.principal for item in self.items if item.principal < 0))

    def principal_of(self, number):
        return sum(item.principal for item in self.items if item.number == number and item.principal > 0)


def advance_day(order):
    """Return the day of the advance that a debit's text names."""
    found = re.match(r"Abschlag (\d\d)\.(\d\d)\.(\d{4})", order.text)
    return date(*map(int, reversed(found.groups()))) if found else None


def assert_adds_up(account):
    statement = account.statement
    planned = sum(item.principal for item in account.items if item.kind == "advance")
    listed = sum(item.principal + item.costs + item.interest for item in account.items)
    assert listed - planned == statement.open == statement.balance + statement.advances, account.name


def assert_agrees_with_bank(account):
    assert account.statement.balance == account.invoiced + account.charges - account.reported, account.name


def assert_debits_are_owed(account, orders):
    """Nothing is collected twice or after it was paid. `account` counts the new orders as under way."""
    planned = {each.due_on: each.amount for each in account.statement.instalments}
    for day in filter(None, map(advance_day, orders)):
        assert day in planned, f"{account.name} is debited for {day}, which is billed or not planned"
        standing = [each for each in account.movements if advance_day(each) == day and not each.told_undone]
        assert total(standing) <= planned[day], f"{account.name} is debited too much for {day}"
    if any(map(advance_day, orders)):
        coming = [each for each in account.under_way if advance_day(each) in planned]
        assert account.statement.advances + total(coming) <= sum(planned.values()) + _unplanned(account), account.name
    if not all(map(advance_day, orders)):
        assert account.owed_on_invoices + account.waiting >= 0, f"{account.name} is debited for an invoice that is paid"


def _unplanned(account):
    """Return the advances that may be for other days than the planned ones."""
    open_advances = sum(item.principal for item in account.items if item.kind == "advance")
    planned = sum(each.amount for each in account.statement.instalments)
    return max(account.statement.advances - (planned - open_advances), 0)


def assert_refund_is_owed(account):
    """No credit is paid out twice, or before the money is there."""
    refunds = total(each for each in account.under_way if each.amount < 0)
    kept = account.reported + refunds - account.statement.advances
    assert kept >= account.invoiced + account.charges, f"{account.name} is paid more than its credit"


def assert_all_is_drawn(account, until):
    """Once all is due and tried again, the bank has or will get all that is invoiced or planned."""
    planned = sum(each.amount for each in account.statement.instalments if each.due_on <= until)
    expected = account.reported + total(account.under_way)
    assert expected >= account.invoiced + planned + min(account.charges, 0), f"{account.name} is not debited in full"


def asked_in(text):
    """Return what a letter's words ask for."""
    return sum(Decimal(each.replace(".", "").replace(",", ".")) for each in _ASKED.findall(text))


def assert_asks_for_what_is_open(account, number, asked):
    assert asked <= max(account.owed_on_invoices, 0), f"{number} asks for money that is paid"
    if not account.under_way:
        assert asked == account.principal_of(number), number
