"""A kind of row: how it is kept in a table, and how a list of it is asked for."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter, call
from sys import intern
from typing import Any, Generic, TypeVar, get_args

from attrs import fields
from pendulum import Date

from waermekonto.application.ports.projections import Cell, Cells, Filter, Operator

R = TypeVar("R")
Value = str | int | Decimal | date | None

_REMEMBERED = 4096
"""Most rows of a long list repeat a few days, amounts and words. Sharing those keeps a million rows small."""


class Listing(Generic[R]):
    """A table whose columns are the fields of a row's class, in their order.

    `key` are the columns that tell its rows apart, and `sums` the amounts that a list adds up.
    """

    def __init__(self, table: str, row: type[R], *, key: Sequence[str], sums: Sequence[str]) -> None:
        declared = fields(row)  # type: ignore[arg-type]
        self.table = table
        self.row = row
        self.key = key
        self.sums = sums
        self.columns: list[str] = [each.name for each in declared]
        self._values = attrgetter(*self.columns)
        self._readers = [_reader(each.type) for each in declared]

    def cells(self, row: R, columns: Sequence[str] = ()) -> tuple[Cell, ...]:
        """Return a row, or some of its columns, as the table holds it."""
        values = [getattr(row, column) for column in columns] if columns else self._values(row)
        return tuple([value if type(value) is str else cell_of(value) for value in values])

    def read(self, cells: Cells) -> R:
        """Return the row that some cells hold."""
        return self.row(*map(call, self._readers, cells))


def where(column: str, operator: Operator, *values: Value) -> Filter:
    """Return a filter that compares a column with values of a row's own types."""
    return Filter(column, operator, tuple(map(cell_of, values)))


def cell_of(value: Value) -> Cell:
    """Return a value as a table holds it."""
    match value:
        case None:
            return ""
        case str():
            return value
        case Decimal():
            return int(value.scaleb(2))
        case date():
            return value.isoformat()
    return int(value)


@lru_cache(_REMEMBERED)
def amount_in(cents: int) -> Decimal:
    """Return the euros that a cell holds."""
    return Decimal(cents).scaleb(-2)


@lru_cache(_REMEMBERED)
def _day_in(cell: str) -> Date | None:
    return Date.fromisoformat(cell) if cell else None


@lru_cache(_REMEMBERED)
def _text_in(cell: str) -> str | None:
    return cell or None


def _reader(declared: Any) -> Callable[[Any], object]:
    kinds = get_args(declared) or (declared,)
    readers: dict[type, Callable[[Any], object]] = {Decimal: amount_in, Date: _day_in, bool: bool, int: int}
    if declared is str:
        return intern
    return readers.get(kinds[0], _text_in)
