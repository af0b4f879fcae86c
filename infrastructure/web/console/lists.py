"""A list in the console, declared once: its columns, its filters and a function that reads a page of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypedDict, TypeVar

from attrs import field, frozen

from waermekonto.application.projections.reading import Page as Rows
from waermekonto.application.storage.lookups import words_of
from waermekonto.domain.kernel.amounts import euros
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

    def page_of(self, rows: Iterable[R]) -> Rows[R]:
        """Search, sort, add up and page a list that is short enough to be held whole."""
        words = words_of(self.search)
        found = [row for row in rows if self._holds(row, words)]
        column = next(each for each in self.columns if each.sort == self.order["sort"])
        found.sort(key=lambda row: _sort_key(column.cell(row)), reverse=self.order["descending"])
        sums = {
            each.sum: euros(cell for cell in map(each.cell, found) if isinstance(cell, Decimal))
            for each in self.columns
            if each.sum
        }
        return Rows(found[self.order["offset"] :][: self.order["limit"]], len(found), sums)

    def _holds(self, row: object, words: Sequence[str]) -> bool:
        if not words:
            return True
        text = " ".join(words_of(" ".join(printed(each.cell(row)) for each in self.columns if each.heading)))
        return all(word in text for word in words)


def _sort_key(cell: Cell) -> tuple[int, Any]:
    if isinstance(cell, Decimal):
        return 0, cell
    if isinstance(cell, date):
        return 1, cell
    return 2, words_of(printed(cell))


@frozen(kw_only=True)
class ListPage(Generic[R]):
    """A list that sorts, filters, pages and exports. At first it is sorted by the first column that can be."""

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
    descending: bool = False
    """Whether it begins with the last."""
    links: Sequence[Link] = ()
    """To the forms that belong to it."""
    empty: str = "Hier steht nichts."
