"""Each shape of price, with figures from a supplier's sheet where one is named, and else worked out by hand."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import product

import pytest

from support.explanations import assert_all_explained
from support.office import HEAT, amounts, nets, quantities, stretches

ZONES = 'tier_by = "capacity_kw"\ntier_mode = "zone"\n'
BY_YEAR = """
[price.AP]
unit = "ct/kWh"
tier_by = "consumption_kwh"
tier_period = "year"
tiers = [{ up_to = 20000, base = 10 }, { base = 8 }]
"""
QUARTERS = [("01-01", "03-31"), ("04-01", "06-30"), ("07-01", "09-30"), ("10-01", "12-31")]


@pytest.fixture(autouse=True)
def everything_is_explained(desk):
    yield
    assert_all_explained(desk)


def year(desk, tariff, kwh=0, **cells):
    desk.tariff(tariff)
    desk.contract(**cells)
    desk.read({"2025-12-31": kwh})
    return desk.bill(release=True)


def add_meter(desk, number, used, **cells):
    desk.record("meters", new_meter=number, new_reading=0, **cells)
    desk.record("readings", date="2025-12-31", meter=number, reading=used)


def two_heat_meters(desk, meter_price):
    """Grünwald's printed prices."""
    desk.tariff(f"""
        price.LP = {{ unit = "EUR/kW/a", base = 30.13 }}
        price.AP = {{ unit = "EUR/MWh", base = 68.61 }}
        price.RA = {{ unit = "EUR/MWh", base = -10.00 }}
        price.MP = {{ name = "Messpreis", unit = "EUR/a", base = 115.85{meter_price} }}
    """)
    desk.contract(capacity_kw=15)
    desk.read({"2025-12-31": 20000})
    add_meter(desk, "Z2", 6000, unit="kWh")
    return desk.settle(["C"], first_day="2025-01-01", last_day="2025-12-31")


def test_a_price_per_meter_charges_each(desk):
    result = two_heat_meters(desk, ', per = "heat_meters"')
    (bill,) = result.invoices
    assert (bill.net, bill.lines[-1].quantity, bill.lines[-1].per) == (Decimal("2207.51"), 2, "Wärmezähler")
    assert not result.warnings


def test_a_second_meter_that_goes_uncharged_is_pointed_out(desk):
    result = two_heat_meters(desk, "")
    assert result.invoices[0].net == Decimal("2091.66")
    assert ['per = "heat_meters"' in warning for warning in result.warnings] == [True]


def test_a_meter_that_is_recorded_late_corrects_the_price_per_meter(desk):
    year(desk, 'price.MP = { unit = "EUR/a", base = 365, per = "heat_meters" }')
    add_meter(desk, "Z2", 0, unit="kWh", date="2025-11-30")
    (correction,) = desk.correct().invoices
    assert correction.net == 31
    assert [(cause.kind, cause.subject) for cause in correction.causes] == [("meter", "Z2")]


def test_an_optional_price_is_billed_only_where_hot_water_is_metered(desk):
    """Köln's printed prices."""
    tariff = """
        price.AP = { unit = "ct/kWh", base = 7.65 }
        price.WW = { unit = "EUR/m3", base = 11.89, only_if = "water_meters" }
    """
    bill = year(desk, tariff, 1000)
    assert nets(bill) == amounts("76.50")
    add_meter(desk, "W", 10, unit="m3")
    (correction,) = desk.correct().invoices
    assert bill.net + correction.net == Decimal("195.40")
    assert {cause.subject for cause in correction.causes} == {"W"}


def test_a_term_is_checked_and_never_billed(desk):
    """Wärme Hamburg prints 0.489, 0.293 and 0.349."""
    tariff = """
        term.EP = { unit = "ct/kWh", base = 0.489 }
        price.EPA = { unit = "ct/kWh", formula = "EP × 0,6000", decimals = 3, gross_decimals = 3 }
    """
    assert nets(year(desk, tariff, 10000)) == amounts("29.30")
    printed = desk.file("p.csv", "date,price,net,gross\n2025-01-01,EP,0.489,\n2025-01-01,EPA,0.293,0.349\n")
    checked = desk.check("T", printed=printed)
    assert (checked.compared, checked.mismatches) == (3, ())


@pytest.mark.parametrize(("degrees", "net"), [(45, "4023.43"), (60, "8046.85")])
def test_a_size_scales_the_sum_of_the_zones(desk, degrees, net):
    """Leipzig's printed prices."""
    tariff = f"""
        size.return_c.name = "Rücklauftemperatur"
        [term.F]
        tier_by = "return_c"
        tier_mode = "band"
        tiers = [
          {{ up_to = 45, base = 0.7 }}, {{ up_to = 50, base = 0.8 }}, {{ up_to = 55, base = 1 }},
          {{ up_to = 80, base = 1.4 }}, {{ base = 1.6 }},
        ]
        [price.GP]
        unit = "EUR/kW/a"
        formula = "GP0 * F"
        zones = "sum"
        tiers = [{{ up_to = 15, base = 86.27 }}, {{ up_to = 80, base = 54.46 }}, {{ up_to = 250, base = 45.69 }}]
        {ZONES}
    """
    assert nets(year(desk, tariff, capacity_kw=100, return_c=degrees)) == amounts(net)
    assert desk.prices("T", day="2025-01-01").needs_contract == ("GP",)
    assert desk.price("2025-01-01", "GP", contract="C").net == Decimal(net)


def test_a_sum_of_zones_is_rounded_once(desk):
    tariff = f"""
        [price.GP]
        unit = "EUR/kW/month"
        formula = "GP0 * 1,1237"
        zones = "sum"
        tiers = [{{ up_to = 15, base = 40.00, unit = "EUR/month" }}, {{ base = 6.15 }}]
        {ZONES}
    """
    (line,) = year(desk, tariff, capacity_kw=50).lines
    assert (line.unit, line.unit_price, line.net) == ("EUR/month", Decimal("286.82"), Decimal("3441.84"))
    desk.record("conditions", price="GP", tier=2, base=6)
    assert desk.correct().invoices[0].lines[-1].unit_price == Decimal("280.93")  # 250 × 1.1237


@pytest.mark.parametrize("given", [{"capacity_kw": 200}, {"quantity": 200}])
def test_a_one_off_price_per_kw_has_zones(desk, given):
    """AFK's printed prices."""
    desk.tariff(f"""
        [price.BKZ]
        unit = "EUR/kW"
        tiers = [{{ up_to = 15, base = 2084.03, unit = "EUR" }}, {{ up_to = 150, base = 104.36 }}, {{ base = 52.18 }}]
        {ZONES}
    """)
    desk.contract(capacity_kw=given.get("capacity_kw", 10))
    desk.read({"2025-12-31": 0})
    desk.record("charges", date="2025-03-01", price="BKZ", quantity=given.get("quantity"))
    assert desk.bill(release=True).net == Decimal("18781.63")


def test_a_season_may_run_over_new_year(desk):
    tariff = """
        price.WI = { unit = "ct/kWh", base = 6.8, season = ["10-01", "04-30"] }
        price.SO = { unit = "ct/kWh", base = 12, season = ["05-01", "09-30"] }
    """
    bill = year(desk, tariff, 20000)
    assert bill.net == Decimal("1474.40")
    assert stretches(bill) == ["2025-01-01..2025-04-30", "2025-10-01..2025-12-31", "2025-05-01..2025-09-30"]


def test_cold_water_is_not_billed_as_hot(desk):
    desk.tariff("""
        price.WW = { unit = "EUR/m3", base = 10 }
        price.KW = { unit = "EUR/m3", base = 2, media = ["cold_water"] }
        price.AW = { unit = "EUR/m3", base = 3, media = ["hot_water", "cold_water"] }
    """)
    desk.contract()
    desk.read({"2025-12-31": 0})
    add_meter(desk, "W", 30, unit="m3")
    assert "no cold water meter" in desk.refusal()
    add_meter(desk, "K", 70, unit="m3", medium="cold_water")
    assert nets(desk.bill()) == [300, 140, 300]


@pytest.mark.parametrize(("kwh", "expected"), [(6000, [600, 300]), (12000, [1200])])
def test_the_shortfall_from_a_minimum_take_is_a_line(desk, kwh, expected):
    assert nets(year(desk, HEAT + "minimum_hours = 600", kwh, capacity_kw=15)) == expected


def test_a_minimum_take_is_prorated_by_day_weights(desk):
    # October to December weigh 80 + 120 + 160 per mille.
    assert quantities(year(desk, HEAT + "minimum_kwh = 10000", 1000, start="2025-10-01")) == [1000, 2600]


@pytest.mark.parametrize(
    ("limit", "kwh", "net"),
    [("at_least = 9.80", 20000, 2040), ("at_least = 9.80", 40000, 3920), ("at_most = 10", 20000, 2000)],
)
def test_an_average_price_stays_within_its_limit(desk, limit, kwh, net):
    tariff = f"""
        price.GP = {{ unit = "EUR/kW/a", base = 20 }}
        price.AP = {{ unit = "ct/kWh", base = 9 }}
        average_price = {{ of = ["GP", "AP"], {limit} }}
    """
    assert year(desk, tariff, kwh, capacity_kw=12).net == net


def test_the_vat_is_taken_out_of_gross_prices(desk):
    """Adelshofen's printed prices."""
    tariff = """
        prices_are = "gross"
        price.GP = { unit = "EUR/a", base = 500.00 }
        price.AP = { unit = "ct/kWh", base = 7.5 }
    """
    bill = year(desk, tariff, 20003)
    assert [bill.gross, bill.vat[0].vat, sum(nets(bill))] == amounts("2000.23", "319.36", "1680.87")
    assert [desk.price("2025-01-01", "GP").net, desk.price("2025-01-01", "GP").gross] == amounts("420.17", "500")


def test_a_price_year_costs_the_yearly_price(desk):
    desk.tariff('day_count = "price_year"\nyear_starts = "07-01"\nprice.GP = { unit = "EUR/a", base = 3712.75 }')
    desk.contract(start="2024-07-01")
    desk.read({"2025-06-30": 0})
    assert nets(desk.bill("2024-07-01", "2025-06-30")) == amounts("3712.75")


def test_an_adjustment_within_the_threshold_leaves_the_price_in_force(desk):
    desk.publish({"2025-01": 102, "2025-04": 103, "2025-07": 101, "2025-10": 100})
    tariff = """
        index.I = { series = "S", months = [0, 0], base = 100 }
        [price.AP]
        unit = "ct/kWh"
        base = 10
        formula = "AP0 * I / I0"
        adjusts = ["01-01", "04-01", "07-01", "10-01"]
        first_adjustment = 2025-01-01
        threshold_percent = 2
    """
    assert [line.unit_price for line in year(desk, tariff, 1000).lines] == amounts("10", "10.30", "10.30", "10")


def test_gigajoules_and_megawatts_are_converted(desk):
    tariff = 'price.AP = { unit = "EUR/GJ", base = 25 }\nprice.LP = { unit = "EUR/MW/a", base = 40000 }'
    assert nets(year(desk, tariff, 10000, capacity_kw=15)) == [900, 600]


@pytest.mark.parametrize(
    ("mode", "readings", "end", "annual"),
    [
        ("band", [5000, 7000, 8000, 21000], None, 1680),
        ("band", [12000, 14000, 15000, 19000], None, 1900),
        ("zone", [12000, 19000, 21000, 30000], None, 2800),
        # Half a year has a limit of 20,000 × 181/365 = 9,918 kWh.
        ("zone", [12000, 15000], "2025-06-30", Decimal("1398.36")),
    ],
)
def test_quarterly_bills_add_up_to_the_annual_one_where_tiers_go_by_the_year(desk, mode, readings, end, annual):
    desk.tariff(f'{BY_YEAR}tier_mode = "{mode}"')
    desk.contract(end=end)
    bills = []
    for (first, last), reading in zip(QUARTERS, readings, strict=False):
        desk.read({f"2025-{last}": reading})
        bills.append(desk.bill(f"2025-{first}", f"2025-{last}"))
    assert sum(bill.net for bill in bills) == annual
    assert not desk.correct().invoices


def test_tiers_over_the_year_hold_through_years_of_unread_and_estimated_quarters(desk):
    desk.tariff(f'{BY_YEAR}tier_mode = "band"')
    desk.contract(start="2022-01-01")
    totals = []
    for number, reading in enumerate([21000, 40000, 62000], start=2022):
        bills = []
        for (first, last), read in zip(QUARTERS, [None, reading - 6000, None, reading], strict=True):
            on = date.fromisoformat(f"{number}-{last}") + timedelta(days=5)
            if read:
                desk.read({f"{number}-{last}": read}, on=on)
            elif first == "01-01":
                # The first quarter ends between two readings, and the third on an estimate.
                desk.read({f"{number}-04-03": reading - 12000}, on=on)
            bills.append(desk.bill(f"{number}-{first}", f"{number}-{last}", on=on, estimate=True, release=True))
        totals.append(sum(bill.net for bill in bills))
    assert totals == [1680, 1900, 1760]
    assert not desk.correct(thorough=True, release=True).invoices


def test_tiers_over_the_year_see_the_readings_that_a_checkpoint_passes_over(desk):
    desk.tariff(f'{BY_YEAR}tier_mode = "band"')
    desk.contract(start="2023-01-01")
    readings = iter([0, 0, 0, 1000, 2000, 3000, 4000, 5000, 10000, 12000, 13000, 26000])
    bills = []
    for number, (first, last) in product([2023, 2024, 2025], QUARTERS):
        on = date.fromisoformat(f"{number}-{last}") + timedelta(days=5)
        desk.read({f"{number}-{last}": next(readings)}, on=on)
        bills.append(desk.bill(f"{number}-{first}", f"{number}-{last}", on=on, release=True))
    assert [bill.net for bill in bills[-4:]] == [500, 200, 100, 880]
