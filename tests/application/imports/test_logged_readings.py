"""Daily and hourly meter values."""

import json
from datetime import UTC, date, datetime, timedelta

import pytest

from support.cli import run_json
from support.office import HEAT, faults, quantities

START = datetime(2024, 12, 31, 23, tzinfo=UTC)


@pytest.fixture
def ready(office):
    office.tariff(HEAT + 'adjusts = ["02-15"]')
    office.contract(meter="01234567")
    return office


def hourly(first, last, step=1):
    """A meter that counts 1 kWh an hour from the start of 2025."""
    return [(f"{START + timedelta(hours=hour):%Y-%m-%dT%H:%M:%SZ}", hour) for hour in range(first, last + 1, step)]


def table(values):
    return "contract,date,reading\n" + "".join(f"C,{moment},{value}\n" for moment, value in values)


def telegrams(values, meter="01234567"):
    rows = (
        {"media": "heat", "id": meter, "total_energy_consumption_kwh": v, "timestamp": moment} for moment, v in values
    )
    return "".join(json.dumps(row) + "\n" for row in rows)


def kept(office):
    return {entry.first_day: entry.text for entry in office.history("C") if entry.kind == "reading"}


@pytest.mark.parametrize("form", [table, telegrams])
def test_only_month_ends_and_line_ends_are_kept(ready, form):
    result = ready.table("readings", form(hourly(0, 70 * 24)))
    assert (result.recorded, result.passed_over) == (3, 70 * 24 - 2)
    assert list(kept(ready)) == [date(2025, 1, 31), date(2025, 2, 14), date(2025, 2, 28)]
    assert quantities(ready.bill(last="2025-02-28")) == [45 * 24, 14 * 24]
    assert ready.table("readings", form(hourly(20 * 24, 70 * 24))).recorded == 0


def test_a_file_that_ends_in_the_course_of_a_day_is_continued_by_the_next(ready):
    noon = 30 * 24 + 12
    for first, last in ((1, noon), (noon - 5, noon + 24), (1, noon)):
        ready.table("readings", telegrams(hourly(first, last)))
    assert quantities(ready.bill(last="2025-01-31")) == [31 * 24]


def test_around_a_gap_the_nearest_values_are_kept(ready):
    ready.table("readings", telegrams(hourly(24, 29 * 24, 24)) + telegrams(hourly(33 * 24, 40 * 24, 24)))
    assert list(kept(ready)) == [date(2025, 1, 29), date(2025, 2, 2)]


def test_a_clerks_few_readings_are_all_kept(ready):
    assert ready.read({f"2025-01-0{day}": day for day in range(1, 7)}).recorded == 6


def test_a_logged_value_that_contradicts_a_reading_is_reported(ready):
    ready.read({"2025-01-31": 700})
    assert (
        "reads 744 kWh on 2025-01-31 here, but 700 before"
        in faults(ready.table, "readings", telegrams(hourly(1, 800)))[0]
    )


def test_a_neighbours_meter_in_a_log_is_passed_over(ready):
    stranger = telegrams(hourly(744, 744), meter="99999999")
    assert "99999999" in faults(ready.table, "readings", stranger)[0]
    assert "99999999" in ready.table("readings", stranger + telegrams(hourly(744, 744))).warnings[0]


def test_a_due_date_on_the_first_is_the_end_of_the_month_before(ready):
    telegram = json.loads(telegrams(hourly(800, 800))) | {"target_energy_kwh": 744, "target_date": "2025-02-01"}
    ready.table("readings", json.dumps(telegram))
    assert kept(ready) == {date(2025, 1, 31): "Zählerstand 744 kWh"}


def test_an_elvaco_report_is_imported(ready):
    head = "serial-number;device-identification;created;value-data-count;energy,Wh,inst-value,0,0,0"
    ready.table("readings", f"{head}\n0006000001;1234567;2025-02-01 00:00:00;0;744000\n")
    assert quantities(ready.bill(last="2025-01-31")) == [744]


def test_a_loggers_table_without_our_names_is_mapped_and_filled(ready):
    path = ready.file(
        "log.csv", "site,stamp,heat\n" + "".join(f"7,{moment},{value}\n" for moment, value in hourly(24, 800, 24))
    )
    result = run_json(
        f"import readings {path} --map stamp=date --map heat=reading --map site= --fill contract=C", ready.db
    )
    assert (result["recorded"], result["warnings"]) == (1, [])
