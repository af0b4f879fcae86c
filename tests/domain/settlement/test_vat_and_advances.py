import pytest

from support.facts import advance, bill, book, clause, contract, price, stretches, vat_change, vat_of

SPLIT = {"7": ("900.00", "63.00"), "19": ("1100.00", "209.00")}
PERIOD_END = {"19": ("2000.00", "380.00")}


def bill_2024(prices, advances=()):
    """2,000 EUR net at one price, across the change from 7 % to 19 %."""
    facts = contract({"2024-12-31": 20000}, start="2024-01-01", advances=advances)
    return bill(facts, prices, "2024-01-01", "2024-12-31")


@pytest.mark.parametrize(
    ("tariff", "change", "expected"),
    [
        ("split", None, SPLIT),
        ("period_end", None, PERIOD_END),
        ("split", "period_end", PERIOD_END),
        ("period_end", "split", SPLIT),
    ],
)
def test_the_method_is_the_changes_own_or_else_the_tariffs(tariff, change, expected):
    prices = book(clause(vat_change=tariff), vat=[vat_change("2024-04-01", 19, change)])
    assert vat_of(bill_2024(prices)) == expected


def test_a_bill_can_go_into_a_rate_by_period_end_and_out_of_it_by_split():
    prices = book(vat=[vat_change("2022-10-01", 7, "period_end")])
    settled = bill(contract({"2024-12-31": 0}, start="2022-01-01"), prices, "2022-01-01", "2024-12-31")
    assert stretches(settled) == ["2022-01-01..2024-03-31", "2024-04-01..2024-12-31"]
    assert [line.vat_rate for line in settled.lines] == [7, 19]


def test_vat_is_computed_once_per_rate():
    prices = book(clause(*(price(id, "EUR/a", "10.03") for id in "ABC")))
    assert vat_of(bill(contract({"2025-12-31": 0}), prices)) == {"19": ("30.09", "5.72")}


def test_a_negative_half_cent_rounds_away_from_zero():
    prices = book(clause(price("P", "EUR/a", "-1.50")))
    assert vat_of(bill(contract({"2025-12-31": 0}), prices)) == {"19": ("-1.50", "-0.29")}


def test_an_advance_keeps_the_vat_that_it_contained():
    paid = [advance("2024-03-15", "107.00"), advance("2024-04-02", "107.00", vat_rate=7), advance("2024-04-15", 119)]
    settled = bill_2024(book(clause(vat_change="period_end")), paid)
    assert [(each.vat_rate, each.vat) for each in settled.advances] == [(7, 7), (7, 7), (19, 19)]
    deducted = sum(each.gross for each in settled.advances)
    assert (deducted, settled.gross - deducted) == (333, 2047)
