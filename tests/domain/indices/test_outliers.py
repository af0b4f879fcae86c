"""Which index values look mistyped."""

from decimal import Decimal

import pytest

from support.clauses import SampleTariff


def doubted(values, *, factor=6, **fields):
    tariff = SampleTariff()
    tariff.publish({f"{2001 + n}": value for n, value in enumerate(values.split())}, **fields)
    return " ".join(str(each.value.value) for each in tariff.book().series("S", "apply").outliers(factor).values())


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("110.0 111.0 1120", "1120"),
        ("1100 111.0 112.0", "1100"),
        ("110.0 11.1 112.0", "11.1"),
        ("110.0 1110", "1110"),
        ("109.0 110.0 111.0 1120 1130", "1120 1130"),
        ("110.0 1110 112.0 11.3 114.0", "1110 11.3"),
        ("0.59 1.45 186 2.50 0", "186"),
    ],
)
def test_a_slipped_decimal_mark_is_doubted_and_its_neighbours_are_not(values, expected):
    assert doubted(values) == expected


@pytest.mark.parametrize(
    "values",
    [
        pytest.param("14 9.5 47 125 41 34", id="gas in the crisis, roughly"),
        pytest.param("0 0 5.70 0 0.10", id="a levy that starts and stops"),
        pytest.param("0.30 0.01 -0.40 0.02 2.10", id="an interest rate"),
        pytest.param("7 2 0.5 0.1 0.02 0.004 0.15", id="a parameter that wanders towards zero"),
        pytest.param("0.1 " * 20 + "5.7 " * 13, id="a new level that lasts"),
    ],
)
def test_real_jumps_pass(values):
    assert doubted(values) == ""


def test_an_index_with_a_base_year_is_never_zero_and_is_taken_to_be_near_100():
    assert doubted("110.0 0 112.0", base_year=2021) == "0"
    assert doubted("1100 111.0", base_year=2021) == "1100"


def test_each_base_year_has_its_own_level():
    tariff = SampleTariff()
    tariff.publish({"2022": 780, "2023": 800}, base_year=1962)
    tariff.publish({"2024": Decimal(103)}, base_year=2021)
    assert tariff.book().series("S", "apply").outliers(6) == {}


def test_the_factor_is_the_limit_and_0_turns_the_check_off():
    assert [doubted("100 100 600", factor=factor) for factor in (5, 6, 0)] == ["600", "", ""]
