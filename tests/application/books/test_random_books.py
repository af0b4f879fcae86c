"""Seeded lives of two contracts, with the books checked after every step."""

import random
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest

from support.arrears import supplier_with_interest
from support.bank import statement, transfer
from support.books import assert_books_hold, balances
from support.letters import ADDRESS, MANDATE
from support.office import INDEXED
from waermekonto import WaermekontoError


class Life:
    def __init__(self, office, seed):
        self.office = office
        self.dice = random.Random(seed)
        self.today = date(2024, 1, 10)
        self.bank = Decimal(0)
        self.paid = []
        supplier_with_interest(office, default_interest=seed % 2)
        office.tariff(INDEXED, id="I")
        office.publish({"2023-12": 100})
        for name, consumer in (("A", "yes"), ("B", "no")):
            office.contract(name, tariff="I", start="2024-01-01", consumer=consumer, **ADDRESS | MANDATE)

    def step(self):
        self.today += timedelta(days=self.dice.randrange(1, 28))
        steps = [getattr(self, name) for name in dir(self) if name.startswith("do_")]
        steps += [self.do_advance, self.do_bill, self.do_book, self.do_transfer] * 2
        with suppress(WaermekontoError):
            self.dice.choice(steps)(self.dice.choice("AB"), str(self.today))
        bookings = assert_books_hold(self.office, self.today)
        assert Decimal(balances(bookings).get(1360, 0)) == self.bank

    def earlier(self, most):
        return str(max(self.today - timedelta(days=self.dice.randrange(most)), date(2024, 1, 1)))

    def amount(self):
        return Decimal(self.dice.randrange(1000, 40000)) / 100

    def invoice(self, name, *kinds):
        numbers = [each.number for each in self.office.invoices(name, on=self.today) if each.kind in kinds]
        return self.dice.choice(numbers or ["none"])

    def statement(self, entry, on):
        self.office.import_files("payments", self.office.file("camt.xml", statement([entry])), on=on)

    def do_advance(self, name, on):
        amount = self.amount()
        self.office.pay(self.earlier(40), amount, name, on=on, id=on, kind="advance")
        self.bank += amount
        self.paid.append((name, on, amount))

    def do_withdraw_payment(self, name, on):
        if self.paid:
            name, key, amount = self.paid.pop()
            self.office.withdraw_payment(name, key, reason="Probe", on=on)
            self.bank -= amount

    def do_transfer(self, name, on):
        amount = self.amount()
        self.statement(transfer(on, str(amount), self.dice.choice([self.invoice(name, "bill"), "ohne Angabe"])), on)
        self.bank += amount
        if self.dice.random() < 0.3:
            self.statement(transfer(on, str(amount), self.invoice(name, "bill"), returned_with_fee="3.00"), on)
            self.bank -= amount + 3

    def do_assign(self, name, on):
        for waiting in self.office.unmatched(on=on)[:1]:
            self.office.assign(waiting.id, name, amount=self.dice.choice([None, 5]), on=on)

    def do_bill(self, name, on):
        last = self.today - timedelta(days=3)
        self.office.read({str(last): (last - date(2024, 1, 1)).days * 30}, name, on=on)
        for bill in self.office.settle([name], first_day="2024-01-01", last_day=last, release=True, on=on).invoices:
            self.office.sent([bill.number], day=on, on=on)

    def do_cancel(self, name, on):
        self.office.cancel(self.invoice(name, "bill"), reason="Probe", on=on)

    def do_revise(self, name, on):
        self.office.publish({f"{self.today.year}-01": self.dice.randrange(95, 110)}, on=on, replace=True)
        self.office.correct(release=True, on=on)

    def do_overrule(self, name, on):
        period = self.dice.choice(["supply", "issue"])
        self.office.set_tax_period(self.invoice(name, "correction"), period, reason="Probe", on=on)

    def do_plan(self, name, on):
        self.office.plan_advances([name], kwh=11000, on=on)

    def do_remind(self, name, on):
        self.office.remind([name], folder=self.office.folder / "letters", on=on)

    def do_fee(self, name, on):
        self.office.pass_on_fee(self.invoice(name, "bill"), amount=3, on=on)

    def do_give_up(self, name, on):
        give_up = self.dice.choice([self.office.write_off, self.office.write_off, self.office.waive])
        give_up(self.invoice(name, "bill", "correction"), reason="Probe", on=on)

    def do_move_out(self, name, on):
        if self.today.year > 2024:
            self.office.move_out(name, self.earlier(120), estimate=True, release=True, on=on)

    def do_book(self, name, on):
        last = self.today.replace(day=1) - timedelta(days=1)
        assert all(proof.holds for proof in self.office.books(until=self.dice.choice([last, on]), on=on).proofs)
        if self.dice.random() < 0.5:
            self.office.close_month(f"{last:%Y-%m}", on=on)


@pytest.mark.parametrize("seed", [1])
def test_the_books_hold_after_every_step(desk, seed):
    life = Life(desk, seed)
    for _ in range(60):
        life.step()
    assert len({booking.kind for booking in assert_books_hold(desk, life.today)}) >= 5
