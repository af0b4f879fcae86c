"""Cancelling an old bill, and money that comes back years later. All figures are made up."""

import random
from decimal import Decimal

import pytest
from attrs import evolve

from support.accounts import Account, day, untaxed, with_interest
from waermekonto.domain.contracts import events
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.receivables.debits import collectable
from waermekonto.domain.receivables.reminders import Dunning
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.supply.collection import WriteOff
from waermekonto.domain.supply.payments import Refund

TODAY = "2026-12-21"


@pytest.fixture
def account():
    return Account(interest=with_interest())


def refunded_and_paid(account):
    """2024 leaves a credit of 500.00, which is refunded. 2025 asks for 190.00, which are paid in time."""
    account.pay("2024-06-15", 1690)
    old = account.bill(2024, 1190, "2025-01-13", due_on="2025-01-31")
    account.pay("2025-01-20", -500, "bill")
    account.pay("2025-06-15", 1000)
    account.bill(2025, 1190, "2026-01-13", due_on="2026-02-02")
    account.pay("2026-01-20", 190, "bill")
    return old


def drawn(account, **options):
    found = collectable(account.ledger(TODAY, expecting=True), day("2027-01-31"), day(TODAY), **options)
    return {draw.claim.key: draw.amount for draw in found.draws}, found.came_back


@pytest.mark.parametrize(("gross", "more"), [(1190, 0), (1270, 80)])
def test_a_refunded_credit_waits_for_the_new_bill_and_reopens_no_later_one(account, gross, more):
    old = refunded_and_paid(account)
    account.cancel(old, "2026-03-02")
    ledger = account.ledger(TODAY)
    assert (ledger.open_claims, ledger.used_credits, ledger.listed_credit) == ([], {old: 500}, 0)
    new = account.bill(2024, gross, TODAY)
    assert account.principals(TODAY) == ({new: more} if more else {})
    assert (account.ledger(TODAY).postings, account.ledger(TODAY).open) == ([], more)


def test_a_bill_that_a_cancelled_credit_has_paid_stays_paid(account):
    account.pay("2024-06-15", 1690)
    old = account.bill(2024, 1190, "2025-01-13")
    account.bill(2025, 190, "2026-01-13", due_on="2026-02-02")
    account.cancel(old, "2026-06-01")
    assert (account.open(TODAY), account.ledger(TODAY).used_credits) == ({}, {old: 190})
    account.bill(2024, 1190, TODAY)
    assert (account.open(TODAY), account.ledger(TODAY).free_credit) == ({}, 310)


def test_an_advance_that_a_cancelled_credit_covers_gets_no_interest_or_reminder(account):
    account.pay("2024-06-15", 1690)
    old = account.bill(2024, 1190, "2025-01-13")
    account.plan("2025-02-17", 1, 100)
    account.cancel(old, "2025-03-03")
    ledger = account.ledger(TODAY)
    assert account.open(TODAY) == {"advance 2025-02-17": ("100.00", "0.00", "0.00")}
    assert Dunning(ledger=ledger, latest=ledger, reminders=[], is_debited=False).demand(Decimal(0)) is None


def test_a_refund_that_is_booked_after_the_new_bill_is_owed_on_that_bill(account):
    account.pay("2024-06-15", 1690)
    old = account.bill(2024, 1190, "2025-01-13")
    account.note(Refund, "2025-01-14", amount=Decimal(500), end_to_end_id="R1", batch=1, paid_on=day("2025-01-15"))
    account.cancel(old, "2025-01-14")
    new = account.bill(2024, 1270, "2025-01-14")
    account.pay("2025-01-15", -500, "bill")
    later = account.bill(2025, 190, "2026-01-13")
    assert account.principals("2026-01-13") == {new: 80, later: 190}


def test_a_bill_for_a_part_of_the_days_is_not_asked_for_the_whole_refund(account):
    """The halves leave credits of 200.00 and 250.00, so 50.00 of the 500.00 were refunded in excess."""

    def bill_half(first_month, gross, on):
        period = Period.of_months(12 * 2024 + first_month, 6)
        bill = Bill(period=period, inputs={}, vat=untaxed(gross))
        return account._issue(events.BillIssued, on, kind="bill", period=period, bill=bill)

    old = account.bill(2024, -500, "2025-01-13")
    account.pay("2025-01-20", -500, "bill")
    account.cancel(old, "2025-03-03")
    bill_half(0, -200, "2025-03-03")
    assert (account.principals("2025-03-03"), account.ledger("2025-03-03").used_credits) == ({}, {old: 300})
    second = bill_half(6, -250, "2025-03-04")
    assert account.principals("2025-03-04") == {second: 50}


def test_without_a_new_bill_the_refund_is_owed_from_the_cancellation(account):
    old = account.bill(2024, -500, "2025-01-13")
    account.pay("2025-01-20", -500, "bill")
    account.bill(2025, 190, "2026-01-13", due_on="2026-02-02")
    account.pay("2026-01-20", 190, "bill")
    supply = evolve(account.contract.supply_known_by(), serial=2, replaces=(1,), start=day("2025-01-01"))
    account._record(events.SupplyAgreed, supply=supply)
    account.cancel(old, "2026-03-02")
    (claim,) = account.ledger(TODAY).open_claims
    assert (claim.key, claim.day, claim.due_on) == ("WK-3", day("2026-03-02"), day("2026-03-20"))
    assert (claim.principal, claim.interest) == (500, 0)


def test_a_debit_that_comes_back_years_later_is_open_on_the_bill_that_deducted_it(account):
    """Both bills were credits, of 143.00 and 214.00, and both were refunded."""
    account.plan("2024-06-17", 1, 120)
    debit = account.pay("2024-06-17", 120, order=account.debit("2024-06-10", 120, "2024-06-17"))
    account.pay("2024-07-15", 1200)
    old = account.bill(2024, 1177, "2025-01-13", due_on="2025-01-31")
    account.pay("2025-02-13", -143, "bill")
    account.pay("2025-06-15", 1177)
    account.bill(2025, 963, "2026-01-13", due_on="2026-02-02")
    account.pay("2026-02-13", -214, "bill")
    back = evolve(debit, id="back", origin="returned", reverses=debit.serial, amount=-debit.amount)
    account._receive(evolve(back, day=day("2024-06-24"), known_on=day(TODAY)))
    # 120.00 at 7.27 % for 150 days, at 6.27 % for 365, and at 6.52 % for 174: 3.585 + 7.524 + 3.730.
    # The advance itself was unpaid until 15 July: 13 days at 8.62 % and 15 at 8.37 %.
    assert account.open(TODAY) == {"advance 2024-06-17": ("0.00", "0.00", "0.78"), old: ("120.00", "0.00", "14.84")}
    assert drawn(account) == ({}, 120)
    assert drawn(account, retry=True) == ({old: 120}, 0)


def test_a_bills_payment_that_comes_back_is_not_paid_by_a_credit_that_was_refunded(account):
    old = account.bill(2024, 190, "2025-01-13", due_on="2025-01-31")
    paid = account.pay("2025-01-31", 190, "bill", claim=old)
    account.pay("2025-06-15", 1500)
    account.bill(2025, 1190, "2026-01-13")
    account.pay("2026-01-20", -310, "bill")
    account.take_back(paid, TODAY)
    assert (account.principals(TODAY), drawn(account)) == ({old: 190}, ({}, 190))


def random_life(dice):
    """Return an account with three years of advances, bills and money, and the gross of each year's bill."""
    account = Account(start="2023-01-01", interest=with_interest())
    bills = {}
    for year in (2023, 2024, 2025):
        account.plan(f"{year}-06-15", 2, 500)
        account.pay(f"{year}-06-15", dice.choice([400, 1000, 1300]))
        gross = dice.choice([700, 1000, 1400])
        number = account.bill(year, gross, f"{year + 1}-01-13", due_on=f"{year + 1}-02-03")
        bills[number] = (year, gross)
        for month in (1, 3, 5):
            on = f"{year + 1}-0{month}-20"
            ledger = account.ledger(on)
            step = dice.choice(["refund", "refund", "named", "unnamed", "late advance", "write off", "nothing"])
            if step == "refund" and ledger.free_credit:
                account.pay(on, -ledger.free_credit, "bill")
            elif step in ("named", "unnamed"):
                account.pay(on, dice.choice([100, 400]), "bill", claim=number if step == "named" else None)
            elif step == "late advance":
                account.pay(on, 100, for_date=f"{year}-12-15")
            elif step == "write off":
                account.note(WriteOff, on, claim=number, day=day(on), principal=ledger.claim(number).principal)
    return account, bills


def owed(ledger):
    """What is written off is still owed, and the interest that falls with a bill may recover some of it."""
    return ledger.open + sum(claim.written_off + claim.charges_written_off.total for claim in ledger.claims)


@pytest.mark.parametrize("seed", range(25))
def test_cancelling_and_billing_the_same_again_raises_no_other_claim(seed):
    dice = random.Random(seed)
    account, bills = random_life(dice)
    number = dice.choice(list(bills))
    before = account.ledger(TODAY)
    own = sum(
        posting.parts.total for posting in before.postings if posting.claim == number and posting.kind == "interest"
    )
    others = {claim.key: claim.open for claim in before.open_claims if claim.key != number}

    account.cancel(number, dice.choice(["2026-06-01", TODAY]))
    assert {claim.key: claim.open for claim in account.ledger(TODAY).open_claims} == others

    new = account.bill(*bills[number], TODAY)
    after = account.ledger(TODAY)
    assert owed(after) == owed(before) - own
    assert all(claim.open.total <= others[claim.key].total for claim in after.open_claims if claim.key != new)
