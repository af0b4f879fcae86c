"""The use cases that list the open items."""

from attrs import field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.projections.following import catch_up_briefly
from waermekonto.application.projections.listing import where
from waermekonto.application.projections.lists import customers_of
from waermekonto.application.projections.reading import Page, Paging, read_page
from waermekonto.application.projections.rows import ITEMS, ItemRow
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros

ORDERS = ("contract", "due_on", "principal")
_ARISEN = where("is_ahead", "=", False)
_SCOPES = {"arisen": [_ARISEN], "overdue": [_ARISEN, where("is_overdue", "=", True)], "all": []}


@frozen
class ListOpenItems:
    """The request for the open items of one contract, or of all."""

    contract: str | None = None
    overdue: bool = field(default=False, kw_only=True)
    """Only those whose due day has passed."""
    sort: str = field(default="contract", kw_only=True)
    descending: bool = field(default=False, kw_only=True)
    offset: int = field(default=0, kw_only=True)
    limit: int | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ListOpenItems)
def open_items(context: Context, request: ListOpenItems) -> results.OpenItems:
    """Return what is open of each invoice and planned advance, and each credit as a negative item."""
    page = read_page(
        context,
        ITEMS,
        Paging(descending=request.descending, offset=request.offset, limit=request.limit, on=request.on),
        filters=_SCOPES["overdue" if request.overdue else "all"],
        order=[arguments.one_of(request.sort, ORDERS, "sort")],
        contract=arguments.optional_name(request.contract, "contract"),
    )
    return results.OpenItems(
        items=tuple(
            results.OpenItem(
                contract=row.contract,
                kind=row.kind,
                number=None if row.kind == "advance" else row.number,
                due_on=row.due_on,
                principal=row.principal,
                costs=row.costs,
                interest=row.interest,
                overdue=row.is_overdue,
            )
            for row in page.rows
        ),
        count=page.count,
        principal=page.sums["principal"],
        costs=page.sums["costs"],
        interest=page.sums["interest"],
        total=euros(page.sums.values()),
    )


@frozen(kw_only=True)
class PageOfItems(Paging):
    """The request for a page of the open items. Those that have `arisen` are all but the advances that lie ahead."""

    scope: str = "arisen"
    sort: str = "due_on"
    contract: str | None = None


@frozen
class NamedItem:
    """An open item with its customer's name."""

    item: ItemRow
    customer: str | None


@use_case(PageOfItems)
def page_of_items(context: Context, request: PageOfItems) -> Page[NamedItem]:
    """Return a page of today's open items, and the sums of their parts and of all."""
    page = read_page(
        context,
        ITEMS,
        request,
        filters=_SCOPES[arguments.one_of(request.scope, list(_SCOPES), "scope")],
        order=[arguments.one_of(request.sort, ORDERS, "sort")],
        contract=arguments.optional_name(request.contract, "contract"),
    )
    if request.contract is not None:
        # One contract's items are worked out without the tables, from which its customer's name comes.
        catch_up_briefly(context, context.today())
    customers = customers_of(context, (row.contract for row in page.rows))
    rows = [NamedItem(row, customers.get(row.contract)) for row in page.rows]
    return Page(rows, page.count, {**page.sums, "total": euros(page.sums.values())}, page.lags)
