"""The port through which the use cases read users' files."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Generic, Protocol, TypeVar

from attrs import Factory, define, field, frozen
from pendulum import Date

from waermekonto.application.arguments import FileName
from waermekonto.application.spellings import DecimalMark
from waermekonto.domain.indices.series import IndexRow
from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.domain.tariffs.clause import Clause

R = TypeVar("R")
Rows = Iterable[Mapping[str, object]] | Mapping[str, object]
"""A program's rows, or a single one. The keys are a table's headers."""
Take = Callable[[Any], None]
"""A function that is handed each row as soon as it is read."""

_MOST_LABEL_CHARACTERS = 100


def label_of(name: str) -> str:
    """Return what stands for an upload in faults and in the history: no folder, and only printable characters."""
    bare = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    printable = "".join(filter(str.isprintable, bare))
    return printable[-_MOST_LABEL_CHARACTERS:].strip(". ") or "upload"


@frozen
class Upload:
    """A file that arrives as bytes. It is accepted wherever the name of a file to read is."""

    name: str = field(converter=label_of)
    """A label. It never becomes a path."""
    content: bytes = field(repr=False)


Source = FileName | Upload
"""A file to read: on the disk, or uploaded."""


@frozen
class Options:
    """What a user can tell the readers."""

    on: Date
    today: Date
    decimal: DecimalMark | None = None
    series: str | None = None
    headers: Mapping[str, str] = Factory(dict)
    """The column that each foreign header means; an empty name leaves it out."""
    fill: Mapping[str, str] = Factory(dict)
    """Values for columns that the table lacks."""
    sizes: Mapping[str, str] = Factory(dict)
    """The sizes that the store's tariffs declare, each with its label. A contracts table may have a column for each."""

    @property
    def latest_day(self) -> Date:
        """The day after which nothing can have been read or paid."""
        return max(self.on, self.today)


@define
class Parsed(Generic[R]):
    """What a reader made of its files: the rows that it could read, and what is wrong with the others."""

    rows: list[R] = Factory(list)
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)
    headers: dict[str, dict[str, str]] = Factory(dict)
    """For each file that is a table, the header under which each of its columns stands."""
    german_headers: Mapping[str, str] = Factory(dict)
    """For each column of this kind of table, a German header that the reader accepts."""


@frozen
class PrintedRow:
    """One price as a supplier's price sheet prints it."""

    place: Place
    day: Date
    price: str
    tier: int | None
    figures: dict[str, Decimal]
    """`net`, `gross` or both."""


@frozen(kw_only=True)
class UnmatchedColumns:
    """Where a file's headers and the columns of its kind do not meet."""

    headers: list[str]
    """Those that mean no column."""
    columns: dict[str, str]
    """The German header of each column that the file lacks."""
    required: list[str]
    """Those of them that it must have."""


class Readers(Protocol):
    """Turns files and rows into the values that an import decides on."""

    def files(self, kind: str, files: Sequence[Source], options: Options, take: Take | None = None) -> Parsed[Any]:
        """Read files of one kind of import into the rows that its deciding function takes.

        With `take`, the rows of tables go there one by one, and not into the result.
        """

    def loaded(self, files: Sequence[Source]) -> list[Upload]:
        """Return the name and the bytes of each file. Raises InputError for those that cannot be read."""

    def rows(self, kind: str, source: str, rows: Rows, options: Options) -> Parsed[Any]:
        """Read a program's rows as if they were a table of that kind, called `source`."""

    def template(self, kind: str, options: Options) -> bytes:
        """Return an empty workbook for a kind of table."""

    def unmatched_columns(self, kind: str, file: Source, options: Options) -> UnmatchedColumns:
        """Compare a file's headers with the columns of a kind of table."""

    def clauses(self, files: Sequence[Source], on: Date) -> Parsed[Clause]:
        """Read tariff files, as known from a day."""

    def printed_prices(self, file: Source | None, on: Date, today: Date) -> Parsed[PrintedRow]:
        """Read a table of printed prices. Without a file there are none."""

    def published_series(
        self, first_years: Mapping[str, int], table_and_variable: tuple[str, str] | None, options: Options
    ) -> tuple[Parsed[IndexRow], Sequence[str]]:
        """Fetch series from GENESIS, each from its year. Return their rows, and why any could not be fetched."""
