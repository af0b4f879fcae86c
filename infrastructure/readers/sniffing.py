"""Cheap looks at a file, to tell how it is to be read."""

from collections.abc import Iterable
from itertools import islice

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.infrastructure.readers.files import File, UnreadableError
from waermekonto.infrastructure.readers.grids import Grid, GridRow

_GLIMPSE_BYTES = 64 * 1024
_TOP_ROWS = 40


def glimpse(file: File) -> bytes:
    """Return both ends of a file, in which ASCII words can be found whatever the encoding."""
    return (file.content[:_GLIMPSE_BYTES] + file.content[_GLIMPSE_BYTES:][-_GLIMPSE_BYTES:]).replace(b"\0", b"")


def peeked(grid: Grid) -> tuple[list[GridRow], Grid]:
    """Return a grid's first rows, and the whole grid again. An unreadable row raises only when it is reached there."""
    top: list[GridRow] = []
    unreadable = None
    try:
        top.extend(islice(grid.rows, _TOP_ROWS))
    except UnreadableError as error:
        unreadable = error

    def again() -> Iterable[GridRow]:
        yield from top
        if unreadable:
            raise unreadable
        yield from grid.rows

    return top, Grid(iter(again()), grid.delimiter, grid.sheet)


def decimal_mark(numbers: Iterable[Cell], usual: DecimalMark | None) -> DecimalMark | None:
    """Return the decimal mark that some cells show, or None if they leave it in doubt."""
    return spellings.deciding_mark(
        (spellings.bare_number(n) for n in numbers if isinstance(n, str) and ("," in n or "." in n)), usual
    )
