"""Small downloads in the publishers' layouts, and the ways in which people save them again."""

import csv
import io
import zipfile
from decimal import Decimal

from openpyxl import Workbook

from waermekonto.infrastructure.readers.downloads import read_download
from waermekonto.infrastructure.readers.files import File

FOOTER = (
    '__________\n"Eine Fußnote;\nüber zwei Zeilen."\n© Statistisches Bundesamt (Destatis), 2025\nStand: 01.03.2025\n'
)
MONTHS_DOWN = f"""Tabelle: 61111-0002
Verbraucherpreisindex: Deutschland, Monate;;;;
Deutschland;;;;;
;;Verbraucherpreisindex;;Veränderung zum Vormonat;
;;2020=100;2020=100;in (%);in (%)
2023;Dezember;101,5;e;0,1;e
2024;Januar;102,0;e;+0,5;e
;Februar;...;;...;
;März;103,4;p;-;
{FOOTER}"""
OLD_FLAT = """Statistik_Code;Statistik_Label;Zeit_Code;Zeit_Label;Zeit;1_Merkmal_Code;1_Merkmal_Label;\
1_Auspraegung_Code;1_Auspraegung_Label;PREIS1__Verbraucherpreisindex__2020=100;PREIS1__Verbraucherpreisindex__q;\
Verbraucherpreisindex__CH0004;Verbraucherpreisindex__CH0004__q
61111;VPI;JAHR;Jahr;2023;MONAT;Monate;MONAT12;Dezember;101,5;e;0,1;p
61111;VPI;JAHR;Jahr;2024;MONAT;Monate;MONAT01;Januar;102,0;e;0,5;p
61111;VPI;JAHR;Jahr;2024;MONAT;Monate;MONAT02;Februar;...;;...;
61111;VPI;JAHR;Jahr;2024;MONAT;Monate;MONAT03;März;103,4;p;-;
"""
ENGLISH = """GENESIS-Tabelle: 61111-0002
Consumer price index: Germany, months;;;;
;;Consumer price index;;Change on previous month;
;;2020=100;;in (%);
2023;December;101.5;e;+0.1;e
2024;January;102.0;e;+0.5;e
2024;March;103.4;p;-;
__________
"""
CPI = {("61111", "2023-12"): "101.5", ("61111", "2024-01"): "102.0", ("61111", "2024-03"): "103.4 p"}
GERMANY = "DINSG;Deutschland insgesamt;DG;Deutschland"
JANUARY = "MONAT;Monate;MONAT01;Januar"
BUNDESBANK = """"";BBSIS.D.A;BBSIS.D.A_FLAGS;BBSIS.D.B;BBSIS.D.B_FLAGS
"";Erste Reihe;;Zweite Reihe;
Dezimalstellen;3;;3;
Einheit;Prozent;;2015=100;
2025-05-30;2,125;;101,500;Vorläufiger Wert
2025-06-01;.;Kein Wert vorhanden;.;"Kein Wert vorhanden; Feiertag"
2025-06-02;-0,250;;102,000;
"";Eine Bemerkung;;;
"""


def flat(*rows, statistic="61111"):
    """Each row is a year, its groups, and `value;unit;code;label;flag`."""
    words = ("code", "label", "attribute_code", "attribute_label")
    groups = [f"{n}_variable_{word}" for n in range(1, len(rows[0]) - 1) for word in words]
    header = ["statistics_code;statistics_label;time_code;time_label;time", *groups]
    header.append("value;value_unit;value_variable_code;value_variable_label;value_q")
    return "\n".join([";".join(header), *(f"{statistic};Statistik;JAHR;Jahr;{';'.join(row)}" for row in rows), ""])


def index(value, flag="e", measure="PREIS1", base=2020):
    return f"{value};{base}=100;{measure};Index;{flag}"


NEW_FLAT = flat(
    ("2024", "MONAT;Monate;MONAT03;März", GERMANY, index("103,4", "p")),
    ("2024", JANUARY, GERMANY, "0,5;%;PREIS1;in;e"),
    ("2024", JANUARY, GERMANY, index("102,0")),
    ("2024", "MONAT;Monate;MONAT02;Februar", GERMANY, index("...", "")),
    ("2023", "MONAT;Monate;MONAT12;Dezember", GERMANY, index("101,5")),
)
TWO_CODES = flat(
    ("2024", JANUARY, "CC13B1;Sonderpositionen;CC13-77;Wärmepreisindex", index("150,1")),
    ("2024", JANUARY, "CC13B1;Sonderpositionen;CC13-78;Etwas anderes", index("99,0")),
)


def read(content, name="download.csv", **options):
    return read_download(File(name, content.encode() if isinstance(content, str) else content), **options)


def assert_reads(download, expected):
    assert download.faults == ()
    assert {(v.series, v.period): (v.value, v.provisional) for v in download.values} == {
        key: (Decimal(value.removesuffix(" p")), value.endswith(" p")) for key, value in expected.items()
    }


def refusal(download):
    assert download.values == ()
    return "\n".join(map(str, download.faults))


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.csv", content)
    return buffer.getvalue()


def workbook(rows, sheet="Tabelle1"):
    book, buffer = Workbook(), io.BytesIO()
    book.active.title = sheet
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


def cells_of(text):
    return list(csv.reader(io.StringIO(text), delimiter=";"))


def with_delimiter(text, delimiter):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(cells_of(text))
    return buffer.getvalue()


def typed(cell):
    try:
        return Decimal(cell.replace(",", "."))
    except ArithmeticError:
        return cell or None


SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "unicode text": lambda text: with_delimiter(text, "\t").encode("utf-16"),
    "commas": lambda text: with_delimiter(text, ","),
    "padded": lambda text: text.replace("e\n", "e;;;\n"),
    "ellipsis": lambda text: text.replace("...", "…"),
    "zip": lambda text: zipped(table=text),
    "xlsx": lambda text: workbook([[typed(cell) for cell in row] for row in cells_of(text)]),
}
