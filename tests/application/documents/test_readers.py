from decimal import Decimal

import pytest

from support.letters import NETWORK, SUPPLIER
from support.office import faults

MONTHLY = """\
Monatsgradtage nach VDI 3807
#--------
#ID;geogr. Breite;geogr. Laenge;Station;Monat;Anzahl Tage;Monatsgradtage;Anzahl Heiztage;10 Jahres Mittel
    11;  50.0;  8.0;Musterberg  ;202501;  31;  512.3;  31;  -999.9
    12;  51.0;  9.0;Mustertal   ;202501;  29;  480.0;  29;  -999.9
"""


def values(office, series):
    return {value.period: value.value for value in office.index(series)}


def test_a_monthly_file_gives_each_stations_complete_month(desk):
    result = desk.import_files("weather", desk.file("gradtage.csv", MONTHLY))
    assert values(desk, "DWD-11") == {"2025-01": Decimal("512.3")}
    assert "DWD-12 2025-01" in result.warnings[0]


def test_daily_means_count_from_20_degrees_on_days_below_15(desk):
    means = {f"202502{day:02}": "  -1.5" for day in range(1, 27)} | {
        "20250227": "14.9",
        "20250228": "15.0",
        "20250301": "3",
    }
    rows = "".join(f"  11;{day};{mean};eor\n" for day, mean in means.items())
    desk.import_files("weather", desk.file("produkt.txt", "STATIONS_ID;MESS_DATUM; TMK;eor\n" + rows))
    assert values(desk, "DWD-11") == {"2025-02": 26 * Decimal("21.5") + Decimal("5.1")}


@pytest.mark.parametrize(
    ("kind", "good", "old", "new", "fault"),
    [
        ("supplier", SUPPLIER, "0130 00", "0130 01", "f.toml line 7"),
        ("supplier", SUPPLIER, "DE98ZZZ", "DE97ZZZ", "creditor_id"),
        ("supplier", SUPPLIER, "phone", "telefon", "telefon"),
        ("supplier", SUPPLIER, "[texts]", "payment_days = 13\n[texts]", "payment_days"),
        ("supplier", SUPPLIER, "[texts]", 'logo = "f.toml"\n[texts]', "PNG, JPEG or SVG"),
        ("supplier", SUPPLIER, "7 = 8300", "7 = 8400", "8400 is named twice"),
        ("supplier", SUPPLIER, SUPPLIER, "", "name: this entry is missing"),
        ("network", NETWORK, "Holz = 30", "Holz = 3", "add up to 73 %"),
        ("network", NETWORK, "0.20088", "200.88", "Check its unit"),
        ("network", NETWORK, "emissions_t = 4321", "", "emissions_t"),
        ("weather", MONTHLY, "512.3", "viel", "line 4"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_its_place(desk, kind, good, old, new, fault):
    events = desk.event_count()
    assert fault in " ".join(faults(desk.import_files, kind, desk.file("f.toml", good.replace(old, new))))
    assert desk.event_count() == events


def test_a_networks_year_changes_only_with_replace(desk):
    desk.tariff()
    desk.import_files("network", desk.file("n.toml", NETWORK))
    assert desk.import_files("network", desk.file("n.toml", NETWORK)).unchanged == 1
    other = desk.file("n.toml", NETWORK.replace("0.72", "0.71"))
    assert "replace=True" in faults(desk.import_files, "network", other)[0]
    assert desk.import_files("network", other, replace=True).recorded == 1
