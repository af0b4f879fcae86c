"""The rows of a clerk's list that are no entries: a template's sample, its total, and the meters that were not read."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from attrs import evolve

from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.cells import cached_reader
from waermekonto.infrastructure.readers.grids import GridRow
from waermekonto.infrastructure.readers.sample_row import NOTE, is_untouched
from waermekonto.infrastructure.readers.tables import Column, Table, cell_at, folded

_TOTAL = re.compile(
    r"(?:(?:gesamt|end)?(?:summen?|ergebnis)|gesamt(?:betrag)?|insgesamt|(?:grand )?totals?|sum|σ|∑)(?:\W.*)?"
)
_UNREAD = {"", "na", "ka", "fehlt", "nichtabgelesen", "keineablesung", "keinzutritt", "keinzugang", "notread"}
"""Folded, so that a dash or a question mark counts as empty."""


def drop_sample(table: Table, layout: Mapping[int, Column]) -> Iterator[Message]:
    """Take a template's untouched sample row out of a table, and yield a warning."""
    if table.rows.first is None:
        return
    line, row = table.rows.first
    if NOTE in row and is_untouched(row, layout):
        table.rows.leave_out([line])
        yield Place(table.name, line).about(Message("tables.sample-row"))


def drop_total(table: Table, layout: Mapping[int, Column], mark: DecimalMark | None) -> Iterator[Message]:
    """Take a total row off a table's end, and yield a warning unless it is the sum of the rows above.

    A total row has nothing but numbers and a word such as Summe. Without the word, its numbers must be the sums.
    """
    if table.rows.last is None or len(table.rows) < 2:
        return
    line, row = table.rows.last
    is_labelled = any(map(_is_label, row))
    filled = {at: column for at, column in layout.items() if cell_at(row, at) != "" and not _is_label(row[at])}
    if not all(column.numeric for column in filled.values()) or not (filled or is_labelled):
        return
    differing = [column for at, column in filled.items() if not _is_sum(table.rows.last, table, at, column, mark)]
    if is_labelled or not differing:
        table.rows.leave_out([line])
    if differing and is_labelled:
        yield Place(table.name, line).about(Message("tables.total-differs", column=differing[0]))


def drop_unread(table: Table, layout: Mapping[int, Column]) -> Iterator[Message]:
    """Take the rows without a reading out of a table, and yield a warning that names their meters.

    A list without any reading is left as it is, and so is refused.
    """
    position = next((at for at, column in layout.items() if column.may_be_unread), None)
    if position is None:
        return
    naming = [at for at, column in layout.items() if column.name in ("contract", "meter")]
    unread: list[tuple[int, str]] = []
    for line, row in table.rows:
        is_unread = len(row) > 1 and _says_unread(cell_at(row, position))
        if is_unread and (name := " / ".join(str(row[at])[:50] for at in naming if cell_at(row, at) != "")):
            unread.append((line, name))
    if 0 < len(unread) < len(table.rows):
        table.rows.leave_out(line for line, _ in unread)
        names = dict.fromkeys(name for _, name in unread)
        yield Place(table.name, unread[0][0]).about(Message("tables.unread", count=len(unread), meters=list(names)))


def _says_unread(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and folded(cell) in _UNREAD


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(cell.casefold()) is not None


def _is_sum(last: GridRow, table: Table, position: int, column: Column, mark: DecimalMark | None) -> bool:
    read = cached_reader(evolve(column, read=Decimal), mark, from_program=False)
    last_line, totals = last
    cells = (cell_at(row, position) for line, row in table.rows if row != table.header[1] and line != last_line)
    try:
        return bool(read(totals[position]) == sum(read(cell) for cell in cells if not _says_unread(cell)))
    except ValueError:
        return False
