from fractions import Fraction

import pytest

from support.cases import CASES, play
from support.cli import run, run_json
from support.explanations import assert_recomputes, recomputed
from support.office import HEAT, INDEXED
from waermekonto import as_json


def walk(step):
    yield step
    for child in (*step.operands, *step.notes):
        yield from walk(child)


@pytest.mark.parametrize("case", CASES)
def test_the_figures_of_every_explanation_recompute_to_its_invoice(case, db):
    list(play(case, db))
    run_json("cancel WK-000001 --reason Probe", db)
    invoices = run_json("invoices", db)["invoices"]
    assert len(invoices) >= 3
    for invoice in invoices:
        explanation = run_json(f"explain {invoice['number']}", db)
        assert explanation["invoice"] == invoice
        assert_recomputes(explanation)


def test_rarer_steps_recompute_too(office):
    office.tariff(
        """
        day_count = "months"
        base_load = 0.2
        [index.I]
        series = "S"
        months = [-2, -1]
        base = 90
        base_year = 2015
        rebased = [{ from = 2024-01-01, base_year = 2021, link = 0.9 }]
        [price.AP]
        unit = "ct/kWh"
        base = 9
        formula = "AP0 * max(1; round(I / I0; 3)) - trunc(GP0 / 7; 1) / 100"
        adjusts = ["01-01", "12-31"]
        [price.GP]
        unit = "EUR/a"
        base = 100
        """
    )
    office.publish({"2024-11-04": 100, "2024-12-31": 101, "2025-10-31": 102, "2025-11-28": 104}, base_year=2021)
    office.contract(meter_unit="GJ", start="2025-01-10")
    office.read({"2025-12-29": 50, "2025-12-31": "50.0035"})
    for bill in (office.bill(last="2025-05-20"), office.bill()):
        assert_recomputes(as_json(office.explain(bill.number)))
    labels = [step.label for step in walk(office.explain(bill.number).lines[0])]
    assert "darin round(1,240740…; 3)" in labels
    assert "Zählerstand am 20.05.2025, rechnerisch ermittelt und festgelegt mit WK-000001" in labels


def test_the_formula_is_shown_as_kehls_sheet_prints_it(db):
    list(play("kehl-waermeverbund", db))
    printed = "75,00 × (0,60 × 115,00 / 111,57 + 0,40 × 23,51 / 22,27)"
    assert printed in run("explain WK-000001", db).stdout
    assert printed in run("prices kehl --date 2025-01-01 --explain", db).stdout
    for price in run_json("prices kehl --date 2025-01-01 --explain", db)["prices"]:
        assert recomputed(price["explanation"]) == Fraction(price["net"])


def test_a_stand_in_is_marked_with_its_source_even_after_the_value_has_come(office, billed):
    office.publish({"2025-01": 110})
    (stand_in,) = (step for step in walk(office.explain(billed.number).lines[0]) if step.stand_in)
    assert (stand_in.label, stand_in.value, stand_in.source) == ("01/2025 (Wert für 12/2024)", 100, "rows line 1")


def test_the_vat_rule_is_named(office):
    office.tariff('vat_change = "period_end"\n' + HEAT)
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 1})
    (note,) = office.explain(office.bill("2024-01-01", "2024-12-31").number).lines[0].notes
    assert (note.value, note.source, "Stichtagsmodell" in note.label) == (19, "§ 12 Abs. 1 UStG", True)


def test_a_billing_run_builds_no_tree(office, monkeypatch):
    monkeypatch.setattr("waermekonto.application.tariffs.steps.Step", None)
    office.tariff(INDEXED)
    office.publish({"2025-01": 100})
    office.contract()
    office.read({"2025-12-31": 10})
    assert office.bill().net == 1
