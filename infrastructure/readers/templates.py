"""An empty workbook for one kind of table."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO

from xlsxwriter import Workbook

from waermekonto.infrastructure.readers.sample_row import NOTE, sample_of
from waermekonto.infrastructure.readers.tables import Column

_LEAST_WIDTH = 14
_CREATED = datetime(1980, 1, 1, tzinfo=UTC)
"""A fixed date, so that the same columns give the same bytes."""


def template(title: str, columns: Sequence[Column]) -> bytes:
    """Return a workbook with the German headers, the required ones shaded, and a sample row."""
    out = BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        sheet = book.add_worksheet("".join(sign for sign in title if sign.isalnum() or sign in " -")[:31])
        sheet.freeze_panes(1, 0)
        optional = book.add_format({"bold": True})
        required = book.add_format({"bold": True, "bg_color": "#FFE699"})
        # In a column formatted as text, an id keeps its leading zeros and a month stays a month.
        text = book.add_format({"num_format": "@"})
        day = book.add_format({"num_format": r"dd\.mm\.yyyy"})
        for position, column in enumerate(columns):
            header = column.german_header or column.name
            sample = sample_of(column)
            shown_as = None if column.numeric else day if isinstance(sample, date) else text
            sheet.set_column(position, position, max(_LEAST_WIDTH, len(header) + 2, len(str(sample)) + 2), shown_as)
            sheet.write_string(0, position, header, required if column.required else optional)
            if isinstance(sample, date):
                sheet.write_datetime(1, position, sample, day)
            elif isinstance(sample, Decimal):
                sheet.write_number(1, position, sample)
            elif sample:
                sheet.write_string(1, position, sample, text)
        sheet.write_string(1, len(columns), NOTE, book.add_format({"italic": True, "font_color": "#C00000"}))
    return out.getvalue()
