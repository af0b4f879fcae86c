"""Tables as an xlsx workbook, with typed cells and no formula."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO
from itertools import islice
from tempfile import TemporaryDirectory

from attrs import frozen
from xlsxwriter import Workbook

from waermekonto.application.ports.bookkeeping import Sheet
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.writers.xml_writing import printable

Cell = str | Decimal | date | None

MOST_ROWS = 1_048_575

_CREATED = datetime(1980, 1, 1, tzinfo=UTC)
"""A fixed date, so that the same table gives the same bytes."""


@frozen
class Column:
    """A column's heading, its width in characters, and whether it shows euros and cents."""

    heading: str
    width: int
    money: bool = False


class _AllDigits(Decimal):
    """A decimal that is written in full. XlsxWriter formats a number itself, and would round it to 16 digits."""

    def __format__(self, *_: object) -> str:
        return super().__format__("f")


def workbook(title: str, columns: Sequence[Column], rows: Iterable[Sequence[Cell]], *, row_count: int = 0) -> bytes:
    """Return the file for a table. Rows pass through a temporary file, so memory holds only one at a time.

    With `row_count`, a table that is too long is refused before any of it is written.
    """
    return _file_of([(title, columns, rows)], row_count)


def workbook_of(sheets: Sequence[Sheet]) -> bytes:
    """Return the file for several tables. A heading that ends in € stands over amounts."""
    tables = [
        (sheet.title, [Column(each, max(len(each) + 2, 16), each.endswith("€")) for each in sheet.headings], sheet.rows)
        for sheet in sheets
    ]
    return _file_of(tables, max(len(sheet.rows) for sheet in sheets))


def _file_of(tables: Iterable[tuple[str, Sequence[Column], Iterable[Sequence[Cell]]]], row_count: int) -> bytes:
    _require_room(row_count)
    out = BytesIO()
    with (
        TemporaryDirectory(prefix="waermekonto-") as folder,
        Workbook(out, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as book,
    ):
        book.set_properties({"created": _CREATED})
        for title, columns, rows in tables:
            _add_sheet(book, title, columns, rows)
    return out.getvalue()


def _require_room(row_count: int) -> None:
    if row_count > MOST_ROWS:
        raise RefusedError(Message("exports.too-many-rows", most=MOST_ROWS, rows=row_count))


def _add_sheet(book: Workbook, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Cell]]) -> None:
    heading = book.add_format({"bold": True})
    # The prefix keeps `=1+1` a text even when someone edits the cell.
    text = book.add_format({"quote_prefix": True})
    day = book.add_format({"num_format": r"dd\.mm\.yyyy"})
    money = book.add_format({"num_format": "#,##0.00"})
    sheet = book.add_worksheet(title)
    sheet.freeze_panes(1, 0)
    for index, column in enumerate(columns):
        sheet.set_column(index, index, column.width)
        sheet.write_string(0, index, column.heading, heading)
    remaining = iter(rows)
    for number, row in enumerate(islice(remaining, MOST_ROWS), 1):
        for index, (column, value) in enumerate(zip(columns, row, strict=True)):
            # The plain `write` would guess, and make formulas and links of users' text.
            match value:
                case str():
                    sheet.write_string(number, index, printable(value), text)
                case Decimal():
                    sheet.write_number(number, index, _AllDigits(value), money if column.money else None)
                case date():
                    sheet.write_datetime(number, index, value, day)
    _require_room(MOST_ROWS + sum(1 for _ in remaining))
