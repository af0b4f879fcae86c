"""The ledger through cancelling, correcting, returns and changed plans. All figures are made up."""

from decimal import Decimal

import pytest

from support.accounts import Account, day
from waermekonto.domain.receivables.distribution import pro_rata
from waermekonto.domain.receivables.due_days import due_day, received_on
from waermekonto.domain.supply.collection import Dispatch, Objection, WriteOff
from waermekonto.domain.supply.payments import Refund

FEBRUARY, MARCH, APRIL = (f"advance 2025-0{month}-15" for month in (2, 3, 4))


@pytest.fixture
def account():
    return Account()


@pytest.mark.parametrize(
    ("sent", "received", "due"),
    [
        ("2026-01-12", "2026-01-16", "2026-01-30"),
        # Saturday counts, and Sunday does not.
        ("2026-01-15", "2026-01-20", "2026-02-03"),
        # Two weeks after a Saturday is a Saturday, so the due day is the Monday.
        ("2026-01-13", "2026-01-17", "2026-02-02"),
        # Good Friday and Easter Monday.
        ("2026-04-01", "2026-04-08", "2026-04-22"),
    ],
)
def test_a_bill_is_due_two_weeks_after_the_fourth_working_day(sent, received, due):
    assert (received_on(day(sent)), due_day(day(sent), 17)) == (day(received), day(due))


def test_the_due_day_counts_from_the_sending_unless_it_is_printed(account):
    unsent = account.bill(2024, 100, "2026-01-12")
    printed = account.bill(2025, 100, "2026-01-12", due_on="2026-01-30")
    for number in (unsent, printed):
        account.note(Dispatch, "2026-03-02", subject=number, day=day("2026-03-02"))
    assert account.ledger("2026-02-01").claim(unsent).due_on == day("2026-01-30")
    ledger = account.ledger("2026-03-02")
    assert ledger.claim(unsent).due_on == day("2026-03-20")
    assert (ledger.claim(printed).due_on, ledger.claim(printed).default_from) == (day("2026-01-30"), None)


def test_a_bill_that_follows_a_cancelled_one_is_paid_by_that_ones_money(account):
    account.plan("2025-02-15", 3, 100)
    account.pay("2025-02-15", 100)
    first = account.bill(2025, 428, "2026-01-15")
    account.transfer("2026-01-30", 328, claims=[first])
    account.cancel(first, "2026-03-02")
    ledger = account.ledger("2026-03-02")
    assert (ledger.open_claims, ledger.credit, ledger.free_credit, ledger.advances) == ([], 328, 0, 100)
    second = account.bill(2025, 450, "2026-03-03")
    assert account.principals("2026-03-03") == {second: 22}


def test_a_credit_that_was_paid_out_is_owed_again_if_the_new_bill_has_none(account):
    account.pay("2025-02-15", 500)
    first = account.bill(2025, 400, "2026-01-15")
    account.pay("2026-01-20", -100, "bill")
    account.cancel(first, "2026-02-01")
    assert account.principals("2026-02-01") == {}
    second = account.bill(2025, 550, "2026-02-02")
    assert account.principals("2026-02-02") == {second: 150}


def test_a_correction_that_raises_is_a_claim_and_one_that_lowers_reduces_the_bill(account):
    bill = account.bill(2025, 400, "2026-01-15")
    raised = account.correct(bill, 50, "2026-03-02")
    assert account.principals("2026-03-02") == {bill: 400, raised: 50}
    account.correct(bill, -420, "2026-04-01")
    assert account.principals("2026-04-01") == {raised: 30}
    account.transfer("2026-04-02", 100, claims=[raised])
    assert (account.ledger("2026-04-02").free_credit, account.ledger("2026-04-02").credit_from) == (70, raised)


def test_a_return_reopens_its_own_advance(account):
    account.plan("2025-02-15", 3, 100)
    february, _ = (account.transfer(f"2025-0{month}-17", 100, advance=True)[0] for month in (2, 3))
    account.take_back(february, "2025-03-20")
    assert account.principals("2025-03-20") == {FEBRUARY: 100, APRIL: 100}
    assert account.ledger("2025-03-20").claim(FEBRUARY).came_back == 100


def test_an_advance_that_comes_back_after_its_bill_is_owed_on_that_bill(account):
    advance = account.pay("2025-12-15", 100)
    bill = account.bill(2025, 428, "2026-01-15")
    account.take_back(advance, "2026-01-20")
    claim = account.ledger("2026-01-20").claim(bill)
    assert (claim.principal, claim.came_back) == (428, 100)
    account.pay("2026-01-25", 100, "bill")
    assert account.ledger("2026-01-25").claim(bill).came_back == 0


def test_a_debit_under_way_counts_as_paid_only_where_it_is_expected(account):
    account.plan("2025-12-15", 1, 100)
    account.debit("2025-12-10", 100, "2025-12-15")
    bill = account.bill(2025, 428, "2026-01-02")
    assert account.principals("2026-01-02") == {bill: 428}
    assert account.principals("2026-01-02", expecting=True) == {bill: 328}
    assert account.ledger("2026-01-02", expecting=True).claim(bill).under_way == 100


def test_payments_from_a_table_book_the_nearest_debits_and_leave_the_lost_one(account):
    account.plan("2025-02-15", 3, 100)
    for month in (2, 3, 4):
        account.debit(f"2025-0{month}-10", 100, f"2025-0{month}-15")
    account.pay("2025-03-17", 100)
    account.pay("2025-04-16", 100)
    ledger = account.ledger("2025-05-01")
    assert [order.state for order in ledger.orders] == ["sent", "booked", "booked"]
    assert account.principals("2025-05-01") == {FEBRUARY: 100}


def test_a_refund_under_way_uses_the_credit_up(account):
    account.pay("2025-02-15", 500)
    account.bill(2025, 400, "2026-01-15")
    account.note(Refund, "2026-01-16", amount=Decimal(100), end_to_end_id="R1", batch=1, paid_on=day("2026-01-19"))
    assert [account.ledger("2026-01-17", expecting=each).free_credit for each in (False, True)] == [100, 0]


def test_advances_for_the_months_before_a_plan_pay_none_of_it(account):
    account.pay("2024-12-15", 100)
    account.pay("2025-01-15", 100)
    account.plan("2025-02-15", 2, 100, on="2025-02-01")
    assert account.principals("2025-02-01") == {FEBRUARY: 100, MARCH: 100}


def test_what_a_lowered_plan_leaves_over_pays_the_next_advance(account):
    account.plan("2025-02-15", 3, 130)
    account.pay("2025-02-15", 130)
    account.plan("2025-02-15", 3, 90)
    assert account.principals("2025-02-20") == {MARCH: 50, APRIL: 90}


def test_a_transfer_for_a_bill_and_an_advance_is_split(account):
    bill = account.bill(2024, 328, "2025-01-15")
    account.plan("2025-02-15", 3, 130)
    parts = account.transfer("2025-01-21", 458, claims=[bill], advance=True)
    assert [(part.kind, part.amount, part.claim) for part in parts] == [("bill", 328, bill), ("advance", 130, FEBRUARY)]


def test_an_advance_that_is_named_pays_no_old_debt(account):
    bill = account.bill(2024, 328, "2025-01-15")
    account.plan("2025-02-15", 2, 130)
    account.transfer("2025-02-15", 130, advance=True)
    assert account.principals("2025-02-15") == {bill: 328, MARCH: 130}


def test_money_without_a_name_passes_over_a_held_claim(account):
    old, new = account.bill(2024, 300, "2025-01-15"), account.bill(2025, 200, "2026-01-15")
    account.note(Objection, "2026-01-01", claim=old, day=day("2026-01-01"), reason="Ablesung")
    account.transfer("2026-03-01", 150)
    assert account.principals("2026-03-01") == {old: 300, new: 50}


def test_money_after_a_write_off_recovers_it(account):
    bill = account.bill(2024, 300, "2025-01-15")
    account.note(WriteOff, "2026-03-31", claim=bill, day=day("2026-03-31"), principal=Decimal(300))
    account.transfer("2026-11-10", 100)
    ledger = account.ledger("2026-11-10")
    assert [(each.kind, each.parts.total) for each in ledger.postings] == [("write_off", -300), ("recovery", 100)]
    assert (ledger.open, ledger.advances, ledger.claim(bill).written_off) == (0, 0, 200)


def test_a_part_payment_starts_the_limitation_anew(account):
    bill = account.bill(2024, 300, "2024-10-07", due_on="2024-10-25")
    assert account.ledger("2025-01-01").claim(bill).barred_after == day("2027-12-31")
    account.transfer("2025-02-17", 100, claims=[bill])
    assert account.ledger("2025-03-01").claim(bill).barred_after == day("2028-02-17")


def test_the_largest_claim_of_a_day_takes_the_odd_cent():
    weights = [Decimal(100), Decimal(200), Decimal(100)]
    assert pro_rata(Decimal("100.01"), weights) == [25, Decimal("50.01"), 25]
