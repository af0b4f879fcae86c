import pytest
from pendulum import Date

from waermekonto.domain.receivables.matching import Matcher
from waermekonto.domain.receivables.purposes import months_in

MATCHER = Matcher(["K1", "K2", "12", "13"], {"WK-000001": "K1"})


@pytest.mark.parametrize(
    "text",
    ["Vertrag K1 und K2", "Verträge 12, 13", "Vertrag 12 u. 13", "K2 Vertrag K1", "WK-000001 K2", "Vertrag K1, K1/K2"],
)
def test_a_text_that_names_two_contracts_finds_none(text):
    assert MATCHER.contract_in(text).code == "matching.several-contracts"


@pytest.mark.parametrize("text", ["Vertrag K1, 12/2026", "Vertrag K1 Musterweg 12", "WK 000001 Vertrag k1"])
def test_a_month_or_a_house_number_is_no_second_contract(text):
    assert MATCHER.contract_in(text) == "K1"


@pytest.mark.parametrize(
    ("text", "months"),
    [
        ("Abschlag Dezember und Jan.", {(2025, 12), (2026, 1)}),
        ("März 2025", {(2025, 3)}),
        ("02/2026, 15.03.2026, 2026-04", {(2026, 2), (2026, 3), (2026, 4)}),
        ("Maier, Juniweg 3", set()),
    ],
)
def test_months_are_read_in_words_and_figures(text, months):
    assert months_in(text, Date(2026, 1, 20)) == months
