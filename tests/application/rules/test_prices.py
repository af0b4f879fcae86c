from decimal import Decimal

import pytest

from support.clauses import index_as_price
from support.office import HEAT, INDEXED, amounts, nets, quantities, stretches


def fixed_price(office, unit, base, settings="", **contract):
    office.tariff(f'{settings}\n[price.GP]\nunit = "{unit}"\nbase = {base}')
    office.contract(start="2020-01-01", **contract)
    office.read({"2026-06-30": 0})


@pytest.mark.parametrize(
    ("unit", "base", "day_count", "first", "last", "expected"),
    [
        ("EUR/month", "30.00", "actual", "2025-04-08", "2025-04-30", "23.00"),
        ("EUR/month", "31.00", "actual", "2024-03-01", "2024-03-31", "31.00"),
        ("EUR/month", "28.00", "actual", "2025-01-01", "2025-02-10", "38.00"),
        ("EUR/a", "366.00", "actual", "2024-03-01", "2024-03-31", "31.00"),
        ("EUR/a", "365.00", "actual", "2025-10-01", "2025-10-31", "31.00"),
        ("EUR/a", "365.00", "365", "2024-04-01", "2024-12-31", "275.00"),
        ("EUR/a", "360.00", "months", "2025-03-01", "2025-04-15", "45.00"),
        ("EUR/kW/a", "36.50", "actual", "2025-01-01", "2025-01-10", "12.50"),
        ("EUR/kW/month", "3.00", "actual", "2025-04-01", "2025-05-31", "75.00"),
    ],
)
def test_a_price_per_time_is_prorated_to_the_day(office, unit, base, day_count, first, last, expected):
    fixed_price(office, unit, base, f'day_count = "{day_count}"', capacity_kw="12.5")
    assert nets(office.bill(first, last)) == amounts(expected)


@pytest.mark.parametrize(("unit", "base"), [("ct/kWh", "12.345"), ("EUR/kWh", "0.12345"), ("EUR/MWh", "123.45")])
def test_a_price_per_heat_is_rounded_once_and_half_up(office, unit, base):
    office.tariff(f'[price.AP]\nunit = "{unit}"\nbase = {base}')
    office.contract()
    office.read({"2025-12-31": 100})
    assert nets(office.bill()) == amounts("12.35")


def test_only_prices_per_time_are_cut_at_new_year_and_a_zero_line_is_kept(office):
    office.tariff(HEAT + '[price.GP]\nunit = "EUR/a"\nbase = 3660')
    office.contract(start="2024-12-01")
    office.read({"2025-01-31": 0})
    bill = office.bill("2024-01-01", "2025-01-31")
    assert stretches(bill) == ["2024-12-01..2025-01-31", "2024-12-01..2024-12-31", "2025-01-01..2025-01-31"]
    assert nets(bill) == amounts("0.00", "310.00", "310.85")


def test_a_new_price_holds_only_from_its_day(office):
    office.tariff()
    office.tariff(HEAT.replace("0.10", "0.20"), valid_from="2025-07-01")
    office.contract()
    office.read({"2025-06-30": 1000, "2025-12-31": 2000})
    assert office.bill().net == Decimal("300.00")


def test_an_adjustment_before_the_version_begins_counts_and_is_warned_of(office):
    office.publish({"2025-01": 150})
    (warning,) = office.tariff(INDEXED, valid_from="2025-07-01").warnings
    assert "2025-01-01, before valid_from, which gives 0.1500 EUR/kWh" in warning
    assert office.price("2025-07-01").net == Decimal("0.15")


def test_days_without_a_version_are_refused(office):
    office.tariff("valid_to = 2025-06-30\n" + HEAT, valid_from="2025-01-01")
    office.tariff(valid_from="2025-07-02")
    office.contract()
    office.read({"2025-12-31": 1})
    assert "ends on 2025-06-30 and has no version for 2025-07-01" in office.refusal()


TIERS = """
[price.GP]
unit = "EUR/kW/a"
tier_by = "capacity_kw"
tier_mode = "{mode}"
tiers = [{{ from = 5, up_to = 10, base = 100, unit = "EUR/a" }}, {{ up_to = 20, base = 8 }}, {{ up_to = 50, base = 5 }}]
"""


@pytest.mark.parametrize(
    ("mode", "capacity", "expected"),
    [
        ("band", "10", [(1, 1, 100)]),
        ("band", "10.5", [(2, Decimal("10.5"), 84)]),
        ("band", "50", [(3, 50, 250)]),
        ("zone", "10", [(1, 1, 100)]),
        ("zone", "20", [(1, 1, 100), (2, 10, 80)]),
        ("zone", "26", [(1, 1, 100), (2, 10, 80), (3, 6, 30)]),
    ],
)
def test_a_band_prices_the_whole_and_a_zone_its_slice(office, mode, capacity, expected):
    office.tariff(TIERS.format(mode=mode))
    office.contract(capacity_kw=capacity)
    office.read({"2025-12-31": 0})
    assert [(line.tier, line.quantity, line.net) for line in office.bill().lines] == expected


@pytest.mark.parametrize("mode", ["band", "zone"])
@pytest.mark.parametrize(("capacity", "words"), [("4", "= 4"), ("50.1", "= 50.1"), (None, "none is recorded")])
def test_a_capacity_that_no_tier_covers_is_refused(office, mode, capacity, words):
    office.tariff(TIERS.format(mode=mode))
    assert words in office.contract(capacity_kw=capacity).warnings[0]
    office.read({"2025-12-31": 0})
    assert words in office.refusal()


def test_a_change_of_capacity_cuts_only_the_prices_that_depend_on_it(office):
    office.tariff(HEAT + '[price.GP]\nunit = "EUR/kW/month"\nbase = 1')
    office.contract(capacity_kw=10)
    office.contract(capacity_kw=20, valid_from="2025-04-01")
    office.read({"2025-12-31": 1000})
    bill = office.bill()
    assert (quantities(bill), nets(bill, "GP")) == ([1000], [30, 180])


def test_a_zero_divisor_refuses_its_contract_and_no_other(office):
    office.tariff(INDEXED.replace("I / I0", "I0 / I"), id="Z")
    office.tariff()
    office.publish({"2025-01": 0})
    for name, tariff in (("A", "Z"), ("B", "T")):
        office.contract(name, tariff=tariff)
        office.read({"2025-12-31": 1}, name)
    result = office.settle(year=2025)
    assert [invoice.contract for invoice in result.invoices] == ["B"]
    assert "Price AP of tariff Z from 2025-01-01: division by zero (the divisor with I)" in result.refused[0].reason


def test_a_month_without_quotes_is_pointed_out(office):
    office.tariff(index_as_price("months = [-3, -1]"))
    office.publish({"2024-10-15": 10, "2024-12-31": 20})
    office.contract()
    office.read({"2025-12-31": 1000})
    assert office.settle(year=2025).warnings == (
        "C: Series S has no quote in 2024-11; the mean leaves that month out.",
    )


def test_a_price_that_counts_from_the_start_of_supply_is_listed_only_for_a_contract(office):
    office.tariff(index_as_price('months = [0, 0]\nanchor = "supply_start"'))
    office.publish({"2020-05": 90, "2025-01": 130})
    office.contract("OLD", supply_start="2020-05-17")
    office.contract("NEW")
    assert [office.price("2025-01-01", contract=name).net for name in ("OLD", "NEW")] == [90, 130]
    without = office.prices("T", day="2025-01-01")
    assert (without.prices, without.needs_contract) == ((), ("AP",))


def test_a_new_base_is_never_put_over_an_old_base_value(office):
    office.tariff(index_as_price("months = [-1, -1]\nbase = 80\nbase_year = 2015", formula="100 * I / I0"))
    office.publish({"2023-12": 120}, base_year=2015)
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 1000, "2025-12-31": 2000})
    old = office.bill("2024-01-01", "2024-12-31")
    office.publish({"2023-12": 99, "2024-12": 110}, base_year=2021)
    reason = office.refusal()
    assert all(words in reason for words in ("2024-12", "base year 2015", "base year 2021", "rebased = [{"))
    assert office.correct().invoices == ()
    assert office.invoices() == [old]
