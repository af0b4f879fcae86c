"""Downloads on their way into the store."""

from decimal import Decimal

from support.cli import run, run_json
from support.downloads import GERMANY, JANUARY, MONTHS_DOWN, NEW_FLAT, flat, index, zipped
from support.office import faults


def values(office, series="61111"):
    return [(value.period, str(value.value), value.status, value.base_year) for value in office.index(series)]


def test_a_fresh_download_records_only_what_is_new_or_revised_and_says_which(office):
    office.table("index", NEW_FLAT)
    assert office.table("index", zipped(table=MONTHS_DOWN)).recorded == 0
    fresh = NEW_FLAT.replace(index("103,4", "p"), index("103,6")).replace(index("...", ""), index("102,9"))
    text = run(f"import index {office.file('fresh.csv', fresh)} --on 2024-05-01", office.db).stdout
    assert text.splitlines()[:3] == [
        "Recorded 2 rows; 2 already known.",
        "  new: 61111 2024-02",
        "  revised: 61111 2024-03 from 103.4 to 103.6 (final)",
    ]


def test_a_flag_makes_a_value_provisional_and_a_sign_erases_nothing(office):
    seen = []
    for cell in (index("120,0", ""), index("120,0", "p"), index("...", ""), index("-", "")):
        office.table("index", flat(("2024", JANUARY, GERMANY, cell)))
        seen += values(office)
    assert seen == [("2024-01", "120.0", status, 2020) for status in ("final", *["provisional"] * 3)]


def test_a_files_only_series_can_be_named(desk):
    desk.table("index", NEW_FLAT, series="VPI")
    desk.table("index", "Monat;Wert\n2024-01;7,5", series="EIGEN")
    assert (len(values(desk, "VPI")), values(desk, "EIGEN")) == (3, [("2024-01", "7.5", "final", None)])
    assert "`series` names another" in faults(desk.table, "index", "series,period,value\nS,2024,1", series="X")[0]


def test_the_statutory_series_import_with_their_sources(desk):
    assert run_json("import statutory", desk.db)["warnings"] == []
    price = desk.index("BEHG")[3]
    assert (price.period, price.value) == ("2024-01-01..", Decimal(45))
    assert price.citation.startswith("§ 10 Abs. 2 BEHG")
