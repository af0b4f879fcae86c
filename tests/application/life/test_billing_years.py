"""Billing years that begin on any day, and rolling read dates. Heat costs ten cents, and all figures are made up."""

import pytest

from support.explanations import assert_all_explained
from support.office import amounts

BANDS = """
[price.AP]
unit = "EUR/kWh"
tier_by = "consumption_kwh"
tier_mode = "zone"
tier_period = "year"
tiers = [{ up_to = 3650, base = 0.20 }, { base = 0.10 }]
"""


def periods(result):
    assert not result.refused, result.refused
    return [f"{each.first_day}..{each.last_day}" for each in result.invoices]


@pytest.fixture
def july(desk):
    desk.tariff()
    desk.contract(start="2024-07-01", billing_year="07-01")
    desk.read({"2025-06-30": 10000, "2025-12-31": 14000})
    return desk


@pytest.fixture
def rolling(desk):
    desk.tariff()
    desk.contract(start="2024-03-10", billing_year="03-10", read_window=14)
    desk.read({"2025-03-09": 10000})
    desk.settle(due=True, on="2025-03-20")
    return desk


def test_nothing_is_due_at_new_year(july):
    assert periods(july.settle(due=True, on="2025-07-05")) == ["2024-07-01..2025-06-30"]
    assert periods(july.settle(due=True, on="2026-01-15")) == []


def test_a_move_out_gets_one_final_bill(july):
    july.settle(due=True, on="2025-07-05")
    result = july.move_out("C", "2026-05-31", reading=19000, on="2026-06-02")
    assert periods(result) == ["2025-07-01..2026-05-31"]
    assert [result.invoices[0].net] == amounts("900.00")


def test_a_year_is_the_billing_year_that_ends_in_it(july):
    july.contract("D")
    july.read({"2025-12-31": 500}, "D")
    assert periods(july.settle(year=2025, on="2026-01-15")) == ["2024-07-01..2025-06-30", "2025-01-01..2025-12-31"]


def test_the_advances_fall_in_the_billing_year(july):
    july.settle(due=True, on="2025-07-05")
    (plan,) = july.plan_advances(on="2025-07-05").plans
    assert (str(plan.instalments[0].due_on), str(plan.instalments[-1].due_on)) == ("2025-08-15", "2026-06-15")
    assert [plan.amount] == amounts("108.00")  # 1,190.00 / 11


def test_quarters_count_from_the_first_day_of_the_year(desk):
    desk.tariff()
    desk.contract(start="2025-02-15", billing_year="02-15", cycle="quarterly")
    desk.read({"2025-09-01": 1000})
    assert periods(desk.settle(due=True, on="2025-09-01")) == ["2025-02-15..2025-05-14", "2025-05-15..2025-08-14"]


def test_a_change_of_the_billing_year_makes_a_short_year_and_never_a_long_one(desk):
    desk.tariff()
    desk.contract(start="2024-01-01")
    desk.record("contracts", valid_from="2024-12-01", billing_year="07-01")
    desk.read({"2026-06-30": 25000})
    expected = ["2024-01-01..2024-12-31", "2025-01-01..2025-06-30", "2025-07-01..2026-06-30"]
    assert periods(desk.settle(due=True, on="2026-07-05")) == expected


@pytest.mark.parametrize(("read_on", "next_day"), [("2026-03-14", "2026-03-15"), ("2026-03-02", "2026-03-03")])
def test_a_rolling_bill_ends_at_the_reading_and_the_next_goes_on_from_there(rolling, read_on, next_day):
    rolling.read({"2026-02-23": 19000, read_on: 20000})
    assert periods(rolling.settle(due=True, on="2026-03-05")) == []
    assert periods(rolling.settle(due=True, on="2026-03-16")) == [f"2025-03-10..{read_on}"]
    rolling.read({"2026-03-09": 20000})
    assert periods(rolling.settle(due=True, on="2026-04-16")) == []
    assert periods(rolling.move_out("C", "2026-10-31", reading=24000)) == [f"{next_day}..2026-10-31"]


def test_a_rolling_bill_waits_for_its_reading_while_the_window_is_open(rolling):
    waiting = rolling.settle(due=True, on="2026-03-16")
    assert periods(waiting) == []
    assert [notice.reason.code for notice in waiting.skipped] == ["billing_years.awaits-reading"]
    late = rolling.settle(due=True, on="2026-03-24")
    assert [notice.reason.code for notice in late.refused] == ["metering.reading-missing"]
    assert periods(rolling.settle(due=True, estimate=True, on="2026-03-16")) == ["2025-03-10..2026-03-09"]


def test_a_move_out_within_the_window_gets_one_bill(rolling):
    rolling.read({"2026-03-09": 20000})
    assert periods(rolling.move_out("C", "2026-03-15", reading=20100, on="2026-03-16")) == ["2025-03-10..2026-03-15"]


@pytest.mark.parametrize(
    ("cells", "last_day", "net"),
    [
        ({}, "2026-06-30", "1365.00"),  # 3,650 × 0.20 + 6,350 × 0.10
        ({"read_window": 14}, "2026-07-05", "1370.00"),  # 370 days make the limit 3,700 kWh
    ],
)
def test_yearly_zones_follow_the_billing_year_however_it_is_cut(desk, cells, last_day, net):
    desk.tariff(BANDS)
    desk.contract(start="2025-07-01", billing_year="07-01", **cells)
    desk.read({"2025-12-31": 5000, last_day: 10000})
    first = desk.bill("2025-07-01", "2025-12-31", on="2026-01-10")
    (second,) = desk.settle(due=True, on="2026-07-10").invoices
    assert (str(second.last_day), str(first.net + second.net)) == (last_day, net)
    desk.read({"2026-08-31": 10500, "2026-10-31": 11000})
    later = [desk.bill("2026-07-01", last).net for last in ("2026-08-31", "2026-10-31")]
    assert later == amounts("100.00", "100.00")
    assert not desk.correct().invoices
    assert_all_explained(desk)
