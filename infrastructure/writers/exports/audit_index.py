"""The `index.xml` of the Beschreibungsstandard, from which an audit program imports the tables."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from waermekonto.application.ports.audit_archive import ColumnType, Origin, Table
from waermekonto.application.wording import german
from waermekonto.infrastructure.writers.xml_writing import document, leaf, node

DTD = "gdpdu-01-03-2019.dtd"
_DEFAULT_LENGTH = 255

Widths = Mapping[str, int]
"""By column: the length of its longest text, or the most decimals of its numbers."""


def file_name(table: Table) -> str:
    """Return the name of a table's file."""
    return f"{table.name}.csv"


def index_xml(origin: Origin, tables: Sequence[tuple[Table, Widths]], dtd: str) -> bytes:
    """Return the description of some tables. The standard fixes the order of all elements."""
    comment = f"Wärmeabrechnung {german.days(origin.days.start, origin.days.last)}"
    root = node(
        "DataSet",
        leaf("Version", "1.0"),
        node("DataSupplier", leaf("Name", origin.name), leaf("Location", origin.location), leaf("Comment", comment)),
        node("Media", leaf("Name", "1"), *(_table(table, widths, origin) for table, widths in tables)),
    )
    declaration, body = document(root, {}).split(b"\n", 1)
    # A parser would read a bare CR LF as LF.
    body = body.replace(b"<RecordDelimiter>\r\n", b"<RecordDelimiter>&#13;&#10;")
    return b"\n".join([declaration, f'<!DOCTYPE DataSet SYSTEM "{dtd}">'.encode(), body])


def _table(table: Table, widths: Widths, origin: Origin) -> Element:
    days = (leaf("From", german.day(origin.days.start)), leaf("To", german.day(origin.days.last)))
    return node(
        "Table",
        leaf("URL", file_name(table)),
        leaf("Name", table.name),
        leaf("Description", table.description),
        node("Validity/Range", *days),
        node("UTF8"),
        leaf("DecimalSymbol", ","),
        leaf("DigitGroupingSymbol", "."),
        leaf("Range/From", "2"),
        node(
            "VariableLength",
            leaf("ColumnDelimiter", ";"),
            leaf("RecordDelimiter", "\r\n"),
            leaf("TextEncapsulator", '"'),
            *(_column("VariablePrimaryKey", name, kind, widths[name]) for name, kind in table.key.items()),
            *(_column("VariableColumn", name, kind, widths[name]) for name, kind in table.columns.items()),
            *(
                node("ForeignKey", *(leaf("Name", name) for name in names), leaf("References", other.name))
                for names, other in table.links.items()
            ),
        ),
    )


def _column(tag: str, name: str, kind: ColumnType, width: int) -> Element:
    if kind == "text":
        length = leaf("MaxLength", str(width)) if width > _DEFAULT_LENGTH else None
        return node(tag, leaf("Name", name), node("AlphaNumeric"), length)
    if kind == "day":
        return node(tag, leaf("Name", name), leaf("Date/Format", "DD.MM.YYYY"))
    return node(tag, leaf("Name", name), leaf("Numeric/Accuracy", str(max(width, 2) if kind == "euros" else width)))
