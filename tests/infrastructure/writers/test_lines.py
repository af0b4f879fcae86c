import csv
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO
from zipfile import ZipFile

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from support.addressed import AWKWARD, SHAPES, invoices_of, named
from waermekonto import RefusedError
from waermekonto.infrastructure.writers.exports.lines import lines_csv, lines_xlsx
from waermekonto.infrastructure.writers.exports.workbook import Column, workbook

TEXTS = [*AWKWARD, "\t=1+1", "00123", "{=1+1}", "https://example.org", "<r><t>Muster</t></r>"]


def from_csv(invoices):
    return list(csv.DictReader(StringIO(b"".join(lines_csv(invoices)).decode("utf-8-sig"), newline=""), delimiter=";"))


def from_xlsx(invoices):
    headings, *rows = openpyxl.load_workbook(BytesIO(lines_xlsx(invoices)))["Positionen"].iter_rows()
    return [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]


def test_the_csv_is_spelt_for_a_german_excel():
    assert b"".join(lines_csv(invoices_of("plain"))).decode().split("\r\n") == [
        "\ufeffRechnung;Art;Zu Rechnung;Datum;Vertrag;Name;Preiskennung;Position;Stufe;Von;Bis;Menge;Mengeneinheit;"
        "Preis;Preiseinheit;USt-Satz;Netto;Vorläufig",
        "WK-000001;Rechnung;;10.01.2026;C;;AP;AP;;01.01.2025;31.12.2025;1000;kWh;0,10;€/kWh;19;100,00;nein",
        "WK-000002;Stornorechnung;WK-000001;01.12.2026;C;;AP;AP;;01.01.2025;31.12.2025;-1000;kWh;0,10;€/kWh;19;"
        "-100,00;nein",
        "",
    ]


@pytest.mark.parametrize("shape", SHAPES)
def test_both_tables_hold_every_line(shape):
    invoices = invoices_of(shape)
    expected = [(invoice.number, line.net) for invoice in invoices for line in invoice.lines]
    assert [(row["Rechnung"], Decimal(row["Netto"].replace(",", "."))) for row in from_csv(invoices)] == expected
    assert [(row["Rechnung"].value, Decimal(str(row["Netto"].value))) for row in from_xlsx(invoices)] == expected


def test_cells_are_typed_and_the_workbook_has_no_clock_in_it():
    invoices = invoices_of("plain")
    row = from_xlsx(invoices)[1]
    assert (row["Bis"].value.date(), row["Menge"].value, row["Stufe"].value) == (date(2025, 12, 31), -1000, None)
    assert (row["Netto"].data_type, row["Netto"].number_format) == ("n", "#,##0.00")
    assert {entry.date_time[0] for entry in ZipFile(BytesIO(lines_xlsx(invoices))).infolist()} == {1980}
    assert openpyxl.load_workbook(BytesIO(lines_xlsx(invoices))).properties.modified.year == 1980
    assert lines_xlsx(invoices) == lines_xlsx(invoices)
    assert from_xlsx([]) == from_csv([]) == []


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_customers_text_stays_text(text):
    invoices = [named(invoices_of("plain")[0], text)]
    (row,), (cells,) = from_csv(invoices), from_xlsx(invoices)
    guarded = text in ("=1+1", "+49", "-Muster", "@SUM(A1)", "\t=1+1")
    for column in ("Vertrag", "Name", "Position"):
        assert row[column] == (f"'{text}" if guarded else text)
        assert (cells[column].value, cells[column].data_type) == (text, "s")
        assert (cells[column].quotePrefix, cells[column].hyperlink) == (True, None)


def test_excels_own_escapes_stay_text():
    content = lines_xlsx([named(invoices_of("plain")[0], "a_x0009_b")])
    assert CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_index(0).to_python()[1][4] == "a_x0009_b"


@pytest.mark.parametrize("number", ["0.10", "0.00000001", "-123456789012.123456789012", "9007199254740993"])
def test_a_number_is_written_with_all_its_digits(number):
    content = workbook("Zahlen", [Column("Zahl", 10)], [[Decimal(number)]], row_count=1)
    assert f"<v>{number}</v>" in ZipFile(BytesIO(content)).read("xl/worksheets/sheet1.xml").decode()


def test_more_rows_than_a_sheet_holds_are_refused():
    with pytest.raises(RefusedError) as refusal:
        workbook("Zahlen", [Column("Zahl", 10)], [], row_count=2**20)
    assert refusal.value.code == "exports.too-many-rows"


def test_rows_that_were_not_counted_beforehand_are_never_cut_off(monkeypatch):
    monkeypatch.setattr("waermekonto.infrastructure.writers.exports.workbook.MOST_ROWS", 2)
    assert workbook("Zahlen", [Column("Zahl", 10)], iter([["1"], ["2"]]))
    with pytest.raises(RefusedError, match="5"):
        workbook("Zahlen", [Column("Zahl", 10)], iter([["1"]] * 5))
