"""Exporting the invoices of some days in one of the bookkeeping formats."""

from collections.abc import Iterable
from io import BytesIO
from typing import Literal, get_args

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.billing.invoices import invoices_issued
from waermekonto.application.books.invoice_batch import invoice_batch
from waermekonto.application.context import Context
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

LedgerFormat = Literal["datev", "csv", "xlsx", "bo4e"]


@frozen(kw_only=True)
class ExportLedger:
    """A request for the invoices that were issued on some days."""

    format: LedgerFormat = field(kw_only=False)
    first_day: Day
    last_day: Day
    part: int | None = None
    on: Day | None = None


@frozen(kw_only=True)
class WriteLedger(ExportLedger):
    """The same request, with the file to write."""

    out: FileName


@use_case(ExportLedger)
def ledger(context: Context, request: ExportLedger) -> bytes:
    """Export the invoices that were issued on some days."""
    # Joining the pieces would hold the file twice.
    content = BytesIO()
    content.writelines(_pieces(context, request))
    return content.getvalue()


@use_case(WriteLedger)
def write_ledger(context: Context, request: WriteLedger) -> str:
    """Write what `ledger` returns into a file, without holding all of it in memory. Return the file's SHA-256."""
    return context.writers.write_pieces(request.out, _pieces(context, request))


def _pieces(context: Context, request: ExportLedger) -> Iterable[bytes]:
    days = arguments.days(request.first_day, request.last_day)
    stamp = context.stamp(request.on)
    format: LedgerFormat = arguments.one_of(request.format, get_args(LedgerFormat), "format")
    if request.part is not None and format != "datev":
        raise UsageError(Message("exports.only-datev-has-parts"))
    if format == "datev":
        return [invoice_batch(context, days, stamp, request.part)]
    invoices = invoices_issued(context, days, stamp.on)
    match format:
        case "bo4e":
            missing = MissingFacts()
            seller = DocumentContext(context.store, stamp.on).seller(missing)
            return context.writers.bo4e(invoices, None if missing else seller)
        case "csv" | "xlsx":
            return context.writers.line_table(invoices, format)
