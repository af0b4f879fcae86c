"""The line items of invoices as a table, for a German spreadsheet."""

import csv
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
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


def lines_csv(invoices: Iterable[Invoice]) -> Iterator[bytes]:
    """Yield UTF-8 with a byte order mark, semicolons and decimal commas."""
    yield BOM_UTF8 + _csv([[column.heading for column in COLUMNS]])
    for invoice in invoices:
        yield _csv(map(_spelt, row) for row in _rows([invoice]))


def _csv(rows: Iterable[Iterable[str]]) -> bytes:
    out = StringIO()
    csv.writer(out, delimiter=";").writerows(rows)
    return out.getvalue().encode()


def lines_xlsx(invoices: Iterable[Invoice]) -> bytes:
    """Return a workbook with typed cells."""
    return workbook("Positionen", COLUMNS, _rows(invoices))


def _rows(invoices: Iterable[Invoice]) -> Iterator[tuple[Cell, ...]]:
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
