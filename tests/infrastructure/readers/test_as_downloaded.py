"""Other systems' files in the forms in which they really come. All figures are made up."""

import json
from datetime import date
from decimal import Decimal

import pytest

from support.downloads import zipped
from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options, Upload
from waermekonto.infrastructure.readers.files import File
from waermekonto.infrastructure.readers.kinds import TABLES
from waermekonto.infrastructure.readers.meters import read_meter_file
from waermekonto.infrastructure.readers.pull import fetch_series

OPTIONS = Options(spellings.day("2026-06-01"), spellings.day("2026-06-01"))
WAGES = (
    "statistics_code;statistics_label;time_code;time_label;time;"
    "1_variable_code;1_variable_label;1_variable_attribute_code;1_variable_attribute_label;"
    "2_variable_code;2_variable_label;2_variable_attribute_code;2_variable_attribute_label;"
    "value;value_unit;value_variable_code;value_variable_label;value_q\n"
)
WAGE = "62221;Tarif;JAHR;Jahr;2025;QUARTG;Quartale;QUART1;1. Quartal;WZ08C7;Zweige;WZ08-D;Energie;{};2020=100;{};I;e\n"


def stored_values(**fields):
    telegram = {"media": "heat", "meter": "d", "id": "1", "total_kwh": 13000, "timestamp": "2026-02-24T08:00:00Z"}
    log = read_meter_file(File("log.json", json.dumps(telegram | fields).encode()))
    return {sample.moment: sample.kwh for sample in log.samples[1:]}, log.warnings


@pytest.mark.parametrize(
    ("register", "due"),
    [
        ("target_energy_consumption", "target_date"),
        ("target_year", "target_year_date"),
        ("last_year", "last_year_date"),
        ("key_datetime", "key_datetime"),
        ("target_heat_energy", "target_datetime"),
        ("due_energy_consumption", "due_date"),
        ("prev_2_month", "prev_2_month"),
        ("energy_consumption_at_reporting_date", "reporting_date"),
        ("consumption_at_set_date_3", "set_date_3"),
    ],
)
def test_each_drivers_due_date_value_is_read(register, due):
    assert stored_values(**{f"{register}_kwh": 9000, due: "2025-12-31"}) == ({date(2025, 12, 31): 9000}, ())


def test_each_stored_value_goes_with_its_own_date_and_only_heat_counts():
    values, warnings = stored_values(
        target_kwh=11500,
        target_date="2026-01-31",
        target_year_kwh=9000,
        target_year_date="2025-12-31",
        target_cooling_energy_kwh=5,
        target_tariff1_kwh=6,
        last_month_kwh=7,
    )
    assert values == {date(2026, 1, 31): 11500, date(2025, 12, 31): 9000}
    assert "1 due-date values without a valid date" in warnings[0]


def test_a_weather_stations_zip_is_read_without_its_metadata():
    days = "".join(f"9999;202502{day:02};5.0;eor\n" for day in range(1, 29))
    members = {
        "Metadaten_Geographie_09999.txt": "Stations_id;Stationshoehe\n9999;100",
        "Metadaten_Parameter_klima_tag_09999.html": "<td>MESS_DATUM</td><td>TMK</td>",
        "produkt_klima_tag_09999.txt": f"STATIONS_ID;MESS_DATUM; TMK;eor\n{days}",
    }
    parsed = TABLES["weather"].read_files([Upload("tageswerte.zip", zipped(**members))], OPTIONS)
    assert [(row.series, row.publication.value) for row in parsed.rows] == [("DWD-9999", 28 * 15)]
    assert parsed.faults == []


class Service:
    def fetch_table(self, table, *, start_year, variable, key):
        assert key == "WZ08-D"
        return File(table, (WAGES + WAGE.format("115,1", "VST065") + WAGE.format("116,2", "VST066")).encode())


def test_a_series_with_two_keys_is_pulled_by_its_first():
    parsed, failures = fetch_series(Service(), {"WZ08-D/VST066": 2025}, ("62221-0002", "WZ08C7"), OPTIONS)
    assert [(row.series, row.publication.value) for row in parsed.rows] == [("WZ08-D/VST066", Decimal("116.2"))]
    assert failures == []


def test_a_code_with_several_measures_is_answered_with_their_names():
    parsed, (failure,) = fetch_series(Service(), {"WZ08-D": 2025}, ("62221-0002", "WZ08C7"), OPTIONS)
    assert parsed.rows == []
    assert "WZ08-D/VST065; WZ08-D/VST066" in failure
