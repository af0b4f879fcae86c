"""A credit of 310.00, of which `refunds` or a plan has set 100.00 against February's advance."""

import pytest

from support.cli import run_json
from support.debiting import bill_2025, codes, payer, supplier
from waermekonto import NotFoundError, RefusedError

DAY = "2026-01-20"


@pytest.fixture(params=["plan", "refunds"])
def set_off(desk, request):
    supplier(desk)
    payer(desk, instalments=0, direct_debit="no")
    desk.pay("2025-06-01", 1500, on="2025-06-02")
    bill_2025(desk, 10000)
    planned_on = "2026-01-15" if request.param == "plan" else "2026-01-01"
    desk.record("plans", first_due="2026-02-16", instalments=3, amount=100, on=planned_on)
    if request.param == "refunds":
        desk.withdraw_batch(desk.pay_refunds(on="2026-01-16").batch, reason="Probe", on="2026-01-16")
    return desk


def account(desk):
    statement = desk.statement("C", on=DAY)
    return statement.open, statement.advances


def test_a_withdrawn_offset_frees_the_credit_until_the_next_run(set_off):
    assert account(set_off) == (-210, 100)
    run_json(f"withdraw offset C --reason Irrtum --on {DAY}", set_off.db)
    assert account(set_off) == (-310, 0)
    assert set_off.pay_refunds(on=DAY, dry_run=True).total == 210
    set_off.hold("C:2026-02-16", reason="Kunde zahlt selbst", on=DAY)
    assert set_off.pay_refunds(on=DAY).total == 310
    assert set_off.verify().problems == ()


def test_only_an_offset_that_stands_and_is_not_billed_is_withdrawn(set_off):
    with pytest.raises(NotFoundError) as other_day:
        set_off.withdraw_offset("C", "2026-03-16", reason="Irrtum")
    (bill,) = set_off.move_out("C", "2026-02-28", reading=12000, release=True, on="2026-03-02").invoices
    with pytest.raises(RefusedError) as billed:
        set_off.withdraw_offset("C", "2026-02-16", reason="Irrtum")
    set_off.cancel(bill.number, reason="Irrtum")
    set_off.withdraw_offset("C", "2026-02-16", reason="Irrtum")
    with pytest.raises(NotFoundError) as again:
        set_off.withdraw_offset("C", reason="Irrtum")
    assert codes(each.value for each in (other_day, billed, again)) == [
        "advances.no-such-offset",
        "advances.offset-deducted",
        "advances.no-offset",
    ]


def test_an_offset_is_no_sign_of_a_fresh_bank_statement(set_off):
    set_off.pay_refunds(on=DAY)
    (warning,) = set_off.remind(dry_run=True, on="2026-05-20").warnings
    assert (warning.code, str(warning.values["day"])) == ("arrears.statement-old", "2025-06-01")
