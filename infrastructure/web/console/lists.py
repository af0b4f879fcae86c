"""A list in the console, declared once: its columns, its filters and a function that reads a page of it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, TypedDict, TypeVar

from attrs import field, frozen

from waermekonto.application.projections.reading import Page as Rows
from waermekonto.application.shortcuts.remembered import remembered
from waermekonto.application.storage.lookups import words_of
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.infrastructure.web.console.actions import Subject
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.navigation import Area
from waermekonto.infrastructure.web.console.reports import Cell, Link, printed

R = TypeVar("R")


@frozen
class Column(Generic[R]):
    """A column. One without a heading holds links to forms, which neither readers nor workbooks get."""

    heading: str
    cell: Callable[[R], Cell]
    sort: str | None = field(default=None, kw_only=True)
    """The name under which the list sorts by it."""
    sum: str | None = field(default=None, kw_only=True)
    """The name of its sum, for a column of amounts."""
    is_shown: bool = field(default=True, kw_only=True)
    """False for one that only the workbook has room for."""


class Order(TypedDict):
    """The fields of a use case's request that choose a page."""

    sort: str
    descending: bool
    offset: int
    limit: int | None
    may_lag: bool


@frozen
class ListRequest(Subject):
    """The page of a list that is asked for. `asked["status"]` is a filter's value, or None."""

    columns: Sequence[Column[Any]]
    values: Mapping[str, Any]
    search: str
    order: Order

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def chosen(self, *names: str) -> list[str]:
        """Return the values of those filters that are set."""
        return [self[name] for name in names if self[name]]

    def page_of(self, rows: Sequence[R], only: Callable[[R], bool] | None = None) -> Rows[R]:
        """Search, sort, add up and page a list that is short enough to be held whole, or some of its rows.

        What that takes of each row is kept for as long as `rows` is the same.
        """
        question = ("held list", *(column.heading for column in self.columns))
        held = remembered(self.context.store, question, rows, lambda: _HeldList(self.columns, rows))
        places = held.in_order(self.order["sort"], descending=self.order["descending"])
        if only:
            places = [place for place in places if only(rows[place])]
        for word in words_of(self.search):
            texts = held.texts
            places = [place for place in places if word in texts[place]]
        sums = {name: euros(map(amounts.__getitem__, places)) for name, amounts in held.amounts.items()}
        return Rows([rows[place] for place in places[self.order["offset"] :][: self.order["limit"]]], len(places), sums)


class _HeldList(Generic[R]):
    """The orders, texts and amounts of some rows, each worked out when it is first needed."""

    def __init__(self, columns: Sequence[Column[R]], rows: Sequence[R]) -> None:
        self._columns = columns
        self._rows = rows
        self._orders: dict[tuple[str, bool], list[int]] = {}

    def in_order(self, sort: str, *, descending: bool) -> list[int]:
        if (sort, descending) not in self._orders:
            column = next(each for each in self._columns if each.sort == sort)
            keys = [_sort_key(column.cell(row)) for row in self._rows]
            self._orders[sort, descending] = sorted(range(len(keys)), key=keys.__getitem__, reverse=descending)
        return self._orders[sort, descending]

    @cached_property
    def texts(self) -> list[str]:
        shown = [each for each in self._columns if each.heading]
        return [" ".join(words_of(" ".join(printed(each.cell(row)) for each in shown))) for row in self._rows]

    @cached_property
    def amounts(self) -> dict[str, list[Decimal]]:
        return {
            each.sum: [cell if isinstance(cell, Decimal) else ZERO_EUROS for cell in map(each.cell, self._rows)]
            for each in self._columns
            if each.sum
        }


def _sort_key(cell: Cell) -> tuple[int, Any]:
    if isinstance(cell, Decimal):
        return 0, cell
    if isinstance(cell, date):
        return 1, cell
    return 2, words_of(printed(cell))


@frozen(kw_only=True)
class ListPage(Generic[R]):
    """A list that sorts, filters, pages and exports."""

    path: str
    area: Area
    title: str
    help: str
    columns: Sequence[Column[R]]
    read: Callable[[ListRequest], Rows[R]]
    filters: Sequence[Field] = ()
    """A choice that the address leaves open has its first value."""
    search: str | None = None
    """The label of the search field, if the list has one."""
    sort: str | None = None
    """By what it is sorted at first, if not by the first column that can be."""
    descending: bool = False
    """Whether it begins with the last."""
    links: Sequence[Link] = ()
    """To the forms that belong to it."""
    empty: str = "Hier steht nichts."
