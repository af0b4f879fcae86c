"""A mistyped index value or price is pointed out on import, and reaches no customer unless a clerk releases it."""

from decimal import Decimal

import pytest

from support.office import EXAMPLES, INDEXED, billed_at_100

GAS = """
[index.G]
series = "S"
months = [-4, -2]
base = 100.0
[price.AP]
unit = "ct/kWh"
base = 10.00
formula = "AP0 * G / G0"
adjusts = ["01-01"]
"""


def codes(result):
    return [warning.code for warning in result.warnings]


def with_slip(desk):
    desk.tariff(GAS)
    desk.contract()
    desk.read({"2025-12-31": 10_000})
    desk.publish({"2024-09": "110.0", "2024-10": "111.0"})
    return desk.publish({"2024-11": "1120"})


def test_a_forgotten_comma_holds_the_bill_until_the_value_is_replaced(desk):
    assert codes(with_slip(desk)) == ["guards.index-far-off"]
    assert "guards.index-far-off" in codes(desk.check("T"))
    run = desk.settle(year=2025)
    assert (run.invoices, [held.code for held in run.held]) == ((), ["guards.index-far-off"])
    assert codes(desk.publish({"2024-11": "112.0"}, replace=True)) == []
    assert desk.bill().gross == Decimal("1320.90")


def test_a_released_value_holds_no_later_correction(desk):
    with_slip(desk)
    assert desk.bill(release=True).gross == Decimal("5319.30")
    desk.read({"2025-12-31": 9_000}, replace=True)
    assert len(desk.correct().invoices) == 1


def test_the_factor_is_a_setting(desk):
    desk.settings({"index_factor": 11})
    assert codes(with_slip(desk)) == []
    assert desk.bill().gross == Decimal("5319.30")


def test_a_correction_that_rests_on_a_slip_is_held(desk):
    billed_at_100(desk)
    desk.publish({"2025-01": "10.4"})
    run = desk.correct()
    assert (run.invoices, [held.code for held in run.held]) == ((), ["guards.index-far-off"])
    assert len(desk.correct(release=True).invoices) == 1


@pytest.mark.parametrize(
    ("unit", "base", "expected"),
    [
        ("EUR/kWh", "38.51", ["guards.price-too-high"]),
        ("EUR/kW/a", "3851", ["guards.price-too-high"]),
        ("EUR/kW/month", "385.1", ["guards.price-too-high"]),
        ("ct/kWh", "0.12", ["guards.price-too-low"]),
        ("ct/kWh", "58.00", []),
        ("EUR/a", "25000", []),
    ],
)
def test_a_price_far_outside_what_heat_costs_is_pointed_out_and_held(desk, unit, base, expected):
    assert codes(desk.tariff(f'[price.P]\nunit = "{unit}"\nbase = {base}')) == expected
    desk.contract(capacity_kw=15)
    desk.read({"2025-12-31": 20_000})
    assert [held.code for held in desk.settle(year=2025).held] == expected


def test_a_small_levy_beside_the_energy_price_passes(desk):
    assert codes(desk.tariff('[price.AP]\nunit = "ct/kWh"\nbase = 9\n[price.U]\nunit = "ct/kWh"\nbase = 0.02')) == []


def test_a_lone_mistyped_value_is_caught_by_the_price_that_it_gives(desk):
    desk.tariff(INDEXED)
    desk.publish({"2025-01": 1120})
    desk.contract()
    desk.read({"2025-12-31": 1000})
    assert [held.code for held in desk.settle(year=2025).held] == ["guards.price-too-high"]


def test_the_shipped_series_raise_no_doubt(desk):
    warnings = codes(desk.import_files("index", *sorted(EXAMPLES.glob("*/index.csv"))))
    warnings += codes(desk.import_files("weather", EXAMPLES / "documents/weather.csv"))
    assert "guards.index-far-off" not in warnings
