"""The comparison prices. The expected amounts are worked out by hand, at 19 %."""

from decimal import Decimal

import pytest

from support.cli import run_json
from support.letters import prepare, words
from waermekonto import RefusedError, UsageError

SHEET = """
day_count = "365"
[price.LP]
unit = "EUR/kW/a"
base = 45.00
[price.MP]
unit = "EUR/a"
base = 132.00
[price.AP]
unit = "ct/kWh"
base = 11.00
[price.MAHNUNG]
unit = "EUR"
base = 5
"""


def test_three_cases_at_the_prices_and_vat_of_one_day_of_a_leap_year(desk):
    desk.tariff(SHEET)
    cases = run_json("standard-cases T --date 2024-06-01", desk.db)["cases"]
    assert [[case[key] for key in ("kw", "kwh", "net", "gross", "ct_per_kwh")] for case in cases] == [
        ["15", "27000", "3777.00", "4494.63", "16.65"],
        ["160", "288000", "39012.00", "46424.28", "16.12"],
        ["600", "1080000", "145932.00", "173659.08", "16.08"],
    ]


def test_a_tariff_by_area_needs_each_cases_area(desk):
    desk.tariff('[price.GP]\nunit = "EUR/m2/a"\nbase = 2')
    with pytest.raises(RefusedError) as refused:
        desk.standard_cases("T", day="2025-01-01")
    assert refused.value.message.code == "standard_cases.sizes-needed"
    with pytest.raises(UsageError):
        desk.standard_cases("T", day="2025-01-01", sizes={"area_m2": ["150"]})
    cases = run_json("standard-cases T --date 2025-01-01 --size area_m2=150/2000/7000,5", desk.db)["cases"]
    assert [Decimal(case["net"]) for case in cases] == [300, 4000, 14001]


def test_the_price_sheet_shows_them(desk):
    prepare(desk)
    desk.tariff(SHEET, id="S")
    text = words(desk.price_sheet("S", day="2025-06-01"))
    assert all(figure in text for figure in ("Vergleichspreise", "4.494,63 €", "16,65 ct/kWh", "16,08 ct/kWh"))


def test_a_price_that_is_often_adjusted_is_still_rounded_once(desk):
    """15, 160 and 600 kW at 33.35 a year."""
    desk.tariff("""
        [index.I]
        series = "S"
        months = [0, 0]
        [price.LP]
        unit = "EUR/kW/a"
        formula = "I"
        adjusts = ["01-01", "02-01", "03-01", "04-01", "07-01", "10-01"]
        """)
    desk.publish({"2025-01": "30", "2025-04": "33.35", "2025-07": "40"})
    cases = desk.standard_cases("T", day="2025-04-01").cases
    assert [case.net for case in cases] == [Decimal("500.25"), 5336, 20010]
