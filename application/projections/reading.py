"""Reading a page of a list: from the tables or, where they cannot serve, from the contracts themselves."""

import operator
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any, Generic, TypeVar

from attrs import frozen
from pendulum import Date

from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.ports.projections import Cells, Filter, Found, Query
from waermekonto.application.projections.following import catch_up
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
    "contains": operator.contains,
}


@frozen(kw_only=True)
class Paging:
    """The part of a request that says which page of a list it is for."""

    descending: bool = False
    offset: int = 0
    limit: int | None = 50
    """None for all rows, and 0 for the count and the sums alone."""
    on: Day | None = None


@frozen
class Page(Generic[T]):
    """Some rows of a list, with the count and the sums of the whole list."""

    rows: Sequence[T]
    count: int
    sums: Mapping[str, Decimal]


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
    query = Query(
        table=listing.table,
        filters=filters,
        order=list(dict.fromkeys([*order, *listing.key])),
        descending=paging.descending,
        offset=paging.offset,
        limit=paging.limit,
        sums=listing.sums,
    )
    if contract is not None:
        found = _work_out(context, listing, query, [context.store.require(Contract, contract).name], on)
    elif on == context.today() and catch_up(context, on):
        found = context.projections.select(query, listing.read)
    else:
        found = _work_out(context, listing, query, context.store.names(Contract), on)
    return Page(found.rows, found.count, dict(zip(listing.sums, map(amount_in, found.sums), strict=True)))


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
