"""Windows of calendar years and of named days, products named after the year, and late values on request."""

from decimal import Decimal

import pytest

from support.clauses import SampleTariff, clause, index_as_price, read_tariff
from support.letters import prepare, words
from support.office import INDEXED

LAST_YEAR = """
[index.L]
series = "L"
years = [-1, -1]
[index.G]
series = "G"
years = [-1, -1]
[price.AP]
unit = "EUR/MWh"
formula = "60 * (0.1 * L / 100 + 0.5 * G / 100 + 0.4)"
adjusts = ["04-01", "10-01"]
"""
FOUR_DAYS = 'years = [-1, -1]\ndays = ["02-15", "05-15", "08-15", "11-15"]'
QUOTES = {"2024-02-14": 99, "2024-02-15": 100, "2024-05-15": 200, "2024-05-16": 199, "2024-08-15": 120}


def named_days(quotes, settings=""):
    tariff = SampleTariff(clause(index_as_price(FOUR_DAYS, settings)))
    tariff.publish(quotes)
    return tariff


@pytest.mark.parametrize("day", ["2025-04-01", "2025-10-01"])
def test_a_window_of_calendar_years_is_the_same_for_each_adjustment_of_a_year(day):
    tariff = SampleTariff(clause(LAST_YEAR))
    tariff.publish({"2024": 110, "2025": 130}, "L")
    tariff.publish({"2024": 150, "2025": 170}, "G")
    price = tariff.price(day)
    assert (price.net, price.provisional) == (Decimal("75.60"), False)


@pytest.mark.parametrize("last_day", ["2024-11-15", "2024-11-18"])
def test_only_the_named_days_count_or_the_next_that_has_a_quote(last_day):
    price = named_days(QUOTES | {"2024-11-14": 70, last_day: 60, "2024-11-19": 90}).price("2025-01-01")
    assert (price.net, price.provisional, price.means[0].months_without_quotes) == (120, False, ())


def test_the_last_quote_stands_in_for_a_named_day_that_is_still_to_come():
    price = named_days(QUOTES).price("2025-01-01")
    assert (price.net, price.means[0].awaited) == (135, ("2024-11-15",))


def test_a_named_day_is_refused_if_its_quote_was_left_out_or_may_not_be_replaced():
    hole = named_days(QUOTES | {"2024-12-16": 60}).refusal("2025-01-01")
    late = named_days(QUOTES, 'missing_index = "refuse"').refusal("2025-01-01")
    assert [each.values["cause"].code for each in (hole, late)] == ["indices.quote-missing", "indices.no-quote-yet"]


def test_each_adjustment_reads_the_product_of_its_year_and_quarter():
    text = index_as_price("months = [-1, -1]").replace('"S"', '"Q{quarter}-{year}"').replace('"]', '", "04-01"]')
    tariff = SampleTariff(clause(text))
    tariff.publish({"2024-12": 40, "2025-03": 41}, "Q1-2025")
    tariff.publish({"2024-12": 30, "2025-03": 31}, "Q2-2025")
    assert [tariff.price(day).net for day in ("2025-03-31", "2025-12-31")] == [40, 31]


@pytest.mark.parametrize(
    ("index", "code"),
    [("years = [-1, -1]\nmonths = [0, 0]", "tariffs.months-or-period"), ("years = [0, -1]", "tariffs.years-reversed")],
)
def test_a_window_that_makes_no_sense_is_refused(index, code):
    assert [fault.values["fault"].code for fault in read_tariff(index_as_price(index)).faults] == [code]


def test_an_unknown_placeholder_is_pointed_out():
    (warning,) = read_tariff(index_as_price("years = [-1, -1]").replace('"S"', '"CAL-{jahr}"')).warnings
    assert "{year} and {quarter}" in warning


def test_a_products_named_days_are_billed_corrected_explained_and_printed(desk):
    prepare(desk)
    window = 'years = [-1, -1]\ndays = ["06-14", "12-31"]\nkind = "market"'
    desk.tariff(INDEXED.replace("months = [0, 0]", window).replace('"S"', '"CAL-{year}"'), id="P")
    desk.publish({"2024-06-14": 100, "2025-01-03": 140}, "CAL-2025")
    desk.publish({"2025-06-16": 90, "2025-12-31": 90}, "CAL-2026")
    desk.contract(tariff="P")
    desk.read({"2025-12-31": 1000})
    bill = desk.bill()
    assert (bill.net, bill.provisional) == (120, False)
    assert "CAL-2025" in repr(desk.explain(bill.number))
    assert "CAL-2026" in words(desk.price_sheet("P", day="2026-01-01"))
    assert desk.check("P").warnings == ()
    # This quote lies after the window, and is nearer to its last named day than the one billed.
    assert desk.publish({"2025-01-02": 120}, "CAL-2025").affected_bills == (bill.number,)
    assert [invoice.net for invoice in desk.correct().invoices] == [-10]
    assert desk.verify().ok


@pytest.fixture
def billed_provisionally(desk):
    """Contracts C and D, each billed 1,000 kWh at 10 ct while January's value was still to come."""
    desk.tariff('late_values = "on_request"\n' + INDEXED)
    desk.publish({"2024-12": 100})
    for name in "CD":
        desk.contract(name)
        desk.read({"2025-12-31": 1000}, name)
    desk.settle(year=2025)
    return desk


def at_stake(run):
    return {each.contract: Decimal(each.values["amount"]) for each in run.skipped if each.code == "guards.on-request"}


def test_a_late_value_corrects_only_the_contracts_that_are_named(billed_provisionally):
    desk = billed_provisionally
    desk.publish({"2025-01": 110, "2025-02": 115})
    run = desk.correct()
    assert (run.invoices, at_stake(run)) == ((), {"C": Decimal("11.90"), "D": Decimal("11.90")})
    assert [invoice.gross for invoice in desk.correct(["C"]).invoices] == [Decimal("11.90")]
    run = desk.correct()
    assert (run.invoices, list(at_stake(run))) == ((), ["D"])


def test_a_wrong_reading_is_corrected_without_the_late_value(billed_provisionally):
    desk = billed_provisionally
    desk.publish({"2025-01": 110})
    desk.read({"2025-12-31": 900}, replace=True)
    run = desk.correct()
    assert ([invoice.net for invoice in run.invoices], at_stake(run)["C"]) == ([-10], Decimal("10.71"))
    assert desk.correct().invoices == ()
    assert [invoice.net for invoice in desk.correct(["C"]).invoices] == [9]
    assert desk.verify().ok


def test_a_late_value_that_changes_nothing_makes_the_bills_final(billed_provisionally):
    billed_provisionally.publish({"2025-01": 100})
    run = billed_provisionally.correct()
    assert (len(run.confirmed), at_stake(run)) == (2, {})


def test_a_provisional_bill_says_that_it_is_corrected_only_on_request(billed_provisionally):
    draft = billed_provisionally.document("WK-000001", draft=True)
    assert "wenn Sie oder wir es verlangen" in words(draft.content)
