"""Reading an audit export as an audit program does: by its own index.xml, with nothing known of its layout."""

import csv
import re
from collections import Counter
from datetime import date
from decimal import Decimal
from hashlib import sha256
from io import StringIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

TABLE = "URL Name Description Validity UTF8 DecimalSymbol DigitGroupingSymbol Range VariableLength"
COLUMNS = "ColumnDelimiter RecordDelimiter TextEncapsulator( VariablePrimaryKey)+( VariableColumn)*( ForeignKey)*"


def read_export(path):
    """Return the rows of each table and the note, having checked types, keys, links, counts and digests."""
    with ZipFile(path) as zipped:
        files = {name: zipped.read(name) for name in zipped.namelist()}
    note = files.pop("Begleitnotiz.txt").decode()
    tables, keys = {}, {}
    for table in fromstring(files["index.xml"]).iterfind("Media/Table"):
        name, url, layout = table.findtext("Name"), table.findtext("URL"), table.find("VariableLength")
        assert " ".join(child.tag for child in table) == TABLE
        assert re.fullmatch(COLUMNS, " ".join(child.tag for child in layout))
        rows = tables[name] = _rows(table, layout, files[url].decode())
        key = [column.findtext("Name") for column in layout.iterfind("VariablePrimaryKey")]
        keys[name] = {tuple(row[column] for column in key) for row in rows}
        assert len(keys[name]) == len(rows), name
        assert all(None not in values for values in keys[name]), name
        for link in layout.iterfind("ForeignKey"):
            named = {tuple(row[column.text] for column in link.iterfind("Name")) for row in rows}
            assert {values for values in named if None not in values} <= keys[link.findtext("References")], name
        assert f"  {url}  {len(rows)}\r\n" in note
    documents = {f"Belege/{row['Datei']}": row["SHA256"] for row in tables["Belege"]}
    for name, content in files.items():
        digest = sha256(content).hexdigest()
        assert f"{digest}  {name}" in note or documents[name] == digest
    return tables, note


def _rows(table, layout, text):
    columns = [column for column in layout if column.tag.startswith("Variable")]
    lines = text.removesuffix("\r\n").split(layout.findtext("RecordDelimiter"))
    assert lines == text.splitlines()
    marks = {"delimiter": layout.findtext("ColumnDelimiter"), "quotechar": layout.findtext("TextEncapsulator")}
    records = list(csv.reader(StringIO(text, newline=""), strict=True, **marks))
    assert len(records) == len(lines)
    assert records[0] == [column.findtext("Name") for column in columns]
    return [
        {c.findtext("Name"): _value(cell, c, table) for cell, c in zip(record, columns, strict=True)}
        for record in records[int(table.findtext("Range/From")) - 1 :]
    ]


def _value(cell, column, table):
    if not cell:
        return None
    if column.findtext("Date/Format") == "DD.MM.YYYY":
        return date(*map(int, reversed(cell.split("."))))
    if column.find("Numeric") is None:
        assert len(cell) <= int(column.findtext("MaxLength", "255"))
        assert cell.lstrip()[:1] not in ("=", "+", "-", "@")
        return cell
    number = Decimal(
        cell.replace(table.findtext("DigitGroupingSymbol"), "").replace(table.findtext("DecimalSymbol"), ".")
    )
    assert -number.as_tuple().exponent <= int(column.findtext("Numeric/Accuracy"))
    return number


def assert_adds_up(tables, first, last):
    """Check each invoice against its parts, and each contract's closing balance against its movements."""
    for invoice in tables["Rechnungen"]:
        own = {"Rechnung": invoice["Rechnung"]}
        assert total(tables["Positionen"], "Netto", **own) == invoice["Netto"]
        assert total(tables["Umsatzsteuer"], "Netto", "USt", **own) == invoice["Brutto"]
        assert total(tables["Abschlaege"], "Brutto", **own) == invoice["Brutto"] - invoice["Zahlbetrag"]
    assert all(row["Zahlung"] for row in tables["Abschlaege"])
    parts = ("Hauptforderung", "Kosten", "Zinsen")
    moved = Counter()
    for table, columns, sign in (
        ("Rechnungen", ["Brutto"], 1),
        ("Uebernahme", parts, 1),
        ("Zahlungen", ["Betrag"], -1),
    ):
        for row in tables[table]:
            if first <= row["Datum"].isoformat() <= last and row.get("Status", "gültig") == "gültig":
                moved[row["Vertrag"]] += sign * total([row], *columns)
    for contract in tables["Vertraege"]:
        name = contract["Vertrag"]
        posted = total(tables["Nebenposten"], *parts, Vertrag=name)
        assert contract["SaldoAnfang"] + moved[name] + posted == contract["SaldoEnde"], name


def total(rows, *columns, **where):
    return sum(row[column] for row in rows if where.items() <= row.items() for column in columns)


def cells(rows, *columns, **where):
    return [tuple(str(row[column]) for column in columns) for row in rows if where.items() <= row.items()]
