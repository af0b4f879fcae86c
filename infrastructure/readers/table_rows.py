"""The rows below a table's header. They are gone through several times, and a long table's wait in a spool."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from waermekonto.application.storage.spool import Spooled
from waermekonto.infrastructure.readers.grids import GridRow
from waermekonto.infrastructure.spool import TemporarySpool

_ROWS_IN_A_BLOCK = 10_000


class TableRows:
    """Rows whose cells are not read yet. Those that are no entries can be left out."""

    def __init__(self, rows: Iterable[GridRow]) -> None:
        self._blocks = Spooled[list[GridRow]](TemporarySpool)
        self._count = 0
        self._left_out: set[int] = set()
        self.first: GridRow | None = None
        self.last: GridRow | None = None
        """Like `first`, of all rows, whether they are left out or not."""
        remaining = iter(rows)
        while block := list(islice(remaining, _ROWS_IN_A_BLOCK)):
            self._blocks.append(block)
            self._count += len(block)
            self.first = self.first or block[0]
            self.last = block[-1]

    def __len__(self) -> int:
        return self._count - len(self._left_out)

    def __iter__(self) -> Iterator[GridRow]:
        rows = chain.from_iterable(self._blocks)
        return (row for row in rows if row[0] not in self._left_out) if self._left_out else rows

    def leave_out(self, lines: Iterable[int]) -> None:
        """Pass over the rows of some lines from now on."""
        self._left_out.update(lines)
