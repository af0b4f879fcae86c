import csv
import io
from decimal import Decimal

import pytest

from support.downloads import FOOTER, assert_reads, read, refusal, workbook

GENESIS_SHEET = [
    ["Verbraucherpreisindex: Deutschland, Monate"],
    ["Jahr\nMonate", None, "Verbraucherpreisindex", "Veränderung zum Vormonat"],
    [None, None, "2020=100", "in (%)"],
    ["2024", "Januar", Decimal("102.1"), "."],
    [None, "Februar", "...", "..."],
    ["______________"],
    ["© Statistisches Bundesamt (Destatis), 2024 | Stand: 25.03.2024"],
]


def test_a_workbook_is_named_by_its_sheet():
    assert_reads(read(workbook(GENESIS_SHEET, "61111-0002")), {("61111", "2024-01"): "102.1"})


def test_a_workbook_saved_as_csv_is_named_by_its_file_or_the_user():
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=";").writerows(GENESIS_SHEET)
    assert_reads(read(buffer.getvalue(), "61111-0002_de.csv"), {("61111", "2024-01"): "102.1"})
    assert_reads(read(buffer.getvalue(), series="VPI"), {("VPI", "2024-01"): "102.1"})
    assert "Name it with `series`" in refusal(read(buffer.getvalue()))


CLASSIC = {
    "months across": (
        "61241-0004\nErzeugerpreisindex (2021=100)\n;;2024;;2025;;;\n;;Dezember;;Januar;;Februar;\n"
        "GP19-35;Energie;160,1;e;161,2;p;...;\nGP-X008;  Güter (ohne 10 %);115,0;r;-;;x;\n",
        {("GP19-35", "2024-12"): "160.1", ("GP19-35", "2025-01"): "161.2 p", ("GP-X008", "2024-12"): "115.0"},
    ),
    "nested heads": (
        "61111-0004\nIndex (2020=100)\n;;Verwendungszwecke;;\n;;CC13-04 Wohnung;;\n;;Insgesamt;CC13-045 Energie;\n"
        ";;;Insgesamt;CC13-0455 Fernwärme\n2024;Mai;110,0;140,0;170,0\n",
        {("CC13-04", "2024-05"): "110.0", ("CC13-045", "2024-05"): "140.0", ("CC13-0455", "2024-05"): "170.0"},
    ),
    "years down": (
        "61111-0001\n;Index;Veränderung zum Vorjahr\n;2020=100;in (%)\n2022;110,0;7,0\n2023;116,0;5,5\n",
        {("61111", "2022"): "110.0", ("61111", "2023"): "116.0"},
    ),
    "years across": (
        "61111-0005\nIndex (2020=100)\n;;2022;2023\nCC13-77;Wärme;125,0;160,0\n;Insgesamt;110,0;/\n",
        {("CC13-77", "2022"): "125.0", ("CC13-77", "2023"): "160.0", ("61111", "2022"): "110.0"},
    ),
    "quarters and measures": (
        "62221-0002\n;;;;Stundenverdienste;Monatsverdienste\n;;;;2020=100;2020=100\n"
        "WZ08-D;Energieversorgung;2023;4. Quartal;107,0;106,0\n;;2024;1. Quartal;109,0;...\n;;;2. Quartal;113,0;...\n",
        {
            ("WZ08-D/Stundenverdienste", "2023-Q4"): "107.0",
            ("WZ08-D/Monatsverdienste", "2023-Q4"): "106.0",
            ("WZ08-D/Stundenverdienste", "2024-Q1"): "109.0",
            ("WZ08-D/Stundenverdienste", "2024-Q2"): "113.0",
        },
    ),
    "headings between rows": (
        "62361-0016\nIndex (2022=100)\n;1st quarter;2nd quarter\nWZ08-D Energy;;\n2023;101.0;102.0\n"
        "WZ08-E Water;;\n2023;103.0;.\n",
        {("WZ08-D", "2023-Q1"): "101.0", ("WZ08-D", "2023-Q2"): "102.0", ("WZ08-E", "2023-Q1"): "103.0"},
    ),
    "headings with a code beside the name": (
        "62231-0001\nIndex (2020=100)\n;;Index\nWZ08-D;Energie;\n2024;Mai;111,0\nWZ08-E;Wasser;\n2024;Mai;112,0\n",
        {("WZ08-D", "2024-05"): "111.0", ("WZ08-E", "2024-05"): "112.0"},
    ),
    "prices by place": (
        "61241-0101\nErzeugerpreise für leichtes Heizöl (EUR/hl)\n;;;Januar\n"
        "2024;Tankwagen;Rheinschiene;90,15\n;;Hamburg;88,20\n",
        {("61241/Tankwagen/Rheinschiene", "2024-01"): "90.15", ("61241/02/Tankwagen", "2024-01"): "88.20"},
    ),
    "a state in the title": (
        "61111-0012\nBayern\nIndex (2020=100)\n;;2024\nCC13-77;Wärme;150,0\n",
        {("CC13-77/09", "2024"): "150.0"},
    ),
    "measures down": (
        "61111-0001\n;;2023\nVerbraucherpreisindex;2020=100;116,0\nVeränderung zum Vorjahr;in (%);5,5\n",
        {("61111", "2023"): "116.0"},
    ),
    "half-years": (
        "61243-0001\nPreise (2020=100)\n;1. Halbjahr;2. Halbjahr\n2023;120,0;118,0\n",
        {("61243", "2023-01..2023-06"): "120.0", ("61243", "2023-07..2023-12"): "118.0"},
    ),
}


@pytest.mark.parametrize("layout", CLASSIC)
def test_classic_tables(layout):
    text, expected = CLASSIC[layout]
    assert_reads(read(f"Tabelle: {text}{FOOTER}"), expected)


def test_a_measure_in_another_unit_has_no_base_year():
    text = "Tabelle: 62221-0001\nIndex (2020=100)\n;;Verdienst;Arbeitszeit\n;;2020=100;Std.\nWZ08-D;2024;110,0;38,0\n"
    assert {value.value: value.base_year for value in read(text + FOOTER).values} == {110: 2020, 38: None}
