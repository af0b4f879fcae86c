"""Spelling the rows of the audit export's tables."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from waermekonto.application.ports.audit_archive import Cell, Lines, Row
from waermekonto.application.wording import german
from waermekonto.infrastructure.writers.exports.spelling import never_a_formula

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def spell(rows: Sequence[Row]) -> Lines:
    """Return some rows of one table as lines in UTF-8."""
    columns = [_column(cells) for cells in zip(*rows, strict=True)]
    lines = map(";".join, zip(*(fields for fields, _ in columns), strict=True))
    return Lines("\r\n".join([*lines, ""]).encode(), len(rows), tuple(width for _, width in columns))


def _column(cells: Sequence[Cell]) -> tuple[Sequence[str], int]:
    """Return a column's fields and its width. Texts and days repeat, so each is spelt once."""
    if Decimal in map(type, cells):
        # 1.5 and 1.50 are equal, but are spelt differently.
        fields, widths = zip(*map(_field, cells), strict=True)
        return fields, max(widths)
    spelt = {cell: _field(cell) for cell in set(cells)}
    return [spelt[cell][0] for cell in cells], max(width for _, width in spelt.values())


def _field(cell: Cell) -> tuple[str, int]:
    if cell is None:
        return "", 0
    if isinstance(cell, str):
        text = never_a_formula(_CONTROLS.sub(" ", cell))
        return '"' + text.replace('"', '""') + '"', len(text)
    if isinstance(cell, int):
        return f"{cell:d}", 0
    if isinstance(cell, date):
        return german.day(cell), 0
    figure = f"{cell:zf}"
    return figure.replace(".", ","), len(figure.partition(".")[2])
