from decimal import Decimal

import pytest

from support.clauses import SampleTariff, clause, index_as_price
from waermekonto.domain.kernel.days import month_label
from waermekonto.domain.kernel.messages import Message

DAY = "2025-01-01"


def following(index, settings="", formula="I"):
    """A price that is the index itself, adjusted each January."""
    return SampleTariff(clause(index_as_price(index, settings, formula)))


def state(prices, day=DAY, **options):
    price = prices.price(day, **options)
    return price.net, price.provisional


def cause(prices):
    refusal = prices.refusal(DAY)
    assert refusal.code == "tariffs.price-lacks-index"
    return refusal.values["cause"]


@pytest.mark.parametrize(
    ("index", "values", "expected"),
    [
        ("months = [-3, -1]", {"2024-09": 999, "2024-10": 100, "2024-11": 101, "2024-12": 103}, "101.3333"),
        ("months = [-3, -1]\ndecimals = 1", {"2024-10": 100, "2024-11": 101, "2024-12": 103}, "101.3"),
        ("months = [-2, -1]\ndecimals = 1", {"2024-11": "109.3", "2024-12": "113.2"}, "111.3"),
        ("months = [-4, -1]", {"2024-Q3": 100, "2024-Q4": 104}, "103"),
        ("months = [-1, 2]", {"2024": 100, "2025": 104}, "103"),
        ("months = [-2, -1]", {"2024": 50, "2024-Q4": 100, "2024-12": 104}, "102"),
        ("months = [-2, -1]", {"2024-11": 1, "2024-12": 2, "2024-11..2024-12": 7, "2024-10..2024-12": 9}, "7"),
        ("months = [0, 0]", {"2024-01-01..": 45, "2025-01-01..": 55, "2026-01-01..": 60}, "55"),
        ("months = [0, 1]", {"2020-01-01..": 10, "2025-01-02..": 20}, "15"),
        ("months = [-2, -1]", {"2024-10-31": 99, "2024-11-04": 1, "2024-11-05": 2, "2024-12-31": 6}, "3"),
        ('period = "2023-11"', {"2023-11": "122.9", "2024-12": 999}, "122.9"),
        ('period = "2023-01..2023-02"', {"2023-01": 1, "2023-02": 2}, "1.5"),
    ],
)
def test_a_window_gives_its_mean(index, values, expected):
    prices = following(index)
    prices.publish(values)
    assert state(prices) == (Decimal(expected), False)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"2024-10": 100, "2024-11": 103}, "102"),
        ({"2023-12": 100}, "100"),
        ({"2024-Q3": 100}, "100"),
        ({"2024-01-01..2024-10-31": 100}, "100"),
        ({"2024-10-01": 10, "2024-12-30": 20}, "15"),
        ({"2024-09-02": 10, "2024-09-03": 20}, "20"),
    ],
)
def test_the_last_value_stands_in_for_one_not_yet_published(values, expected):
    prices = following("months = [-3, -1]")
    prices.publish(values)
    assert state(prices) == (Decimal(expected), True)


def test_a_daily_window_is_complete_with_its_last_weekday():
    prices = following("months = [-2, -2]")
    prices.publish({"2024-11-28": 10})
    assert state(prices) == (10, True)
    prices.publish({"2024-11-29": 20})  # A Friday; the 30th is a Saturday.
    assert state(prices) == (15, False)


@pytest.mark.parametrize(
    ("settings", "values", "code", "month"),
    [
        ("", {}, "indices.no-value", "2024-10"),
        ("", {"2023-11": 100}, "indices.last-value-too-old", "2024-12"),
        ("", {"2024-10": 100, "2024-12": 100}, "indices.gap", "2024-11"),
        ("", {"2024-11-01..": 100}, "indices.gap", "2024-10"),
        ("", {"2024-01-01..2024-10-31": 1, "2024-12-01..": 2}, "indices.gap", "2024-11"),
        ("", {"2024-09-30": 1, "2025-01-02": 2}, "indices.gap", "2024-10"),
        ("", {"2024-09..2024-11": 1}, "indices.no-value", "2024-10"),
        ('missing_index = "refuse"', {"2024-10": 1, "2024-11": 1}, "indices.not-yet-published", "2024-12"),
    ],
)
def test_a_missing_value_that_is_not_merely_late_is_refused(settings, values, code, month):
    prices = following("months = [-3, -1]", settings)
    prices.publish(values)
    found = cause(prices)
    assert (found.code, found.values["series"], found.values["month"]) == (code, "S", month)


def test_a_tariff_that_waits_for_its_values_refuses_an_incomplete_daily_window():
    prices = following("months = [-3, -1]", 'missing_index = "refuse"')
    prices.publish({"2024-10-01": 1, "2024-12-30": 1})
    assert cause(prices) == Message("indices.quotes-incomplete", series="S", day="2024-12-31", month="2024-12")


def test_a_month_without_quotes_is_left_out_of_the_mean():
    prices = following("months = [-3, -1]")
    prices.publish({"2024-10-15": 10, "2024-12-31": 20})
    (mean,) = prices.price(DAY).means
    assert (mean.value, list(map(month_label, mean.months_without_quotes))) == (15, ["2024-11"])


@pytest.mark.parametrize(("revised", "last"), [("apply", 103), ("ignore", 102)])
def test_a_price_follows_the_revisions_known_on_a_day(revised, last):
    prices = following("months = [-1, -1]", f'revised_index = "{revised}"')
    prices.publish({"2024-12": 103}, published_on="2025-04-01")
    prices.publish({"2024-12": 101}, published_on="2025-02-01", provisional=True)
    prices.publish({"2024-12": 102}, published_on="2025-03-01")
    seen = [state(prices, on=day) for day in ("2025-02-28", "2025-03-01", "2025-04-01")]
    assert seen == [(101, True), (102, False), (last, False)]


@pytest.mark.parametrize("revised", ["apply", "ignore"])
def test_replace_puts_a_value_right_whatever_the_dates_say(revised):
    prices = following("months = [-1, -1]", f'revised_index = "{revised}"')
    prices.publish({"2024-12": 210}, published_on="2025-02-01")
    prices.publish({"2024-12": 211}, published_on="2025-04-01")
    prices.publish({"2024-12": 120}, published_on="2025-03-01", replace=True)
    assert state(prices) == (120, False)


def test_replace_can_bring_back_a_value_that_had_lost():
    prices = following("months = [-1, -1]")
    prices.publish({"2024-12": 120}, published_on="2025-02-01")
    prices.publish({"2024-12": 210}, published_on="2025-03-01")
    assert prices.publish({"2024-12": 120}, published_on="2025-02-01", replace=True).new == 1
    assert prices.publish({"2024-12": 120}, published_on="2025-02-01", replace=True).new == 0
    assert state(prices) == (120, False)


def test_a_window_can_count_from_the_start_of_supply():
    prices = following('months = [0, 0]\nanchor = "supply_start"')
    prices.publish({"2020-05": 90, "2025-01": 130})
    assert [prices.price(DAY, supply_start=day).net for day in ("2020-05-17", "2025-01-01")] == [90, 130]
    assert cause(prices) == Message("tariffs.needs-contract", index="I")


OLD_BASE = "months = [-1, -1]\nbase = 80\nbase_year = 2015\n"


@pytest.mark.parametrize(
    ("entry", "series", "expected"),
    [("base = 50", "S", 220), ("link = 0.6875", "S", 200), ('series = "NEW", base = 55', "NEW", 200)],
)
def test_a_rebased_index_is_divided_by_its_own_base(entry, series, expected):
    prices = following(
        OLD_BASE + f"rebased = [{{ from = 2025-01-01, base_year = 2021, {entry} }}]", formula="100 * I / I0"
    )
    prices.publish({"2023-12": 120}, base_year=2015)
    prices.publish({"2023-12": 99, "2024-12": 110}, series, base_year=2021)
    assert (state(prices, "2024-12-31"), state(prices)) == ((150, False), (expected, False))


def test_links_multiply():
    links = "{ from = 2020-01-01, base_year = 2018, link = 0.5 }, { from = 2025-01-01, base_year = 2021, link = 0.25 }"
    prices = following(OLD_BASE + f"rebased = [{links}]", formula="I / I0")
    prices.publish({"2024-12": 110}, base_year=2021)
    assert state(prices) == (11, False)


@pytest.mark.parametrize(
    ("index", "base_year", "code", "years"),
    [
        (OLD_BASE, 2021, "indices.other-base-year", {"wanted": 2015, "found": 2021}),
        (OLD_BASE, None, "indices.values-lack-base-year", {"wanted": 2015}),
        ("months = [-1, -1]", 2021, "indices.clause-lacks-base-year", {"found": 2021}),
    ],
)
def test_a_clause_and_its_values_must_have_the_same_base_year(index, base_year, code, years):
    prices = following(index)
    prices.publish({"2024-12": 110}, base_year=base_year)
    assert cause(prices) == Message(code, series="S", month="2024-12", **years)
