"""What the writer of the audit export is given."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, Protocol

from attrs import Factory, frozen

from waermekonto.application.results import ExportedFile
from waermekonto.domain.kernel.days import Period

Cell = str | int | Decimal | date | None
Row = tuple[Cell, ...]
ColumnType = Literal["text", "number", "euros", "day"]


@frozen(kw_only=True)
class Table:
    """A table's layout. Its file is named after it."""

    name: str
    description: str
    key: Mapping[str, ColumnType]
    columns: Mapping[str, ColumnType]
    links: Mapping[tuple[str, ...], "Table"] = Factory(dict)
    """The columns that hold another table's key, in the order of that key."""


@frozen(kw_only=True)
class Origin:
    """Who hands the data over, and for which days."""

    name: str
    location: str
    days: Period


@frozen
class Lines:
    """Some rows of a table, spelt as its file has them."""

    content: bytes
    count: int
    widths: tuple[int, ...]
    """For each column, its longest text or its most decimals."""


Spell = Callable[[Sequence[Row]], Lines]


class AuditArchive(Protocol):
    """A zip file that is being written. It holds no rows in memory."""

    @property
    def spell(self) -> Spell:
        """The function that prepares rows for `add_lines`. It can be sent to a worker process."""

    def add_lines(self, table: str, lines: Lines) -> None:
        """Add rows that are spelt already to the table with a name."""

    def add_rows(self, table: str, rows: Iterable[Row]) -> None:
        """Spell a few rows, and add them."""

    def add_file(self, name: str, content: bytes) -> ExportedFile:
        """Add a file as it is."""

    def finish_tables(self, origin: Origin) -> list[ExportedFile]:
        """Write the tables and their description."""
