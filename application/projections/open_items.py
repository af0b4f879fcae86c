"""The use case that lists the open items."""

from attrs import field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context
from waermekonto.application.projections.listing import where
from waermekonto.application.projections.reading import Paging, read_page
from waermekonto.application.projections.rows import ITEMS
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros

ORDERS = ("contract", "due_on", "principal")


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
        filters=[where("is_overdue", "=", True)] if request.overdue else [],
        order=[arguments.one_of(request.sort, ORDERS, "sort")],
        contract=arguments.optional_name(request.contract, "contract"),
    )
    return results.OpenItems(
        items=tuple(
            results.OpenItem(
                contract=row.contract,
                kind=row.kind,
                number=row.number,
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
