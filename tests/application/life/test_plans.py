"""Plans among other plans, credits and price changes."""

from datetime import date
from decimal import Decimal

import pytest

from support.cli import run, run_json
from support.letters import ADDRESS, SUPPLIER, words
from support.office import EARLY

DAY = "2026-01-10"
PRICES = '[price.AP]\nname = "Arbeitspreis"\nunit = "ct/kWh"\nbase = {}\n[price.GP]\nunit = "EUR/a"\nbase = {}\n'


def billed(desk, paid=0, **cells):
    """Bill 12,000 kWh at 11 ct and 540.00 a year: 2,213.40 gross, so a plan is 11 × 201.00."""
    desk.tariff(PRICES.format("11.00", "540.00"))
    desk.import_files("supplier", desk.file("supplier.toml", SUPPLIER), on=EARLY)
    desk.contract(**ADDRESS, **cells)
    desk.read({"2025-12-31": 12000})
    if paid:
        desk.pay("2025-06-01", paid)
    return desk.bill(on=DAY).number


def agree(desk, first_due, count, amount, on, **options):
    return desk.record("plans", first_due=first_due, instalments=count, amount=amount, on=on, **options)


def to_pay(desk):
    return [each.to_pay for each in desk.statement("C").instalments]


@pytest.mark.parametrize(("end", "count"), [("2034-12-31", 11), ("2026-04-30", 3), ("2026-01-31", 0)])
def test_a_contract_with_an_end_is_planned_up_to_it(desk, end, count):
    billed(desk, end=end)
    assert not desk.plan_advances(on=DAY).refused
    assert to_pay(desk) == [201] * count


@pytest.mark.parametrize("replace", [True, False])
def test_a_computed_plan_does_not_overtake_an_agreed_one(desk, replace):
    billed(desk)
    assert desk.plan_advances(on="2026-01-30").plans[0].instalments[0].due_on == date(2026, 3, 15)
    agree(desk, "2026-03-01", 10, 90, "2026-02-02", replace=replace)
    assert to_pay(desk) == [90] * 10


def test_an_agreed_plan_gives_way_to_another_only_on_request(desk):
    billed(desk)
    agree(desk, "2026-03-15", 10, 130, DAY)
    assert "cut short" in agree(desk, "2026-03-01", 10, 90, DAY).warnings[0]
    agree(desk, "2026-03-01", 10, 95, DAY, replace=True)
    assert to_pay(desk) == [95] * 10


def test_a_plan_that_was_agreed_before_the_bill_stands(desk):
    billed(desk)
    agree(desk, "2026-01-01", 12, 150, "2025-12-01")
    assert desk.plan_advances(on=DAY).skipped[0].code == "advances.planned"


def test_a_credit_pays_what_is_due_and_then_one_advance(desk):
    billed(desk, paid="2713.40")
    agree(desk, "2025-12-05", 2, 180, "2025-01-01")
    (plan,) = desk.plan_advances(on=DAY).plans
    assert (to_pay(desk)[:3], plan.refund) == ([0, 0, 201], 500 - 180 - 201)


def test_a_lowered_or_withdrawn_plan_gives_the_credit_back(desk):
    billed(desk, paid="2513.40")
    desk.plan_advances(on=DAY)
    agree(desk, "2026-02-15", 11, 80, "2026-01-20", replace=True)
    assert (to_pay(desk)[:2], desk.statement("C").open) == ([0, 80], -220)
    run_json("withdraw plan C --reason Irrtum --on 2026-01-21", desk.db)
    assert (to_pay(desk), desk.statement("C").open, desk.statement("C").advances) == ([], -300, 0)


def test_a_plan_waits_for_the_bill_that_follows_a_cancellation(desk):
    number = billed(desk, paid="2313.40")
    desk.plan_advances(on=DAY)
    desk.cancel(number, reason="Ablesefehler", on="2026-01-15")
    assert desk.plan_advances(["C"], kwh=12000, on="2026-01-15").skipped[0].code == "advances.awaits-bill"
    # A thousand kWh more are 130.90, so the credit of 100.00 was never there.
    desk.read({"2025-12-31": 13000}, replace=True, on="2026-01-16")
    desk.bill(on="2026-01-16")
    desk.plan_advances(on="2026-01-16")
    assert (to_pay(desk)[0], desk.statement("C").open) == (213, Decimal("30.90"))


def raise_prices(desk, heat="12.43"):
    desk.tariff(PRICES.format(heat, "552.00"), valid_from="2026-07-01", on="2026-06-01")


def test_advances_move_by_the_percentage_of_a_price_change(desk):
    billed(desk)
    desk.plan_advances(on=DAY)
    raise_prices(desk)
    events = desk.event_count()
    assert "220.00" in run("adjust-advances --dry-run --on 2026-07-01", desk.db).stdout
    assert desk.event_count() == events

    (made,) = desk.adjust_advances(folder=desk.folder / "post", on="2026-07-01").adjustments
    assert (str(made.gross_before), str(made.gross_after), str(made.percent)) == ("2213.40", "2431.88", "9.87")
    # 15 July is less than two weeks after the notice arrives.
    assert to_pay(desk) == [201] * 6 + [220] * 5
    notice = (desk.folder / "post" / made.file).read_bytes()
    for text in ("9,87 %", "201,00 €", "11,00 ct/kWh", "12,43 ct/kWh", "17.08.2026", "184,87 €", "220,00 €"):
        assert text in words(notice)
    assert desk.plan_document("C").content == notice
    assert desk.sent([made.file], day="2026-08-03").warnings[0].code == "sending.late-for-plan"

    assert not desk.adjust_advances(on="2026-07-02").adjustments
    assert not desk.plan_advances(on="2026-07-02").plans
    desk.withdraw_plan("C", reason="Irrtum", on="2026-07-02")
    assert to_pay(desk) == [201] * 11


def test_withdrawing_an_adjustment_of_every_advance_brings_the_plan_back(desk):
    billed(desk)
    desk.tariff(PRICES.format("8.00", "540.00"), valid_from="2026-06-29", on="2026-06-01")
    desk.plan_advances(on="2026-06-01", replace=True)
    # 1,500.00 net in place of 1,860.00.
    assert desk.adjust_advances(day="2026-07-01", on="2026-06-02").adjustments[0].instalments == 11
    assert to_pay(desk) == [162] * 11
    desk.withdraw_plan("C", reason="Irrtum", on="2026-06-03")
    assert to_pay(desk) == [201] * 11


def test_a_small_change_or_a_notice_without_address_adjusts_nothing(desk):
    billed(desk)
    desk.contract("D")
    desk.plan_advances(["C", "D"], kwh=12000, replace=True, on=DAY)
    raise_prices(desk, "11.20")
    assert {each.code for each in desk.adjust_advances(on="2026-07-01").skipped} == {"advances.small-change"}
    result = desk.adjust_advances(percent=1, on="2026-07-01")
    assert ([each.contract for each in result.adjustments], result.refused[0].contract) == (["C"], "D")
    assert {each.amount for each in desk.statement("D").instalments} == {201}


def test_a_plan_has_a_numbered_document_with_the_vat_of_each_day(desk):
    billed(desk)
    desk.plan_advances(on=DAY)
    desk.table("vat", "from,rate\n2026-12-01,7")
    run_json(f"plan-document C --out {desk.folder / 'plan.pdf'} --on {DAY}", desk.db)
    text = words((desk.folder / "plan.pdf").read_bytes())
    for line in ("Plannummer AP-C-1", "168,91 €", "32,09 €", "187,85 €", "13,15 €", "2.211,00 €"):
        assert line in text
