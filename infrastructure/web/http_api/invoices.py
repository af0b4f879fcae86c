"""The routes to issued invoices."""

import re

from litestar import Response

from waermekonto.application.billing.invoices import ListInvoices, ShowInvoice
from waermekonto.application.disputes.use_cases import ExplainInvoice, ReplayInvoice, explain, replay
from waermekonto.application.documents.use_cases import GetDocument, document
from waermekonto.application.queries.documents import FindArchivedDocument, is_archived
from waermekonto.application.queries.issued_invoices import IssuedInvoice, issued_invoice, issued_invoices
from waermekonto.application.queries.lists import ReadFeed, invoice_feed
from waermekonto.application.results import Explanation, Replay
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.http_api import pages
from waermekonto.infrastructure.web.http_api.answers import file_answer
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, get
from waermekonto.infrastructure.web.http_api.openapi import download_operation
from waermekonto.infrastructure.web.http_api.paging import Paging, cursor_of
from waermekonto.infrastructure.web.http_api.parameters import (
    HIDDEN,
    IN_PATH,
    REQUIRED,
    Exposed,
    from_url,
)
from waermekonto.infrastructure.web.shared.problems import ProblemError

_COUNTER = re.compile("[0-9]{1,18}")
_KNOWN_ON = Exposed(description="The day whose knowledge counts; by default the invoice's.")


@get("/feed")
def read_feed(call: Injected[Call], paging: Injected[Paging]) -> Response[pages.InvoicePage]:
    """List all invoices in the order of their numbers. `next` is never null: ask with it again later."""
    counter = int(paging.after("feed", _COUNTER.fullmatch) or 0)
    found = invoice_feed(call.context, ReadFeed(after=counter, limit=paging.limit))
    return call.answer(pages.InvoicePage(found, cursor_of("feed", str(counter + len(found)))))


@get("/invoices", dependencies=from_url(issued_invoices, contract=REQUIRED))
def list_invoices(
    call: Injected[Call], asked: Injected[ListInvoices], paging: Injected[Paging]
) -> Response[pages.InvoicePage]:
    """List a contract's invoices in the order of their numbers."""
    by_counter = {f"{counter_of(str(each.number)):018}": each for each in issued_invoices(call.context, asked)}
    return call.answer(pages.InvoicePage(*paging.cut("invoices", by_counter)))


@get("/invoices/{number:str}", dependencies=from_url(issued_invoice, number=IN_PATH))
def get_invoice(call: Injected[Call], asked: Injected[ShowInvoice]) -> Response[IssuedInvoice]:
    """Show an invoice."""
    return call.answer(issued_invoice(call.context, asked))


@get("/invoices/{number:str}/explanation", dependencies=from_url(explain, number=IN_PATH))
def explain_invoice(call: Injected[Call], asked: Injected[ExplainInvoice]) -> Response[Explanation]:
    """Show each line as a tree, down to its sources."""
    return call.answer(explain(call.context, asked))


@get("/invoices/{number:str}/replay", dependencies=from_url(replay, number=IN_PATH, on=_KNOWN_ON))
def replay_invoice(call: Injected[Call], asked: Injected[ReplayInvoice]) -> Response[Replay]:
    """Settle an invoice again with what was known on a day."""
    return call.answer(replay(call.context, asked))


@get(
    "/invoices/{number:str}/document",
    dependencies=from_url(document, number=IN_PATH, on=HIDDEN),
    operation_class=download_operation("application/pdf", "application/xml"),
)
def get_document(call: Injected[Call], asked: Injected[GetDocument]) -> Response[bytes]:
    """Fetch an invoice's document. The first fetch of a final one archives it, and needs the role clerk."""
    must_be_archived = not call.principal.may("clerk") and not asked.draft
    if must_be_archived and not is_archived(call.context, FindArchivedDocument(asked.number, asked.format)):
        raise ProblemError(403, "forbidden", Message("http.not-archived"))
    file = document(call.context, asked)
    return file_answer(file.name, file.content, file.warnings)


HANDLERS = [read_feed, list_invoices, get_invoice, explain_invoice, replay_invoice, get_document]
