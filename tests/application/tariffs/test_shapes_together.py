"""All shapes of price in one tariff, through every use that is made of a bill."""

from decimal import Decimal

import pytest

from support.explanations import assert_all_explained
from support.letters import ADDRESS, words
from support.office import nets
from support.shaped_tariffs import mixed


@pytest.fixture(params=["net", "gross"])
def shaped(request, desk):
    mixed(request.param)(desk, **ADDRESS)
    return desk


def test_bills_are_corrected_explained_compared_and_cancelled(shaped):
    first, second, correction = shaped.invoices()
    assert {line.price for line in first.lines} == {"GP", "MP", "WP", "AP", "SP", "AW", "BKZ", "average_price"}
    assert any(line.quantity < 0 and line.last_day == first.last_day for line in second.lines)
    assert {(cause.kind, cause.applies_to) for cause in correction.causes} == {("contract", "2024-10-01")}
    assert all(sum(nets(invoice)) == invoice.net for invoice in (first, second, correction))
    assert (
        sum(effect.amount for effect in shaped.compare(first.number, second.number).effects)
        == second.gross - first.gross
    )
    shaped.cancel(second.number, reason="Irrtum")
    assert sum(invoice.gross for invoice in shaped.invoices()) == first.gross
    assert_all_explained(shaped)


def test_a_supposed_index_value_reaches_a_price_through_its_term(shaped):
    simulation = shaped.simulate("C", index_values={"GAS:2023-12": "150"})
    lines = [line for period in simulation.periods for line in period.simulated.lines]
    assert {line.unit_price for line in lines if line.unit == "ct/kWh"} == {Decimal("13.00"), Decimal("11.70")}
    assert not shaped.simulate("C", freeze={"GP": "2024-01-01", "AP": "2024-01-01"}).refused


def test_documents_state_the_shapes(shaped):
    bill = words(shaped.document(shaped.invoices()[0].number, draft=True).content)
    assert all(part in bill for part in ("2 Wärmezähler", "3 Wohnungen", "Mindermenge", "Gasfaktor: GF", "100,00 %"))
    assert "1 × 40 €/Monat × 12 + 5 × 54,46 €/kW/Jahr = 752,3 €/Jahr" in bill
    assert "F = 0,7 (Stufe 1) bei Rücklauftemperatur 44 °C" in bill
    assert "fehlt: Anteil" not in bill
    sheet = words(shaped.price_sheet("T", day="2025-01-01", draft=True))
    assert all(
        part in sheet for part in ("Temperaturfaktor", "vom 01.05. bis zum 30.09.", "höchstens CAP", "nicht über 2 %")
    )


def test_a_plan_supposes_the_year_under_the_same_shapes(desk):
    desk.tariff("""
        prices_are = "gross"
        price.MP = { unit = "EUR/a", base = 100, per = "heat_meters" }
        price.AP = { unit = "ct/kWh", base = 10, minimum_kwh = 9000 }
        price.SO = { unit = "ct/kWh", base = 5, season = ["05-01", "09-30"] }
    """)
    desk.contract()
    desk.record("meters", new_meter="Z2", new_reading=0, unit="kWh")
    (plan,) = desk.plan_advances(["C"], kwh=6000, on="2025-01-01").plans
    # Two meters, the minimum take, and 110 per mille of the heat in summer.
    assert plan.expected_gross == 200 + 900 + 33
