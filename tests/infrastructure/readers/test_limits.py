"""Small files that would take much time or memory are read or refused at once."""

import io
import zipfile

import pytest

from support.tables import workbook
from waermekonto import InputError
from waermekonto.application import spellings
from waermekonto.application.ports.readers import Options, Upload
from waermekonto.infrastructure.readers.kinds import read_files

DAY = spellings.day("2026-06-01")
TABLE = [["contract", "date", "reading"], ["A", "2026-01-31", 11000]]


def parse(kind, content):
    return read_files(
        kind, [Upload("file", content if isinstance(content, bytes) else content.encode())], Options(DAY, DAY)
    )


def codes(parsed):
    return [fault.code for fault in parsed.faults]


def with_rows(xml, *, sheets, texts=None):
    """Return a workbook with the table, and further sheets that each hold some rows of XML."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(TABLE, *[[]] * sheets))) as book, zipfile.ZipFile(out, "w") as changed:
        for name in book.namelist():
            content = book.read(name).decode()
            if "worksheets/" in name and "sheet1" not in name and "sheet2" not in name:
                content = f"<worksheet><sheetData>{xml}</sheetData></worksheet>"
            if texts and name.endswith("sharedStrings.xml"):
                continue
            changed.writestr(name, content)
        if texts:
            changed.writestr("xl/sharedStrings.xml", texts)
    return out.getvalue()


def cell(place):
    return f'<row><c r="{place}"><v>1</v></c></row>'


def test_sheets_with_only_a_stray_cell_do_no_harm():
    parsed = parse("readings", with_rows(cell("W90000"), sheets=2))
    assert ([row.value for row in parsed.rows], parsed.faults) == ([11000], [])


@pytest.mark.parametrize(
    "xml",
    [
        cell("A1") + cell("C1048576"),
        cell("A1") + cell("W1048576").replace('"', "'"),
        cell("A1") + f'<row r="1048576">{"<c><v>1</v></c>" * 30}</row>',
    ],
    ids=["together", "other quotes", "cells without a place"],
)
def test_the_limit_of_cells_holds_for_a_whole_workbook(xml):
    assert codes(parse("readings", with_rows(xml, sheets=4))) == ["files.sheet-too-large"]


def test_a_long_text_counts_for_each_cell_that_has_it():
    xml = "".join(f'<row><c r="A{row}" t="s"><v>0</v></c></row>' for row in range(1, 3000))
    book = with_rows(xml, sheets=1, texts=f"<sst><si><t>{'x' * 100_000}</t></si></sst>")
    assert codes(parse("readings", book)) == ["files.workbook-too-large"]


@pytest.mark.parametrize("serial", ["1e308", "-1e308", "2958466", "nan", "-700000"])
def test_a_date_cell_beyond_the_calendar_is_a_fault(serial):
    out = io.BytesIO()
    original = workbook([TABLE[0], ["A", DAY, 1]])
    with zipfile.ZipFile(io.BytesIO(original)) as book, zipfile.ZipFile(out, "w") as changed:
        for name in book.namelist():
            changed.writestr(name, book.read(name).replace(b"<v>46174</v>", f"<v>{serial}</v>".encode()))
    parsed = parse("readings", out.getvalue())
    assert (parsed.rows, len(parsed.faults)) == ([], 1)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("a." * 100_000 + "a = 1", "toml.key-too-deep"),
        ("[" + '"a" . ' * 100_000 + "a]", "toml.key-too-deep"),
        ("[[a]]\n" * 20_001, "toml.too-many-entries"),
        ("a = 1e99999999999999999999", "spellings.number-out-of-range"),
        ("a = 0x" + "f" * 900_000, "spellings.number-out-of-range"),
        ("a = " + "9" * 900_000, "toml.invalid"),
    ],
    ids=["dotted key", "dotted table", "tables", "exponent", "hexadecimal", "digits"],
)
def test_toml_has_limits(text, code):
    assert codes(parse("tariff", text)) == [code]


def test_a_table_has_limits():
    assert codes(parse("readings", "contract;date;reading" + ";x" * 1000)) == ["tables.too-many-columns"]
    faults = codes(parse("readings", "contract;date;reading\n" + "".join(f"A;2026-01-31;x{n}\n" for n in range(1100))))
    assert (len(faults), faults[-1]) == (5 + 1 + 1, "tables.too-many-faults")


@pytest.mark.parametrize(("day", "code"), [("soon", "tables.bad-cell"), ("2026-01-31", "contracts.unknown-in-row")])
def test_a_fault_that_repeats_is_reported_once_with_a_count(desk, day, code):
    with pytest.raises(InputError) as refused:
        desk.table("readings", "contract;date;reading\n" + f"A;{day};1\n" * 50, on=DAY)
    first, count = refused.value.faults
    assert (first.line, first.code, count.values["count"], count.values["last"]) == (2, code, 50, 51)
