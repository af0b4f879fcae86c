import zipfile

import pytest

from support.downloads import (
    BUNDESBANK,
    CPI,
    ENGLISH,
    FOOTER,
    GERMANY,
    JANUARY,
    MONTHS_DOWN,
    NEW_FLAT,
    OLD_FLAT,
    SAVED,
    TWO_CODES,
    assert_reads,
    flat,
    index,
    read,
    refusal,
    with_delimiter,
    workbook,
    zipped,
)
from waermekonto.infrastructure.readers import archives


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("text", [NEW_FLAT, OLD_FLAT, MONTHS_DOWN, ENGLISH], ids=["new", "old", "classic", "english"])
def test_every_layout_gives_the_same_values_however_it_was_saved(text, saved):
    download = read(SAVED[saved](text))
    assert_reads(download, CPI)
    assert {value.base_year for value in download.values} == {2020}
    assert download.warnings == ()


def test_a_value_knows_its_line():
    assert [str(value.place) for value in read(MONTHS_DOWN).values] == [f"download.csv line {n}" for n in (6, 7, 9)]


def test_flat_quarters_regions_and_measures_get_distinct_names():
    quarter, sector = "QUARTG;Quartale;QUART3;3. Quartal", "WZ08C7;Zweige;WZ08-D;Energie"
    text = flat(
        ("2024", sector, quarter, GERMANY, index("111,0", measure="VST066")),
        ("2024", sector, quarter, GERMANY, index("112,0", measure="VST067")),
        ("2024", sector, quarter, "DLAND;Länder;09;Bayern", index("113,0", measure="VST066")),
        statistic="62221",
    )
    names = {"WZ08-D/VST066": "111.0", "WZ08-D/VST067": "112.0", "WZ08-D/09/VST066": "113.0"}
    assert_reads(read(text), {(name, "2024-Q3"): value for name, value in names.items()})
    assert_reads(read(text, series="WZ08-D/VST067"), {("WZ08-D/VST067", "2024-Q3"): "112.0"})
    assert "3 series that fit 'WZ08-D'" in refusal(read(text, series="WZ08-D"))


def test_a_wage_code_alone_comes_with_a_warning():
    download = read(flat(("2024", "WZ08C7;Zweige;WZ08-D;Energie", index("111,0")), statistic="62221"))
    assert_reads(download, {("WZ08-D", "2024"): "111.0"})
    assert "does not say what is measured" in download.warnings[0]


def test_import_prices_do_not_pass_for_producer_prices():
    text = flat(("2024", JANUARY, "GP19M2;Güter;GP19-35;Energie", index("180,0")), statistic="61411")
    assert_reads(read(text), {("GP19-35/61411", "2024-01"): "180.0"})


def test_two_base_years_are_two_values():
    text = flat(("2021", JANUARY, index("106,0", base=2015)), ("2021", JANUARY, index("101,0")))
    assert {value.base_year: value.value for value in read(text).values} == {2015: 106, 2020: 101}


@pytest.mark.parametrize("sign", ["...", "-", ".", "x", "/", ""])
def test_a_sign_is_no_value_and_no_fault(sign):
    download = read(flat(("2024", JANUARY, index(sign, ""))))
    assert_reads(download, {})
    assert "in place of every value" in download.warnings[0]


@pytest.mark.parametrize(
    ("cell", "flag", "expected", "warned"),
    [
        ("120,0", "", "120.0", False),
        ("120,0", "r", "120.0", False),
        ("120,0", "s", "120.0 p", False),
        ("120,0 p", "", "120.0 p", False),
        ("(120,0)", "", "120.0", True),
        ("120,0", "q", "120.0 p", True),
    ],
)
def test_flags(cell, flag, expected, warned):
    download = read(flat(("2024", JANUARY, index(cell, flag))))
    assert_reads(download, {("61111", "2024-01"): expected})
    assert bool(download.warnings) == warned


def test_series_renames_the_only_series_and_picks_one_of_several():
    assert {value.series for value in read(MONTHS_DOWN, series="VPI").values} == {"VPI"}
    assert_reads(read(TWO_CODES, series="CC13-77"), {("CC13-77", "2024-01"): "150.1"})
    assert "name one of: CC13-77; CC13-78." in refusal(read(TWO_CODES, series="WPI"))


def test_renaming_one_code_to_another_is_pointed_out():
    only_77 = "\n".join(TWO_CODES.splitlines()[:2])
    assert "holds CC13-77, which is read as CC13-0455" in read(only_77, series="CC13-0455").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            TWO_CODES.replace("CC13-78", "CC13-77"),
            "line 3: CC13-77 2024-01 is 99.0 here and 150.1 in download.csv line 2",
        ),
        (NEW_FLAT.replace("102,0", "01. Mai"), "line 4: 61111 2024-01: '01. Mai' is not a number"),
        (NEW_FLAT.replace("102,0", "102.0"), "line 4: 61111 2024-01: '102.0' has a decimal point"),
        (NEW_FLAT.replace("MONAT03;März", "MONAT13;Rest"), "line 2: 'MONAT13' is not a month"),
        (NEW_FLAT.replace("value_unit", "unit"), "line 1: the column value_unit is missing"),
        (NEW_FLAT[:-32], "line 6: the row has"),
        (flat(("2024", JANUARY, "0,5;%;PREIS1;in;e")), "only rates of change"),
        (flat(("2024", JANUARY, index("1.234"))), "may mean 1.234 or 1234"),
        (MONTHS_DOWN.replace("2024;Januar;102,0;e;+0,5;e\n", ""), "line 8: März is out of order"),
        (MONTHS_DOWN.replace("2023;", ";"), "line 6: no year is given"),
        (MONTHS_DOWN.replace("März", "Lenz"), "line 9: a value has no month"),
        (MONTHS_DOWN + MONTHS_DOWN, "line 15: more follows after the end"),
        (with_delimiter(ENGLISH, ",").replace("102.0", "102,0"), "line 6: the number in column 4 has no head"),
        (BUNDESBANK.replace("2025-06-02", "6/2/2025"), "line 7: '6/2/2025' is not a period"),
    ],
    ids=lambda text: text[-30:],
)
def test_what_cannot_be_read_for_sure_is_refused(text, message):
    assert message in refusal(read(text))


def test_the_decimal_mark_can_be_named():
    assert_reads(read(flat(("2024", index("1.234"))), decimal="point"), {("61111", "2024"): "1.234"})


def test_a_table_without_its_end_is_pointed_out():
    assert "cut short" in read(MONTHS_DOWN.removesuffix(FOOTER)).warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "series,period,value\nCC13-77,2024-01,150.1\n",
        "period,series,value\n2024-01,BBK01.WU0001,1.5\n",
        "Tabelle: 61111-0002\nReihe;Monat;Wert\nVPI;2024-01;102,0\n",
        "series,period,value,source\nVPI,2024,1,© Statistisches Bundesamt\n",
        workbook([["series", "period", "value"], ["VPI", "2024-01", 102]], "61111-0002"),
        zipped(own="series,period,value\n"),
        '"Tabelle: never closed',
        b"",
        bytes(range(256)),
    ],
    ids=range(9),
)
def test_other_files_are_left_to_other_readers(content):
    assert read(content) is None


def test_each_table_of_a_zip_is_read():
    download = read(zipped(one=MONTHS_DOWN, two=TWO_CODES, notes="Notizen"), "all.zip")
    assert {value.place.file for value in download.values} == {"all.zip/one.csv", "all.zip/two.csv"}
    assert "all.zip/notes.csv: this is no download" in download.warnings[0]


def test_a_zip_past_the_limit_is_refused_unopened(monkeypatch):
    content = zipped(table=NEW_FLAT + "\n" * 2**21)
    monkeypatch.setattr(archives, "MOST_BYTES", 2**20)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    assert "unpacks to more than 1 MiB" in refusal(read(content))


def test_a_broken_off_zip_is_refused():
    assert "damaged archive" in refusal(read(zipped(table=NEW_FLAT)[:-40]))
