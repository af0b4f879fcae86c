"""The line items of invoices as a table, for a German spreadsheet."""

import csv
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from io import StringIO

from waermekonto.application.results import Invoice
from waermekonto.application.wording import german
from waermekonto.domain.kernel.units import UNITS
from waermekonto.infrastructure.writers.exports.spelling import never_a_formula
from waermekonto.infrastructure.writers.exports.workbook import Cell, Column, workbook
from waermekonto.infrastructure.writers.xml_writing import printable

COLUMNS = (
    Column("Rechnung", 13),
    Column("Art", 20),
    Column("Zu Rechnung", 13),
    Column("Datum", 12),
    Column("Vertrag", 14),
    Column("Name", 30),
    Column("Preiskennung", 14),
    Column("Position", 32),
    Column("Stufe", 7),
    Column("Von", 12),
    Column("Bis", 12),
    Column("Menge", 12),
    Column("Mengeneinheit", 15),
    Column("Preis", 12),
    Column("Preiseinheit", 14),
    Column("USt-Satz", 10),
    Column("Netto", 14, money=True),
    Column("Vorläufig", 10),
)


def lines_csv(invoices: Sequence[Invoice]) -> bytes:
    """Return UTF-8 with a byte order mark, semicolons and decimal commas."""
    out = StringIO()
    table = csv.writer(out, delimiter=";")
    table.writerow(column.heading for column in COLUMNS)
    table.writerows(map(_spelt, row) for row in _rows(invoices))
    return out.getvalue().encode("utf-8-sig")


def lines_xlsx(invoices: Sequence[Invoice]) -> bytes:
    """Return a workbook with typed cells."""
    return workbook("Positionen", COLUMNS, _rows(invoices), row_count=sum(len(each.lines) for each in invoices))


def _rows(invoices: Sequence[Invoice]) -> Iterator[tuple[Cell, ...]]:
    for invoice in invoices:
        for line in invoice.lines:
            yield (
                invoice.number,
                german.KINDS[invoice.kind],
                invoice.corrects,
                invoice.issued_on,
                invoice.contract,
                invoice.addressee.name if invoice.addressee else None,
                line.price,
                line.name,
                None if line.tier is None else Decimal(line.tier),
                line.first_day,
                line.last_day,
                line.quantity,
                line.per or UNITS[line.unit].counts,
                line.unit_price,
                german.price_unit(line),
                line.vat_rate,
                line.net,
                "ja" if invoice.provisional else "nein",
            )


def _spelt(value: Cell) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}".replace(".", ",")
    if isinstance(value, date):
        return german.day(value)
    return never_a_formula(printable(value or ""))
