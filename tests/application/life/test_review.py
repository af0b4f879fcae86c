import pytest

from support.cli import run, run_json
from waermekonto import UsageError


@pytest.fixture
def ready(audited):
    audited.tariff()
    audited.contract(start="2024-01-01", capacity_kw=10)
    audited.read({"2024-12-31": 10000})
    audited.bill("2024-01-01", "2024-12-31")
    return audited


@pytest.mark.parametrize(
    ("last", "kwh", "words"),
    [
        ("2025-12-31", 20000, None),
        ("2025-12-31", 20001, "20,001 kWh is more than 100 % above the 10,000 kWh"),
        ("2025-12-31", 2000, None),
        ("2025-12-31", 1999, "more than 80 % below"),
        ("2025-03-31", 9000, None),
        ("2025-03-31", 9001, "above the 4,500 kWh of the same days last year"),
        ("2025-01-01", 240, None),
        ("2025-01-01", 241, "more than the capacity can deliver in these days (240 kWh)"),
    ],
)
def test_a_bill_that_looks_wrong_is_held_with_the_reason(ready, last, kwh, words):
    ready.read({last: 10000 + kwh})
    result = ready.settle(first_day="2025-01-01", last_day=last)
    assert ([words in held.reason for held in result.held], len(result.invoices)) == (([True], 0) if words else ([], 1))


def test_a_held_bill_takes_no_number_until_a_clerk_releases_it(ready):
    ready.read({"2025-12-31": 90000})
    ready.contract("D")
    ready.read({"2025-12-31": 1}, "D")
    assert "Held C" in run("settle --year 2025 --on 2026-12-01", ready.db).stdout
    assert len(ready.settle(year=2025).held) == 1
    (bill,) = run_json("settle C --year 2025 --release --on 2026-12-01", ready.db)["invoices"]
    assert bill["number"] == "WK-000003"
    assert ready.history("C")[-1].text.endswith("freigegeben")


def test_thresholds_are_settings(ready):
    ready.read({"2025-12-31": 22000})
    assert run_json("settings rise_percent=10", ready.db)["rise_percent"] == 10
    assert ready.settle(year=2025).held
    ready.settings({"rise_percent": 0})
    assert ready.bill().kwh == 12000


@pytest.mark.parametrize(
    ("changes", "words"), [({"rise_percnt": 1}, "Did you mean 'rise_percent'"), ({"instalments": 13}, "11 to 12")]
)
def test_a_wrong_setting_is_refused(desk, changes, words):
    with pytest.raises(UsageError, match=words):
        desk.settings(changes)


def test_a_correction_past_the_capacity_is_held_too(ready):
    ready.read({"2024-12-31": 900000}, replace=True)
    result = ready.correct()
    assert (result.invoices, "more than the capacity can deliver" in result.held[0].reason) == ((), True)


def test_a_hold_keeps_its_code_in_the_result_and_in_the_stored_run(ready):
    ready.read({"2025-12-31": 40000})
    result = ready.settle(year=2025)
    (held,) = result.held
    (stored,) = ready.run(result.summary.run).held
    assert (held.code, held.values["percent"]) == (stored.code, stored.values["percent"]) == ("holds.rise", 100)
