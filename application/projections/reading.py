"""Reading a page of a list: from the tables or, where they cannot serve, from the contracts themselves."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, Generic, TypeVar

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ports.projections import Cells, Filter, Found, Query
from waermekonto.application.projections.following import Standing, catch_up, catch_up_briefly
from waermekonto.application.projections.listing import Listing, R, amount_in
from waermekonto.application.projections.projecting import project
from waermekonto.application.storage.store import Store, batches
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

T = TypeVar("T")

_MOST_ROWS = 2**31
_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "begins": lambda words, word: f" {word}" in f" {words}",
}


@frozen(kw_only=True)
class Paging:
    """The part of a request that says which page of a list it is for."""

    descending: bool = False
    offset: int = 0
    limit: int | None = 50
    """None for all rows, and 0 for the count and the sums alone."""
    on: Day | None = None
    may_lag: bool = False
    """Whether the rows may be read as they stand if catching up would take long."""


@frozen
class Page(Generic[T]):
    """Some rows of a list, with the count and the sums of the whole list."""

    rows: Sequence[T]
    count: int
    sums: Mapping[str, Decimal]
    lags: bool = False
    """Whether some changes are not in it yet."""


def read_page(
    context: Context,
    listing: Listing[R],
    paging: Paging,
    *,
    filters: Sequence[Filter] = (),
    order: Sequence[str] = (),
    contract: str | None = None,
) -> Page[R]:
    """Return a page of a list, or of one contract's part of it. The listing's key decides what `order` leaves open."""
    on = context.day(paging.on)
    for number in (paging.offset, paging.limit or 0):
        if type(number) is not int or not 0 <= number < _MOST_ROWS:
            raise UsageError(Message("listed.not-a-page"))
    query = query_of(listing, paging, filters, order)
    if contract is not None:
        names = [context.store.require(Contract, contract).name]
        return page_of(listing, _work_out(context, listing, query, names, on))
    standing = _standing(context, paging, on)
    if standing == "unusable":
        return page_of(listing, _work_out(context, listing, query, context.store.names(Contract), on))
    return evolve(page_of(listing, context.projections.select(query, listing.read)), lags=standing == "behind")


def query_of(listing: Listing[R], paging: Paging, filters: Sequence[Filter], order: Sequence[str]) -> Query:
    """Return the query for a page."""
    return Query(
        table=listing.table,
        filters=filters,
        order=list(dict.fromkeys([*order, *listing.key])),
        key=listing.key,
        descending=paging.descending,
        offset=paging.offset,
        limit=paging.limit,
        sums=listing.sums,
    )


def page_of(listing: Listing[Any], found: Found[T]) -> Page[T]:
    """Return what a query has found, with its sums in euros."""
    return Page(found.rows, found.count, dict(zip(listing.sums, map(amount_in, found.sums), strict=True)))


def cells_of(context: Context, listing: Listing[Any], contracts: Iterable[str]) -> Iterator[Cells]:
    """Yield some contracts' rows as they were last worked out."""
    for names in batches(sorted(set(contracts))):
        yield from context.projections.rows_of(listing.table, names)


def _standing(context: Context, paging: Paging, on: Date) -> Standing:
    if on != context.today():
        return "unusable"
    if paging.may_lag:
        return catch_up_briefly(context, on)
    return "current" if catch_up(context, on) else "unusable"


def _work_out(context: Context, listing: Listing[R], query: Query, names: Sequence[str], on: Date) -> Found[R]:
    """Answer a query from the contracts. Only the rows up to the end of the page are kept."""
    end = None if query.limit is None else query.offset + query.limit
    rows: list[R] = []
    count = 0
    sums = [0] * len(query.sums)

    def sort() -> None:
        rows.sort(key=lambda row: listing.cells(row, query.order), reverse=query.descending)

    task = partial(_passing, query=query, columns=listing.columns, on=on)
    for part in context.executor()(context.store, task, list(batches(names))):
        count += part.count
        sums = list(map(operator.add, sums, part.sums))
        rows += map(listing.read, part.rows)
        if end is not None:
            sort()
            del rows[end:]
    sort()
    return Found(rows[query.offset :], count, sums)


def _passing(store: Store, names: Sequence[str], *, query: Query, columns: Sequence[str], on: Date) -> Found[Cells]:
    filters = [(columns.index(each.column), each) for each in query.filters]
    rows = [
        row
        for contract in project(store, names, on)
        for row in contract.rows.get(query.table, ())
        if all(_passes(row[index], each) for index, each in filters)
    ]
    summed = map(columns.index, query.sums)
    return Found(rows, len(rows), [sum(int(row[index]) for row in rows) for index in summed])


def _passes(cell: object, wanted: Filter) -> bool:
    return cell in wanted.values if wanted.operator == "in" else _TESTS[wanted.operator](cell, wanted.values[0])
