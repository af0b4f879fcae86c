"""Tables as clerks save them give the same result as a clean file, or a message."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from support.office import faults
from support.tables import workbook

CLEAN = "series,period,value,published_on\nWärme,2024-08,1234.5,2024-12-31\n"
GERMAN = "Reihe;Zeitraum;Wert;Veröffentlicht am\r\nWärme;08.2024;1.234,5;31.12.2024\r\n"


SHEET = [
    ["Stand Dezember"],
    [],
    ["Wert", "Reihe", "period", "published_on"],
    [1234.5, "Wärme", "2024-08", date(2024, 12, 31)],
]


@pytest.mark.parametrize(
    "content",
    [
        *(GERMAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        GERMAN.replace(";", "\t"),
        GERMAN.replace("2024\r", "24\r"),
        GERMAN.replace("1.234", "1 234"),
        "sep=;\n" + GERMAN,
        "Indexwerte, Stand 2024\n\n" + GERMAN + ";;;\n\n",
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("1234.5", '"1234,5"'),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("2024-12-31", "45657"),
        CLEAN.replace("series", "SERIES"),
        pytest.param(workbook([["Hinweise"]], SHEET), id="xlsx"),
    ],
)
def test_each_spelling_reads_as_the_clean_file(desk, content):
    assert desk.table("index", content).warnings == ()
    (value,) = desk.index("Wärme")
    assert (value.period, value.value, value.published_on) == ("2024-08", Decimal("1234.5"), date(2024, 12, 31))


@pytest.mark.parametrize(
    ("delimiter", "cells", "option", "expected"),
    [
        (";", ["61,9"], None, ["61.9"]),
        (";", ["1,234"], None, ["1.234"]),
        (",", ["1.234"], None, ["1.234"]),
        (";", ["1.234", "0,5"], None, ["1234", "0.5"]),
        (";", ["1.234", "0.5"], None, ["1.234", "0.5"]),
        (";", ["1.234", "1.234.567"], None, ["1234", "1234567"]),
        (";", ["1.234"], "comma", ["1234"]),
        (";", ["1.234"], "point", ["1.234"]),
    ],
)
def test_one_decimal_convention_holds_for_the_file(desk, delimiter, cells, option, expected):
    rows = [["series", "period", "value"], *(["S", str(2020 + n), cell] for n, cell in enumerate(cells))]
    desk.table("index", "\n".join(map(delimiter.join, rows)), decimal=option)
    assert [str(value.value) for value in desk.index("S")] == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("series;period;value\nS;2024;1.234", "line 2: value: '1.234' may mean 1.234 or 1234"),
        ("series\tperiod\tvalue\nS\t2024\t1,234", 'decimal="comma"'),
        ("series;period;value\nS;2023;1,5\nS;2024;1.5", "line 3: value: '1.5' has a decimal point"),
        ("series,period,value\nS,2024,61,9", "the row has 4 cells"),
        ("series,period,value,\nS,2024,61,9", "under no header"),
        ("series,period,value\nS,2024,1e5", "not a number"),
        ("series,period,value\nS,2024,NaN", "not a number"),
        ("series,period,value\nS,2024,", "value: the cell is empty"),
        ("series,period,value\nS,2024-13,1", "not a period"),
        ("series,period,value\nS,2024-08..2024-01,1", "ends before it begins"),
        ("series,period,value,published_on\nS,2024,1,01/02/2024", "can mean several days"),
        ("series,period,valeu\nS,2024,1", "line 1: the column value is missing. Is it 'valeu'?"),
        ("series,period,value,Wert\nS,2024,1,2", "two columns mean value"),
        ("series,period,value,publishd_on\nS,2024,1,2025-01-01", "Did you mean 'published_on'?"),
        ('series,period,value\n"S,2024,1\nS,2025,2', "line 2: the row cannot be read"),
        ("series,period,value\nKöln,2024,1\n".encode() + b"\xe4,2024,1", "line 3: the file is UTF-8, but"),
        ("S,2024,1", "no header was found"),
        ("", "no header was found"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a text file"),
        (b"PK\x03\x04 broken", "damaged archive or workbook"),
        pytest.param(workbook(SHEET, SHEET), "each hold such a table", id="two sheets"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused(desk, content, words):
    (fault,) = faults(desk.table, "index", content)
    assert words in fault


def test_an_unknown_column_is_pointed_out(desk):
    (warning,) = desk.table("index", "series,period,value,Bemerkung\nS,2024,1,x").warnings
    assert "'Bemerkung' is unknown and was not read" in warning


def test_a_workbooks_date_has_no_time_and_its_meter_number_keeps_its_zeros(desk):
    desk.tariff()
    desk.contract(meter="007")
    midnight = datetime.combine(date(2025, 12, 31), datetime.min.time())
    desk.table("readings", workbook([["Zählernummer", "Datum", "Zählerstand"], ["007", midnight, 0.1 + 0.2]]))
    closing = desk.bill().meters[0].closing
    assert (closing.value, closing.origin) == (Decimal("0.3"), "read")
