from decimal import Decimal

import pytest

from support.facts import QUARTERS, bill, book, clause, contract, price, quantities, refusal
from waermekonto.domain.settlement.fixed_values import with_standing


def months(*weights):
    return tuple(map(Decimal, weights))


@pytest.mark.parametrize(
    ("keys", "total", "expected"),
    [
        ({}, 3000, [1350, 400, 170, 1080]),
        ({"weighting": "days"}, 365, [90, 91, 92, 92]),
        ({"weighting": months(3, 3, 3, 1, 1, 1, 0, 0, 0, 2, 2, 2)}, 180, [90, 30, 0, 60]),
        # Half by degree days (4,927.5, 1,460, 620.5, 3,942) and half by days (30 a day).
        ({"base_load": Decimal("0.5")}, 21900, [7628, 4190, 3380, 6702]),
    ],
)
def test_heat_is_shared_out_by_day_weights(keys, total, expected):
    prices = book(clause(price(adjusts=QUARTERS), **keys))
    assert quantities(bill(contract({"2025-12-31": total}), prices)) == expected


def test_a_reading_on_a_lines_last_day_counts():
    facts = contract({"2025-03-31": 1, "2025-12-31": 1651})
    assert quantities(bill(facts, book(clause(price(adjusts=QUARTERS))))) == [1, 400, 170, 1080]


def test_days_without_any_weight_share_their_heat_evenly():
    prices = book(clause(price(adjusts=((7, 1),)), weighting=months(1, 1, 1, 1, 1, 0, 0, 0, 1, 1, 1, 1)))
    facts = contract({"2025-07-31": 61}, start="2025-06-01")
    assert quantities(bill(facts, prices, last="2025-07-31")) == [30, 31]


def test_the_last_days_clause_gives_the_weights():
    prices = book(clause(), clause(weighting="days", valid_from="2025-04-01"))
    assert quantities(bill(contract({"2025-12-31": 365}), prices)) == [90, 275]


def test_rounding_never_makes_a_line_negative():
    prices = book(clause(price(adjusts=((12, 31),))))
    assert quantities(bill(contract({"2025-12-31": "0.6"}), prices)) == [Decimal("0.6"), 0]


@pytest.mark.parametrize(("unit", "start", "end"), [("MWh", "1.5", "2.5"), ("GJ", "1", "4.6")])
def test_other_meter_units_are_billed_in_kwh(unit, start, end):
    assert quantities(bill(contract({"2025-12-31": end}, unit=unit, start_reading=start))) == [1000]


def test_a_missing_reading_is_refused():
    refused = refusal(contract({"2025-12-30": 1000}))
    assert refused.code == "metering.reading-missing"
    assert refused.values == {"meter": "Z", "day": "2025-12-31", "last_read": "2025-12-30"}


def test_a_missing_reading_is_estimated_from_the_year_before():
    facts = contract({"2025-12-31": 1000}, estimate=True)
    closing = bill(facts, first="2026-01-01", last="2026-03-31").meters[0].closing
    assert (closing.amount, closing.origin) == (1450, "estimated")


def test_without_any_reading_nothing_is_estimated():
    assert refusal(contract({}, estimate=True)).code == "metering.nothing-to-estimate-from"


def test_a_fall_between_two_plausible_ends_is_refused():
    refused = refusal(contract({"2025-03-31": 900, "2025-06-30": 800, "2025-12-31": 2000}))
    assert refused.code == "metering.meter-falls"
    assert [refused.values[name] for name in ("value", "day", "earlier_value")] == ["800", "2025-06-30", "900"]
    assert (refused.values["source"].values["line"], refused.values["at"].values["line"]) == (1, 2)


def test_a_price_for_hot_water_needs_its_meter():
    prices = book(clause(price("WW", "EUR/m3")))
    assert refusal(contract({"2025-12-31": 1}), prices).code == "metering.no-water-meter"


def test_an_interpolated_closing_value_is_marked_on_both_bills():
    facts = contract({"2025-12-31": 1000})
    first = bill(facts, last="2025-03-31")
    second = bill(with_standing(facts, first.ends), first="2025-04-01")
    ends = (first.meters[0].closing, second.meters[0].opening)
    assert [(end.amount, end.origin) for end in ends] == [(450, "interpolated")] * 2
    assert second.fixed == (ends[0],)
