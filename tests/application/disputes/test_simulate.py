from decimal import Decimal

import pytest

from support.cli import run_json
from support.office import HEAT, INDEXED
from waermekonto import RefusedError, UsageError


@pytest.fixture
def years(office):
    """Two contracts with 1,000 kWh a year, at 10, 12 and 15 cents; 2024 and 2025 are billed."""
    office.tariff('vat_change = "period_end"\n' + INDEXED + '[price.GP]\nunit = "EUR/a"\nbase = 60')
    office.publish({"2023-01": 100, "2024-01": 120, "2025-01": 150}, base_year=None)
    for name in "CD":
        office.contract(name, start="2023-01-01")
        office.read({"2023-12-31": 1000, "2024-12-31": 2000, "2025-12-31": 3000}, name)
    office.settle(year=2024)
    office.settle(year=2025)
    events = office.event_count()
    yield office
    assert office.event_count() == events


def differences(result):
    return [period.difference_net for period in result.periods]


def test_a_frozen_price_gives_the_refund_over_several_years(years):
    result = years.simulate("C", freeze={"AP": "2023-12-31"})
    assert (differences(result), result.difference_gross, result.warnings) == ([-20, -50], Decimal("-83.30"), ())


def test_a_whole_tariff_on_the_command_line(years):
    result = run_json("simulate --tariff T --freeze 2024-06-01", years.db)
    assert ([period["contract"] for period in result["periods"]], result["difference_net"]) == (list("CCDD"), "-60.00")


def test_another_index_value_and_days_that_are_not_billed(years):
    values = {"S:2023-01": "101", "S:2025-01": "160,5"}
    result = years.simulate("C", index_values=values, first_day="2020-01-01", last_day="2025-12-31")
    assert (differences(result), [bool(period.bill) for period in result.periods]) == (
        [1, 0, Decimal("10.5")],
        [False, True, True],
    )


def test_another_reading_moves_heat_between_two_bills(years):
    assert differences(years.simulate("C", readings={"2024-12-31": 2100})) == [12, -15]


def test_another_clause_stands_in_from_its_first_day(years):
    clause = years.file("offer.toml", f'id = "offer"\nvalid_from = 2025-01-01\n{HEAT}')
    assert differences(years.simulate("C", clauses=[clause])) == [0, -110]


def test_a_supposition_that_meets_no_bill_is_pointed_out(years):
    result = years.simulate(
        "C", index_values={"SS:2025-01": "1"}, freeze={"XP": "2024-01-01"}, readings={"2023-06-30": 1}
    )
    assert (differences(result), len(result.warnings)) == ([0, 0], 3)


def test_a_contract_that_cannot_be_simulated_is_refused_with_the_cause(years):
    assert "below 2,000" in years.simulate("C", readings={"2025-12-31": 1}).refused[0].reason


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"contract": "C"},
        {"tariff": "T", "readings": {"2025-12-31": 1}},
        {"contract": "C", "index_values": {"S": "1"}},
        {"contract": "C", "index_values": {"S:2025": 1.5}},
    ],
)
def test_a_question_that_makes_no_sense_is_refused(desk, arguments):
    with pytest.raises(UsageError):
        desk.simulate(**arguments)


def test_a_value_on_two_base_years_needs_its_year(office, billed):
    office.publish({"2024-12": 90}, base_year=2021)
    with pytest.raises(RefusedError, match="@YEAR"):
        office.simulate("C", index_values={"S:2024-12": "1"})


def test_a_correction_that_is_owed_anyway_is_pointed_out(office, billed):
    office.publish({"2025-01": 110})
    result = office.simulate("C", readings={"2025-12-31": 1000})
    assert (result.difference_net, "owed a correction of 11.90" in result.warnings[0]) == (10, True)


@pytest.fixture
def up_and_down(desk):
    """10,000 kWh a year: at 15 ct and 7 % in 2023, at 10 ct in 2024, and at 8 ct and 19 % in 2025."""
    desk.tariff(INDEXED)
    desk.publish({"2022-01": 100, "2023-01": 150, "2024-01": 100, "2025-01": 80})
    desk.contract(start="2023-01-01")
    desk.read({"2023-12-31": 10_000, "2024-12-31": 20_000, "2025-12-31": 30_000})
    desk.settle(due=True)
    return desk


def test_under_a_ceiling_a_lower_price_stands_and_is_not_netted(up_and_down):
    assert up_and_down.simulate("C", freeze={"AP": "2022-12-31"}).difference_gross == Decimal("-297.00")
    assert run_json("simulate C --ceiling AP=2022-12-31", up_and_down.db)["difference_gross"] == "-535.00"
    assert differences(up_and_down.simulate(tariff="T", ceiling={"*": "2022-12-31"})) == [-500, 0, 0]


def test_a_ceiling_leaves_earlier_days_alone_and_names_a_price_that_it_never_met(up_and_down):
    result = up_and_down.simulate("C", ceiling={"AP": "2024-01-01", "XP": "2024-01-01"})
    assert (result.difference_gross, [each.code for each in result.warnings]) == (0, ["simulation.price-unused"])


def test_only_another_price_in_2023_warns_that_the_relief_is_not_recomputed(up_and_down):
    def codes(result):
        return [warning.code for warning in result.warnings]

    assert codes(up_and_down.simulate("C", ceiling={"AP": "2022-12-31"})) == ["guards.relief-not-recomputed"]
    assert codes(up_and_down.simulate("C", freeze={"AP": "2023-12-31"})) == []
    assert codes(up_and_down.simulate("C", readings={"2023-12-31": 9_000})) == []
    up_and_down.publish({"2023-01": 140})
    assert codes(up_and_down.correct(release=True)) == ["runs.released-all", "guards.relief-not-recomputed"]
