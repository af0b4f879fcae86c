"""The use case that invoices one-off charges at once."""

from collections.abc import Sequence

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.running import begin, run_all
from waermekonto.application.context import Context
from waermekonto.application.results import RunResult
from waermekonto.application.use_case import use_case


@frozen(kw_only=True)
class InvoiceCharges:
    """The request to invoice the one-off charges of some contracts, or of all."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    release: bool = False
    on: Day | None = None
    dry_run: bool = False


@use_case(InvoiceCharges)
def invoice_charges(context: Context, request: InvoiceCharges) -> RunResult:
    """Invoice the charges that were recorded with `own_invoice`: one invoice for each contract and day."""
    names = arguments.names(request.contracts)
    order = Order(
        command="settle",
        act=context.invoice_stamp(request.on),
        one_off=True,
        release=bool(request.release),
        dry_run=bool(request.dry_run),
        named=names is not None,
    )
    return run_all(context.store, begin(context.store, order, names), context.executor())
