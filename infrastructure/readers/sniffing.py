"""Cheap looks at a file, to tell how it is to be read."""

from collections import Counter
from collections.abc import Iterable
from itertools import islice

from waermekonto.infrastructure.readers import cells
from waermekonto.infrastructure.readers.cells import Cell, DecimalMark
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow

_GLIMPSE_BYTES = 64 * 1024
_TOP_ROWS = 40


def is_workbook(file: File) -> bool:
    return file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def glimpse(file: File) -> bytes:
    """Return both ends of a file, in which ASCII words can be found whatever the encoding."""
    return (file.content[:_GLIMPSE_BYTES] + file.content[_GLIMPSE_BYTES:][-_GLIMPSE_BYTES:]).replace(b"\0", b"")


def peeked(grid: Grid) -> tuple[list[GridRow], Grid]:
    """Return a grid's first rows, and the whole grid again. An unreadable row raises only when it is reached there."""
    top: list[GridRow] = []
    trouble = None
    try:
        top.extend(islice(grid.rows, _TOP_ROWS))
    except UnreadableError as error:
        trouble = error

    def again() -> Iterable[GridRow]:
        yield from top
        if trouble:
            raise trouble
        yield from grid.rows

    return top, Grid(iter(again()), grid.delimiter, grid.sheet)


def decimal_mark(numbers: Iterable[Cell], usual: DecimalMark | None) -> DecimalMark | None:
    """Let the numbers that can be read in only one way decide.

    If none does, the format's usual mark counts, unless the other sign appears.
    """
    written = [cells.bare_number(n) for n in numbers if isinstance(n, str) and ("," in n or "." in n)]
    fits = [(number, marks) for number in written if (marks := cells.marks_that_fit(number))]
    if votes := Counter(marks[0] for _, marks in fits if len(marks) == 1):
        return votes.most_common(1)[0][0]
    other = "." if usual == "comma" else ","
    return None if any(other in number for number, _ in fits) else usual
