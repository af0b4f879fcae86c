from decimal import Decimal
from fractions import Fraction

from support.facts import bill, book, charge, clause, contract, discount, period, price, refusal, settlement, stretches
from waermekonto.domain.settlement.worked_lines import DiscountLine, FlatLine, OneOffLine, TimeLine, UseLine, share_of


def test_each_line_has_the_workings_of_its_kind():
    prices = book(clause(price("GP", "EUR/a", 365), price(), price("HA", "EUR/m", 40)))
    charges = [charge("2025-02-01", price="HA", quantity=Decimal("2.5")), charge("2025-03-01", "Mahnung", "2.50")]
    facts = contract({"2025-03-31": 1000}, charges=charges, conditions=[discount("AP", "2.5")])
    worked = settlement(facts, prices, last="2025-03-31").worked
    assert [(type(entry), str(entry.line.net)) for entry in worked] == [
        (TimeLine, "90.00"),
        (UseLine, "100.00"),
        (DiscountLine, "-2.50"),
        (OneOffLine, "100.00"),
        (FlatLine, "2.50"),
    ]
    assert share_of(worked[0]).value == Fraction(90, 365)
    assert [share_of(entry) for entry in worked[1:]] == [None] * 4
    assert worked[2].full is worked[1].line


def test_five_years_from_29_february_have_no_gap_or_overlap():
    prices = book(clause(price("GP", "EUR/a", 365), day_count="365"))
    facts = contract({"2029-02-28": 0}, start="2024-02-29")
    billed = []
    for year in range(2025, 2030):
        (rest,) = period("2024-02-29", f"{year}-02-28").without(each.period for each in billed)
        billed.append(bill(facts, prices, str(rest.start), str(rest.last)))
    assert [each.net for each in billed] == [366, 365, 365, 365, 366]
    assert stretches(billed[-1]) == ["2028-02-29..2028-12-31", "2029-01-01..2029-02-28"]


def test_only_the_days_within_the_contract_are_settled():
    facts = contract({"2025-09-30": 1}, start="2025-02-01", end="2025-09-30")
    assert stretches(bill(facts)) == ["2025-02-01..2025-09-30"]
    assert bill(facts, first="2025-10-01").lines == ()


def test_a_price_per_kw_needs_the_contracts_capacity():
    refused = refusal(contract({"2025-12-31": 1}), book(clause(price("GP", "EUR/kW/a"))))
    assert (refused.code, refused.values["size"].values["name"]) == ("settlement.size-missing", "capacity_kw")


def test_a_charge_can_name_only_a_one_off_price():
    facts = contract({"2025-12-31": 1}, charges=[charge("2025-02-01", price="AP")])
    assert refusal(facts).code == "settlement.no-one-off-price"
