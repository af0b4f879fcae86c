"""Whether an invoice's final document has been made."""

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.context import Context
from waermekonto.application.documents.archive import archived
from waermekonto.application.documents.formats import Format, file_name
from waermekonto.application.use_case import use_case


@frozen
class FindArchivedDocument:
    """A request to look for an invoice's document in the archive."""

    number: str
    format: Format = "pdf"


@use_case(FindArchivedDocument)
def is_archived(context: Context, request: FindArchivedDocument) -> bool:
    """Return whether an invoice's final document is archived, so that fetching it records nothing."""
    number = arguments.name(request.number, "number")
    # An unknown invoice is refused, rather than called unarchived.
    find_invoice(context.store, number, context.today())
    return bool(archived(context.store, [file_name(number, request.format)]))
