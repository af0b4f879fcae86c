"""The port to the tables that follow the events, from which long lists are read."""

from collections.abc import Callable, Mapping, Sequence
from typing import Generic, Literal, Protocol, TypeVar

from attrs import frozen

T = TypeVar("T")

Cell = str | int
"""A text, a day in ISO form, an amount in cents, or a flag as 0 or 1. What is missing is an empty text."""
Cells = Sequence[Cell]
"""A row. Its first cell is its contract."""
Operator = Literal["=", "<", "<=", ">", ">=", "begins", "in"]


@frozen
class Filter:
    """What a column must hold. `in` takes several values.

    `begins` takes small letters and digits, with which one of the column's words must begin. The table of words has to
    hold each of those for the row's contract.
    """

    column: str
    operator: Operator
    values: tuple[Cell, ...]


@frozen(kw_only=True)
class Query:
    """A page of the rows that pass all filters. Texts sort by their code points."""

    table: str
    filters: Sequence[Filter]
    order: Sequence[str]
    key: Sequence[str]
    """The columns that tell the rows apart. `order` holds them too."""
    descending: bool
    offset: int
    limit: int | None
    sums: Sequence[str]


@frozen
class Found(Generic[T]):
    """A page of rows, with the count and the sums of all that passed the filters."""

    rows: Sequence[T]
    count: int
    sums: Sequence[int]


@frozen
class Tracking:
    """How far the tables have followed the events."""

    layout: int
    build: str
    """New each time that the tables are emptied, so that work begun before then is not taken for complete."""
    position: int


@frozen(kw_only=True)
class Projected:
    """All rows of one contract."""

    contract: str
    worked_out_on: str
    stale_on: str
    """The first day on which the rows may be wrong although nothing was recorded."""
    rows: Mapping[str, Sequence[Cells]]
    """By table."""


class NotWritableError(Exception):
    """The tables cannot be changed at present, as in a store that is read-only."""


class Projections(Protocol):
    """The tables. A method that changes them raises NotWritableError if it cannot."""

    def tracking(self) -> Tracking | None:
        """Return how far the tables are, or None if they were never begun."""

    def is_current(self, layout: int, day: str) -> bool:
        """Return whether the tables hold all events, as of a day."""

    def begin_anew(self, layout: int, instead_of: Tracking | None) -> Tracking:
        """Empty the tables, unless another process has done so since `instead_of` was read."""

    def changes(self, after: int) -> dict[str, int]:
        """Return the streams that have events after a position, each with the position of its last."""

    def positions(self, contracts: Sequence[str]) -> dict[str, int]:
        """Return the position up to which each contract's rows hold the events, if it has any."""

    def stale(self, day: str, most: int | None = None) -> list[str]:
        """Return the contracts whose rows do not hold for a day, or some of them."""

    def save(self, tracking: Tracking, position: int, contracts: Sequence[Projected]) -> None:
        """Replace the rows of some contracts, unless those are of a later position or another build."""

    def advance(self, tracking: Tracking, position: int) -> None:
        """Note that the rows of all contracts hold the events up to a position."""

    def select(self, query: Query, read: Callable[[Cells], T]) -> Found[T]:
        """Answer a query."""

    def rows_of(self, table: str, contracts: Sequence[str]) -> Sequence[Cells]:
        """Return the rows of a batch of contracts, in any order."""

    def count_by(self, table: str, columns: Sequence[str], only: Filter) -> dict[tuple[Cell, ...], int]:
        """Return how many of the rows that pass a filter have each combination of values in some columns."""

    def of_tasks(self) -> "Projections":
        """Return the tables of the tasks, which follow the events on their own."""
