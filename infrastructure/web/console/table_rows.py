"""The rows of a table as HTML. A template takes several times as long over the hundreds of cells of a list."""

from collections.abc import Container, Iterable
from html import escape

from markupsafe import Markup

from waermekonto.infrastructure.web.console.reports import Cell, Link, printed


def table_rows(rows: Iterable[Iterable[Cell]], amounts: Container[int]) -> Markup:
    """Return the rows, with every text escaped. `amounts` are the positions of the columns that hold amounts."""
    parts = []
    for row in rows:
        parts.append("<tr>")
        for position, cell in enumerate(row):
            parts.append('<td class="n">' if position in amounts else "<td>")
            if isinstance(cell, Link):
                parts.append(f'<a href="{escape(cell.url)}">{escape(cell.text)}</a></td>')
            else:
                parts.append(f"{escape(printed(cell))}</td>")
        parts.append("</tr>")
    return Markup("".join(parts))
