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
    assert all(part in bill for part in ("2 Wärmezähler", "3 Wohnungen", "Mindermenge", "Gasfaktor: GF", "100,0 %"))
    sheet = words(shaped.price_sheet("T", day="2025-01-01", draft=True))
    assert all(
        part in sheet for part in ("Temperaturfaktor", "vom 01.05. bis zum 30.09.", "höchstens CAP", "nicht über 2 %")
    )
