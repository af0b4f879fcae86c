"""What a German clerk and the customers see after a takeover."""

from decimal import Decimal

import pytest

from support.cli import run
from support.letters import ADDRESS, prepare, words
from support.office import INDEXED
from support.taking_over import FOLDER, take_over
from waermekonto import InputError

ONE_STEP_BACK = """
revised_index = "ignore"

[index.I]
series = "S"
months = [-1, -1]
base = 127.4
kind = "fuel"

[price.AP]
unit = "ct/kWh"
base = 11.50
formula = "AP_prev * I / I_prev"
adjusts = ["01-01"]
first_adjustment = 2025-01-01
"""


def test_the_first_bill_explains_a_chain_that_begins_one_step_before_the_last_change(desk):
    prepare(desk)
    desk.tariff(ONE_STEP_BACK, valid_from="2025-01-01")
    desk.publish({"2024-12": "131.2"}, published_on="2025-01-02", on="2025-07-01")
    desk.publish({"2024-12": "130.9", "2025-12": "134.9"}, on="2026-01-05")
    desk.contract(**ADDRESS)
    desk.read({"2025-12-31": 10000})
    letter = words(desk.document(desk.bill(on="2026-01-10").number).content)
    assert "11,50 × 131,2 / 127,4 Preis netto 11,84 ct/kWh Brennstoffanteil 100,00 %" in letter
    assert desk.price("2026-06-01").net == Decimal("12.17")


def test_totals_and_verdicts_are_named_in_german(desk):
    take_over(desk)
    totals = run("--lang de takeovers", desk.db).output
    assert "Forderungen" in totals
    assert "debts" not in totals
    bills = desk.file("bills.csv", (FOLDER / "old-year/bills.csv").read_text("utf-8").replace("10000", "10001"))
    compared = run(["--lang", "de", "parallel-run", str(bills), "--workers", "1"], desk.db).output
    assert "M1: Menge" in compared
    assert "Rundung" in compared


def test_plans_that_rest_on_a_mistyped_index_value_get_one_warning(desk):
    prepare(desk)
    desk.tariff(INDEXED, id="I")
    desk.publish({"2024-01": 100, "2025-01": 105})
    for name in "CD":
        desk.contract(name, tariff="I", **ADDRESS)
    assert not desk.plan_advances(["C", "D"], kwh=10000, on="2025-11-01").warnings
    desk.publish({"2026-01": 700}, on="2026-01-05")
    adjusted = desk.adjust_advances(dry_run=True, on="2026-01-05")
    planned = desk.plan_advances(["C", "D"], kwh=10000, replace=True, dry_run=True, on="2026-01-05")
    for result in (adjusted, planned):
        assert [(each.code, each.values["count"]) for each in result.warnings] == [("advances.rest-on-doubt", 2)]


def test_a_final_bill_is_forwarded_abroad(desk):
    prepare(desk)
    desk.contract(**ADDRESS)
    with pytest.raises(InputError):
        desk.move_out("C", "2025-06-30", reading=5000, address={"country": "Nirgendwo"}, on="2025-07-02")
    address = '--street "Ring 1" --postcode 1010 --city Wien --country Österreich --care-of "c/o Muster"'
    assert run(f"move-out C --date 2025-06-30 --reading 5000 {address} --on 2025-07-02", desk.db).exit_code == 0
    assert "c/o Muster Ring 1 1010 WIEN ÖSTERREICH" in words(desk.document("WK-000001").content)
    assert "c/o Muster, Ring 1, 1010 Wien, AT" in run("show WK-000001", desk.db).output
