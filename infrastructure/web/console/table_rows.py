"""The rows of a table as HTML. A template takes several times as long over the hundreds of cells of a list."""

from collections.abc import Container, Iterable
from datetime import date
from decimal import Decimal
from html import escape

from markupsafe import Markup

from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.reports import Cell, Link, printed


def table_rows(rows: Iterable[Iterable[Cell]], amounts: Container[int]) -> Markup:
    """Return the rows, with every text escaped. `amounts` are the positions of the columns that hold amounts."""
    parts = []
    for row in rows:
        parts.append("<tr>")
        for position, cell in enumerate(row):
            parts += ('<td class="n">' if position in amounts else "<td>", _html(cell), "</td>")
        parts.append("</tr>")
    return Markup("".join(parts))


def _html(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return german.euros(cell)
    if isinstance(cell, date):
        return german.day(cell)
    if isinstance(cell, Link):
        return f'<a href="{escape(cell.url)}">{escape(cell.text)}</a>'
    return escape(cell if type(cell) is str else printed(cell))
