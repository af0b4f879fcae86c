from decimal import Decimal

import pytest

from waermekonto import RefusedError

DAY = "2025-01-01"


def clause(office, index, settings="", formula="I"):
    """A price that is the index itself, adjusted each January."""
    office.tariff(
        f"""{settings}
        [index.I]
        series = "S"
        {index}
        [price.AP]
        unit = "EUR/MWh"
        formula = "{formula}"
        adjusts = ["01-01"]
        decimals = 4
        """
    )


def state(office, day=DAY, **options):
    price = office.price(day, **options)
    return price.net, price.provisional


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
def test_a_window_gives_its_mean(office, index, values, expected):
    clause(office, index)
    office.publish(values)
    assert state(office) == (Decimal(expected), False)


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
def test_the_last_value_stands_in_for_one_not_yet_published(office, values, expected):
    clause(office, "months = [-3, -1]")
    office.publish(values)
    assert state(office) == (Decimal(expected), True)


def test_a_daily_window_is_complete_with_its_last_weekday(office):
    clause(office, "months = [-2, -2]")
    office.publish({"2024-11-28": 10})
    assert state(office) == (10, True)
    office.publish({"2024-11-29": 20})  # A Friday; the 30th is a Saturday.
    assert state(office) == (15, False)


def test_a_month_without_quotes_is_pointed_out(office):
    clause(office, "months = [-3, -1]")
    office.publish({"2024-10-15": 10, "2024-12-31": 20})
    office.contract()
    office.read({"2025-12-31": 1000})
    assert office.settle(year=2025).warnings == (
        "C: Series S has no quote in 2024-11; the mean leaves that month out.",
    )


@pytest.mark.parametrize(
    ("settings", "values", "words"),
    [
        ("", {}, "S has no value for 2024-10"),
        ("", {"2023-11": 100}, "2024-12.*more than 12 months"),
        ("", {"2024-10": 100, "2024-12": 100}, "2024-11, though a later one"),
        ("", {"2024-11-01..": 100}, "2024-10, though a later one"),
        ("", {"2024-01-01..2024-10-31": 1, "2024-12-01..": 2}, "2024-11, though a later one"),
        ("", {"2024-09-30": 1, "2025-01-02": 2}, "2024-10, though a later one"),
        ("", {"2024-09..2024-11": 1}, "no value for 2024-10"),
        ('missing_index = "refuse"', {"2024-10": 1, "2024-11": 1}, "S has no value for 2024-12 yet"),
        ('missing_index = "refuse"', {"2024-10-01": 1, "2024-12-30": 1}, "no quote on or after 2024-12-31"),
    ],
)
def test_a_missing_value_that_is_not_merely_late_is_refused(office, settings, values, words):
    clause(office, "months = [-3, -1]", settings)
    office.publish(values)
    with pytest.raises(RefusedError, match=words):
        state(office)


@pytest.mark.parametrize(("revised", "last"), [("apply", 103), ("ignore", 102)])
def test_a_command_sees_the_revisions_known_on_its_day(office, revised, last):
    clause(office, "months = [-1, -1]", f'revised_index = "{revised}"')
    office.publish({"2024-12": 103}, published_on="2025-04-01")
    office.publish({"2024-12": 101}, published_on="2025-02-01", status="provisional")
    office.publish({"2024-12": 102}, published_on="2025-03-01")
    seen = [state(office, on=day) for day in ("2025-02-28", "2025-03-01", "2025-04-01")]
    assert seen == [(101, True), (102, False), (last, False)]


@pytest.mark.parametrize("revised", ["apply", "ignore"])
def test_replace_puts_a_value_right_whatever_the_dates_say(office, revised):
    clause(office, "months = [-1, -1]", f'revised_index = "{revised}"')
    office.publish({"2024-12": 210}, published_on="2025-02-01")
    office.publish({"2024-12": 211}, published_on="2025-04-01")
    office.publish({"2024-12": 120}, published_on="2025-03-01", replace=True)
    assert state(office) == (120, False)


def test_replace_can_bring_back_a_value_that_had_lost(office):
    clause(office, "months = [-1, -1]")
    office.publish({"2024-12": 120}, published_on="2025-02-01")
    office.publish({"2024-12": 210}, published_on="2025-03-01")
    assert office.publish({"2024-12": 120}, published_on="2025-02-01", replace=True).recorded == 1
    assert office.publish({"2024-12": 120}, published_on="2025-02-01", replace=True).recorded == 0
    assert state(office) == (120, False)


def test_a_window_can_count_from_the_start_of_supply(office):
    clause(office, 'months = [0, 0]\nanchor = "supply_start"')
    office.publish({"2020-05": 90, "2025-01": 130})
    office.contract("OLD", supply_start="2020-05-17")
    office.contract("NEW")
    assert [office.price(DAY, contract=name).net for name in ("OLD", "NEW")] == [90, 130]
    without = office.prices("T", day=DAY)
    assert (without.prices, without.needs_contract) == ((), ("AP",))


OLD_BASE = "months = [-1, -1]\nbase = 80\nbase_year = 2015\n"


@pytest.mark.parametrize(
    ("entry", "series", "expected"),
    [("base = 50", "S", 220), ("link = 0.6875", "S", 200), ('series = "NEW", base = 55', "NEW", 200)],
)
def test_a_rebased_index_is_divided_by_its_own_base(office, entry, series, expected):
    clause(office, OLD_BASE + f"rebased = [{{ from = 2025-01-01, base_year = 2021, {entry} }}]", formula="100 * I / I0")
    office.publish({"2023-12": 120}, base_year=2015)
    office.publish({"2023-12": 99, "2024-12": 110}, series, base_year=2021)
    assert (state(office, "2024-12-31"), state(office)) == ((150, False), (expected, False))


def test_links_multiply(office):
    links = "{ from = 2020-01-01, base_year = 2018, link = 0.5 }, { from = 2025-01-01, base_year = 2021, link = 0.25 }"
    clause(office, OLD_BASE + f"rebased = [{links}]", formula="I / I0")
    office.publish({"2024-12": 110}, base_year=2021)
    assert state(office) == (11, False)


def test_a_new_base_is_never_put_over_an_old_base_value(office):
    clause(office, OLD_BASE, formula="100 * I / I0")
    office.publish({"2023-12": 120}, base_year=2015)
    office.contract(start="2024-01-01")
    office.read({"2024-12-31": 1000, "2025-12-31": 2000})
    old = office.bill("2024-01-01", "2024-12-31")
    office.publish({"2023-12": 99, "2024-12": 110}, base_year=2021)
    reason = office.refusal()
    assert all(words in reason for words in ("2024-12", "base year 2015", "base year 2021", "rebased = [{"))
    assert office.correct().invoices == ()
    assert office.invoices() == [old]


def test_a_clause_must_name_the_base_year_of_its_values(office):
    clause(office, "months = [-1, -1]")
    office.publish({"2024-12": 110}, base_year=2021)
    with pytest.raises(RefusedError, match="add base_year = 2021"):
        state(office)
