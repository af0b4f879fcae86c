"""Ledger checkpoints only save work: a store that never has any asks for the same money."""

import json
import os
from decimal import Decimal

import pytest

from support import bank, debiting
from support.accounts import day
from support.banking import book
from support.money_lives import TwoLives
from support.office import faults
from waermekonto.application.shortcuts.accounts import load_accounts

SEEDS = range(int(os.environ.get("WAERMEKONTO_TEST_LIVES", "0")))
"""Long lives take half a minute each, so they are played only on request."""


@pytest.mark.parametrize(("years", "seed"), [(2, 1), *((6, seed) for seed in SEEDS)])
def test_a_life_has_the_same_money_with_and_without_checkpoints(tmp_path, years, seed):
    with TwoLives(str(tmp_path / "quick.db"), tmp_path, seed) as lives:
        lives.live(years, mishaps_a_month=(0.3, 0.8, 1.5)[seed % 3], taken_over=seed % 2 == 1)
    assert lives.seen["abridged"]
    assert lives.seen["whole"]


def settled(office):
    """The bill for 2025 is 1,190.00. An advance of 100.00 and a debit of 1,090.00 on 2026-02-10 have paid it."""
    debiting.supplier(office)
    debiting.payer(office, instalments=0)
    office.pay("2025-06-01", 100, id="OLD")
    debiting.bill_2025(office, 10_000)
    (debit,) = office.collect_debits(until="2026-02-20", on="2026-02-09").debits
    book(office, bank.entry("2026-02-10", bank.payment(1090, end_to_end_id=debit.end_to_end_id)), on="2026-02-11")
    return debit


def account(office, on="2026-03-01"):
    return load_accounts(office._context.store, ["C"], day(on))["C"]


def test_a_settled_past_is_not_loaded_and_serials_go_on(office):
    settled(office)
    office.pay("2026-02-15", 100, on="2026-02-16")
    loaded = account(office)
    assert loaded.past.day == day("2026-02-10")
    assert [(payment.serial, payment.amount) for payment in loaded.payments] == [(2, 1090), (3, 100)]
    assert account(office, on="2026-02-10").past is None
    assert office.verify().problems == ()


def test_a_return_of_an_old_debit_reopens_its_bill(desk):
    debit = settled(desk)
    book(desk, bank.entry("2026-03-20", bank.returned(1090, end_to_end_id=debit.end_to_end_id)), on="2026-03-21")
    assert desk.collect_debits(until="2026-04-20", retry=True, on="2026-04-01").total == Decimal("1090.00")


def test_a_payment_that_is_not_loaded_is_known_again(desk):
    settled(desk)
    assert desk.pay("2025-06-01", 100, id="OLD", on="2026-03-01").unchanged == 1
    assert len(faults(desk.pay, "2026-03-01", 100, id="OLD", on="2026-03-01")) == 1


def test_an_accrual_needs_no_settled_past(desk, monkeypatch):
    settled(desk)
    desk.pay("2026-02-15", 119, on="2026-02-16")
    desk.read({"2026-03-31": 12_000}, on="2026-04-01")
    loaded, real = [], desk._context.store.load_all
    monkeypatch.setattr(
        desk._context.store, "load_all", lambda kind, names: loaded.append(real(kind, names)) or loaded[-1]
    )
    result = desk.accrual("2026-03-31", on="2026-04-02")
    assert (result.net, result.advances) == (Decimal("200.00"), Decimal("119.00"))
    assert not any("C" in streams for streams in loaded)


def test_a_damaged_checkpoint_is_a_problem_and_no_crash(desk):
    settled(desk)
    desk.sql("UPDATE bookmarks SET bookmark = '{'")
    assert [(problem.kind, problem.stream) for problem in desk.verify().problems] == [("unreadable", "bookmarks")]


def test_a_checkpoint_that_hides_too_much_is_found(desk):
    settled(desk)
    ((text,),) = desk.sql("SELECT bookmark FROM bookmarks")
    wrong = json.loads(text)
    wrong["kept"].pop()
    desk.sql("UPDATE bookmarks SET bookmark = ?", json.dumps(wrong))
    assert [problem.kind for problem in desk.verify().problems] == ["bookmark"]
