"""Years of bills, plans, moves and payments against a simulated bank. `SEEDS=100-199` plays other seeds."""

import os
from datetime import date, timedelta

import pytest

from support.years import checks, clerks, steps
from support.years.play import FIRST_DAY, LAST_DAY, Play

FIRST_SEED, LAST_SEED = map(int, os.environ.get("SEEDS", "1-2").split("-"))


@pytest.mark.parametrize("seed", range(FIRST_SEED, LAST_SEED + 1))
def test_the_bank_ends_up_with_what_was_invoiced(desk, seed):
    play = Play(desk, seed)
    for has_mandate in (True, True, False):
        steps.agree_plan(play, play.move_in(FIRST_DAY, has_mandate=has_mandate))
    play_until(play, date(2025, 12, 20))
    desk.publish({"2025-12": 120}, "GAS", on=play.today)
    desk.publish({"2025-12": 110}, "LOHN", on=play.today)
    play_until(play, LAST_DAY)
    catch_up(play)
    wind_up(play)
    for customer in play.customers:
        account = play.account(customer)
        assert play.bank.holds(customer.iban) == account.invoiced + account.charges, customer.name
        assert not account.items
    assert not desk.verify().problems


def play_until(play, last_day):
    while play.today < last_day:
        # Little happens to an account before its first bill.
        play.wait(play.dice.choice([0, 0, 1, 4, 9, 12] if play.today.year > FIRST_DAY.year else [9, 30]))
        (step,) = play.dice.choices(list(steps.WEIGHTS), steps.WEIGHTS.values())
        step(play, play.dice.choice(play.customers))
        play.check()


def let_the_bank_finish(play):
    play.wait(1)
    while not play.bank.is_idle:
        play.wait(10)


def catch_up(play):
    """Bill and collect all that is left behind, while the contracts still run."""
    play.bank.is_reliable = True
    for customer in play.customers:
        steps.bill(play, customer)
        clerks.end_instalments(play, customer)
    clerks.withdraw_batch(play, None)
    play.wait(45)
    let_the_bank_finish(play)
    steps.collect(play, retry=True, ahead=0)
    for customer in play.customers:
        if customer.has_mandate:
            checks.assert_all_is_drawn(play.account(customer), play.today - timedelta(7))


def wind_up(play):
    """End every contract, and collect or pay out the rest. Customers transfer what no debit collects."""
    for customer in play.customers:
        if customer.end is None:
            steps.end(play, customer, LAST_DAY)
    steps.collect(play, retry=True, ahead=25)
    let_the_bank_finish(play)
    steps.refund(play, release=True)
    for customer in play.customers:
        account = play.account(customer)
        assert not (customer.has_mandate and any(item.principal > 0 for item in account.items)), customer.name
        if account.statement.open > 0:
            play.bank.transfer(customer.iban, account.statement.open, f"Vertrag {customer.name}", play.today)
    let_the_bank_finish(play)
