from decimal import Decimal

import pytest

from support.cli import run_json
from support.office import HEAT, INDEXED, amounts, faults, nets, quantities, vat_of

BY_USE = """
[price.AP]
unit = "ct/kWh"
tier_by = "consumption_kwh"
tier_mode = "{mode}"
tiers = [{{ up_to = 3650, base = 20 }}, {{ base = 10 }}]
{more}
"""


@pytest.mark.parametrize(
    ("mode", "more", "last", "kwh", "expected"),
    [
        ("band", "", "2025-12-31", 3650, [(1, 3650)]),
        ("band", "", "2025-12-31", 3651, [(2, 3651)]),
        ("band", "", "2025-03-31", 901, [(2, 901)]),
        ("zone", "", "2025-12-31", 5000, [(1, 3650), (2, 1350)]),
        ("zone", "", "2025-12-31", 0, [(1, 0)]),
        ("zone", "", "2025-03-31", 2000, [(1, 900), (2, 1100)]),
        ("zone", 'tier_proration = "weights"', "2025-03-31", 2000, [(1, 1643), (2, 357)]),
        ("zone", 'adjusts = ["04-01", "10-01"]', "2025-12-31", 6000, [(1, 2700), (1, 950), (2, 190), (2, 2160)]),
    ],
)
def test_tiers_by_consumption_are_prorated_in_part_years(audited, mode, more, last, kwh, expected):
    audited.tariff(BY_USE.format(mode=mode, more=more))
    audited.contract()
    audited.read({last: kwh})
    assert [(line.tier, line.quantity) for line in audited.bill(last=last).lines] == expected


def test_twelve_months_across_a_leap_day_have_the_whole_limit(audited):
    audited.tariff('vat_change = "period_end"' + BY_USE.format(mode="zone", more=""))
    audited.contract(start="2023-07-01")
    audited.read({"2024-06-30": 4000})
    assert quantities(audited.bill("2023-07-01", "2024-06-30")) == [3650, 350]


@pytest.mark.parametrize(
    ("price", "contract", "quantity"),
    [
        ('unit = "EUR/kW/a"\nminimum_kw = 10', {"capacity_kw": 6}, "10"),
        ('unit = "EUR/kW/a"\nminimum_kw = 10', {"capacity_kw": "10.2"}, "10.2"),
        ('unit = "EUR/kW/a"\nstarted_kw = true', {"capacity_kw": "10.2"}, "11"),
        ('unit = "EUR/m²/a"', {"area_m2": "120.5"}, "120.5"),
        ('unit = "EUR/(l/h)/a"', {"flow_lh": 350}, "350"),
    ],
)
def test_a_price_per_size(audited, price, contract, quantity):
    audited.tariff(f"[price.GP]\nbase = 2\n{price}")
    audited.contract(**contract)
    audited.read({"2025-12-31": 0})
    (line,) = audited.bill().lines
    assert (line.quantity, line.net) == (Decimal(quantity), 2 * Decimal(quantity))


def test_hot_water_has_its_own_meter_and_goes_by_days(audited):
    audited.tariff(HEAT + '[price.WW]\nunit = "EUR/m3"\nbase = 8\nadjusts = ["04-01"]')
    audited.contract()
    audited.read({"2025-12-31": 1000})
    assert "no hot water meter" in audited.refusal()
    audited.record("meters", new_meter="W", new_reading=10, unit="m³")
    audited.record("readings", date="2025-12-31", reading="46.5", unit="m3")
    bill = audited.bill()
    assert (quantities(bill, "WW"), nets(bill), bill.kwh) == (amounts("9", "27.5"), [100, 72, 220], 1000)


def test_a_price_with_its_own_vat_rate_is_not_cut_at_a_vat_change(audited):
    audited.tariff(HEAT + '[price.WA]\nunit = "EUR/a"\nbase = 100\nvat_rate = 19')
    audited.contract(start="2024-01-01")
    audited.read({"2024-12-31": 1000})
    bill = audited.bill("2024-01-01", "2024-12-31")
    assert (nets(bill, "WA"), vat_of(bill)) == ([100], {"7": ("45.00", "3.15"), "19": ("155.00", "29.45")})
    assert audited.price("2024-01-01", "WA").gross == 119


CHAINED = """
[index.I]
series = "S"
months = [-1, -1]
{index}
[price.AP]
unit = "ct/kWh"
base = 10
formula = "AP_prev * (0,5 + 0,5 * I / I_prev)"
adjusts = ["01-01"]
first_adjustment = 2023-01-01
"""


@pytest.mark.parametrize("index", ["base = 100", ""])
def test_a_chained_price_builds_on_its_rounded_predecessor(audited, index):
    assert audited.tariff(CHAINED.format(index=index)).warnings == ()
    audited.publish({"2021-12": 100, "2022-12": "110.1", "2023-12": 130, "2024-12": 117})
    # 10.505 is 10.51; times 1.090372 is 11.46, where the unrounded one would give 11.45; times 0.95.
    assert [audited.price(f"{year}-06-01").net for year in range(2022, 2026)] == amounts(
        "10", "10.51", "11.46", "10.89"
    )
    audited.contract()
    audited.read({"2025-12-31": 1000})
    bill = audited.bill()
    assert audited.publish({"2022-12": 100}, on="2026-01-01").affected_bills == (bill.number,)
    assert [invoice.net for invoice in audited.correct().invoices] == amounts("0.40")
    (change,) = audited.price_changes("T", day="2025-01-01").changes
    assert (change.shares[0].before, change.shares[0].percent > 99) == (130, True)


def test_a_chained_price_reads_both_windows_on_the_new_base_year(audited):
    audited.tariff(
        CHAINED.format(
            index="base = 100\nbase_year = 2015\nrebased = [{ from = 2024-01-01, base_year = 2021, base = 1 }]"
        )
    )
    audited.publish({"2022-12": 120}, base_year=2015)
    audited.publish({"2022-12": 100, "2023-12": 110}, base_year=2021)
    assert audited.price("2024-01-01").net == Decimal("11.55")


@pytest.mark.parametrize(
    ("weights", "values", "expected"),
    [
        ('"degree_days"', {"2024-10": 100, "2024-11": 109, "2024-12": 118}, "0.111"),
        (
            "[0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 3]",
            {"2024-10-01": 90, "2024-10-02": 110, "2024-11-01": 1, "2024-12-31": 120},
            "0.115",
        ),
        ('"degree_days"', {"2024-10..2024-12": 105}, "0.105"),
    ],
)
def test_a_weighted_mean(audited, weights, values, expected):
    audited.tariff(INDEXED.replace("[0, 0]", f"[-3, -1]\nmonth_weights = {weights}"))
    audited.publish(values)
    audited.contract()
    audited.read({"2025-12-31": 1})
    assert audited.bill().lines[0].unit_price == Decimal(expected)


@pytest.fixture
def indexed(audited):
    audited.tariff(INDEXED)
    audited.publish({"2025-01": 150})
    for name in "CD":
        audited.contract(name)
        audited.read({"2025-12-31": 1000}, name)
    return audited


def test_a_contracts_own_base_price_is_indexed_like_the_tariffs(indexed):
    run_json("condition C AP --base 0,08 --on 2025-01-01", indexed.db)
    assert [invoice.net for invoice in indexed.settle(year=2025).invoices] == [120, 150]
    assert indexed.price("2025-01-01", contract="C").net == Decimal("0.12")


def test_a_discount_is_a_line_of_its_own_while_it_lasts(indexed):
    indexed.bill()
    indexed.table("conditions", "contract;price;valid_from;discount\nC;AP;;2,5 %\nC;AP;2025-04-01;")
    (correction,) = indexed.correct().invoices
    assert [(line.name, line.net) for line in correction.lines][1:3] == [
        ("AP", Decimal("67.50")),
        ("Nachlass 2,5 % auf AP", Decimal("-1.69")),
    ]
    assert (correction.net, correction.causes[0].kind) == (Decimal("-1.69"), "contract")


@pytest.mark.parametrize(
    ("cells", "words"), [({"price": "APP"}, "Did you mean 'AP'"), ({"price": "AP", "tier": 2}, "tiers of price AP")]
)
def test_a_condition_must_fit_the_tariff(indexed, cells, words):
    assert words in faults(indexed.record, "conditions", base=1, **cells)[0]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (CHAINED.format(index="").replace("first_adjustment = 2023-01-01", ""), "needs a first_adjustment"),
        (INDEXED.replace("AP0", "GP_prev") + HEAT.replace("AP", "GP"), "GP_prev is unknown"),
        (HEAT + "started_kw = true", "need a price per kW"),
        (HEAT + "vat_rate = 0.19", "Write 19 for 19 %"),
        (BY_USE.format(mode="band", more="").replace("base = 10", 'base = 10, unit = "EUR"'), "does not go with"),
        (BY_USE.format(mode="zone", more="").replace("base = 10", 'base = 10, unit = "EUR/a"'), "cannot be priced"),
    ],
)
def test_a_faulty_shape_is_refused(desk, body, words):
    (fault,) = faults(desk.tariff, body)
    assert words in fault


def test_an_own_base_price_ends_with_its_tariff_and_never_changes_its_unit(indexed):
    per_mwh = '[price.AP]\nunit = "EUR/MWh"\nbase = 200'
    indexed.tariff(per_mwh, id="NEU")
    for name in "CD":
        indexed.record("conditions", name, price="AP", base="0.08")
    indexed.record("contracts", valid_from="2025-04-01", tariff="NEU")
    assert nets(indexed.bill()) == [54, 110]
    indexed.tariff(per_mwh, valid_from="2025-04-01")
    assert "is in EUR/kWh, and the tariff now has EUR/MWh" in indexed.refusal(contract="D")
