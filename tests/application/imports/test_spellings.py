"""Each kind of table, in each spelling, records the same facts as its clean file."""

import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from support.office import faults
from support.tables import workbook

# The English header, the German one and the cell.
TABLES = {
    "contracts": [
        ("contract", "Vertrag", "Müller"),
        ("tariff", "Tarif", "T"),
        ("start", "Beginn", date(2025, 1, 2)),
        ("meter", "Zählernummer", "004712"),
        ("start_reading", "Anfangsstand", Decimal("1234.5")),
        ("street", "Straße", "Musterweg 1, Hof; Süd"),
        ("postcode", "PLZ", "01067"),
    ],
    "readings": [
        ("meter", "Zählernummer", "004711"),
        ("date", "Datum", date(2025, 1, 2)),
        ("reading", "Zählerstand", Decimal("1234.5")),
    ],
    "payments": [
        ("contract", "Vertrag", "Ä1"),
        ("date", "Datum", date(2025, 1, 2)),
        ("amount", "Betrag", Decimal("-1234.5")),
        ("kind", "Art", "advance"),
    ],
    "index": [
        ("series", "Reihe", "Wärme"),
        ("period", "Zeitraum", "2024-08"),
        ("value", "Wert", Decimal("1234.5")),
        ("published_on", "Veröffentlicht am", date(2025, 1, 2)),
    ],
}
GERMAN_NUMBERS = {"number": lambda value: f"{value:,}".translate(str.maketrans(",.", ".,"))}


def text(table, *, delimiter=",", encoding="utf-8", header=lambda en, de: en, number=str, day=str, around="{}"):
    def cell(value):
        written = number(value) if isinstance(value, Decimal) else day(value) if isinstance(value, date) else value
        return f'"{written}"' if delimiter in written else written

    rows = [[header(en, de) for en, de, _ in table], [cell(value) for _, _, value in table]]
    return around.format("\r\n".join(map(delimiter.join, rows))).encode(encoding)


def sheet(table, cell=lambda value: float(value) if isinstance(value, Decimal) else value):
    return workbook([["Export"], [], [de for _, de, _ in table], [], [cell(value) for _, _, value in table]])


def zipped(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table.csv", content)
    return stream.getvalue()


SPELLINGS = {
    **{
        encoding: lambda table, encoding=encoding: text(table, encoding=encoding, header=lambda en, de: de)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "semicolons": lambda table: text(table, delimiter=";"),
    "tabs": lambda table: text(table, delimiter="\t"),
    "decimal commas": lambda table: text(table, delimiter=";", **GERMAN_NUMBERS),
    "quoted decimal commas": lambda table: text(table, **GERMAN_NUMBERS),
    "German dates": lambda table: text(table, day=lambda value: f"{value:%d.%m.%Y}"),
    "short years": lambda table: text(table, day=lambda value: f"{value:%d.%m.%y}"),
    "Excel dates": lambda table: text(table, day=lambda _: "45659"),
    "time stamps in UTC": lambda table: text(table, day=lambda _: "2025-01-01T23:30:00Z"),
    "time stamps with an offset": lambda table: text(table, day=lambda _: "2025-01-02 18:00:00+01:00"),
    "capitals in another order": lambda table: text(table[::-1], header=lambda en, de: de.upper()),
    "a title and empty rows": lambda table: text(
        table, delimiter=";", around="Export vom 3.1.2025;;\r\n\r\n{}\r\n;;\r\n\r\n"
    ),
    "xlsx": sheet,
    "xlsx with everything as text": lambda table: sheet(table, str),
    "zip": lambda table: zipped(text(table)),
}


@pytest.fixture
def ready(desk):
    desk.tariff()
    desk.contract("Ä1", meter="004711")
    return desk


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("kind", TABLES)
def test_a_spelling_reads_as_the_clean_file(ready, kind, spelling):
    ready.table(kind, text(TABLES[kind]))
    result = ready.table(kind, SPELLINGS[spelling](TABLES[kind]))
    assert (result.recorded, result.unchanged, result.warnings) == (0, 1, ())


@pytest.mark.parametrize("kind", TABLES)
def test_a_truly_ambiguous_number_names_the_option_that_settles_it(ready, kind):
    content = text(TABLES[kind], delimiter=";", number=lambda _: "1.234")
    assert 'decimal="comma"' in faults(ready.table, kind, content)[0]
    ready.table(kind, content, decimal="comma")
    assert ready.table(kind, text(TABLES[kind], number=lambda _: "1234")).unchanged == 1


@pytest.mark.parametrize("kind", TABLES)
def test_foreign_headers_can_be_mapped(ready, kind):
    content = text(TABLES[kind], header=lambda en, de: f"kol_{de[::-1]}")
    assert "`headers`" in faults(ready.table, kind, content)[0]
    ready.table(kind, content, headers={f"kol_{de[::-1]}": en for en, de, _ in TABLES[kind]})
    assert ready.table(kind, text(TABLES[kind])).unchanged == 1


def test_a_spreadsheet_that_dropped_leading_zeros_still_means_the_same(ready):
    ready.table("contracts", text(TABLES["contracts"]))
    as_numbers = sheet(
        TABLES["contracts"], lambda value: float(value) if str(value).replace(".", "").isdigit() else value
    )
    assert ready.table("contracts", as_numbers).unchanged == 1


def test_a_unit_in_the_header_counts(ready):
    ready.table("readings", "Vertrag;Datum;Zählerstand (MWh)\nÄ1;31.12.2025;1,5")
    assert ready.bill(contract="Ä1").kwh == 1500


def test_what_is_too_large_is_refused_before_it_is_read(ready):
    huge = ready.folder / "huge.csv"
    with huge.open("wb") as file:
        file.truncate(257 * 1024**2)
    assert "larger than 256 MiB" in faults(ready.import_files, "readings", huge)[0]
    declared = bytearray(zipped(b"x"))
    size = declared.index(b"PK\x01\x02") + 24
    declared[size : size + 4] = (257 * 1024**2).to_bytes(4, "little")
    assert "unpacks to more than 256 MiB" in faults(ready.table, "readings", bytes(declared))[0]
    assert "another archive" in faults(ready.table, "readings", zipped(zipped(b"x")))[0]
    assert "span more than" in faults(ready.table, "readings", workbook([["date"]], stray="XFD1048576"))[0]
