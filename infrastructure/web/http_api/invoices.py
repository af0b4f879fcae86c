"""The operations on issued invoices."""

import re
from datetime import date
from typing import Annotated, Literal

from msgspec import Meta

from waermekonto.application.queries.lists import invoices_after
from waermekonto.application.results import Document, Explanation, Invoice, Replay
from waermekonto.domain.billing.numbers import counter_of
from waermekonto.infrastructure.web.http_api.facts import OfContract
from waermekonto.infrastructure.web.http_api.operations import Call, Input, OnDay, Routes
from waermekonto.infrastructure.web.http_api.paging import Page, Paged, cursor_of, key_in, page_of
from waermekonto.infrastructure.web.problems import ProblemError

routes = Routes()


class KnownOn(Input, kw_only=True):
    on: Annotated[date, Meta(description="The day whose knowledge counts; by default the invoice's.")] | None = None


class Wanted(Input, kw_only=True):
    format: Literal["pdf", "zugferd", "xrechnung"] = "pdf"
    draft: bool = False


@routes.get("/feed", listed="invoices")
def read_feed(call: Call, query: Paged) -> Page[Invoice]:
    """List all invoices in the order of their numbers. `next` is never null: ask with it again later."""
    counter = int(key_in("feed", query.cursor, re.compile("[0-9]{1,18}").fullmatch) or 0)
    invoices = invoices_after(call.service.store, counter, query.limit)
    return Page(invoices, cursor_of("feed", str(counter + len(invoices))))


@routes.get("/invoices", listed="invoices")
def list_invoices(call: Call, query: OfContract) -> Page[Invoice]:
    """List a contract's invoices in the order of their numbers."""
    invoices = call.konto.invoices(query.contract, on=query.on)
    return page_of("invoices", {f"{counter_of(str(each.number)):018}": each for each in invoices}, query)


@routes.get("/invoices/{number}")
def get_invoice(call: Call, number: str, query: OnDay) -> Invoice:
    """Show an invoice."""
    return call.konto.invoice(number, on=query.on)


@routes.get("/invoices/{number}/explanation")
def explain_invoice(call: Call, number: str, query: OnDay) -> Explanation:
    """Show each line as a tree, down to its sources."""
    return call.konto.explain(number, on=query.on)


@routes.get("/invoices/{number}/replay")
def replay_invoice(call: Call, number: str, query: KnownOn) -> Replay:
    """Settle an invoice again with what was known on a day."""
    return call.konto.replay(number, on=query.on)


@routes.get("/invoices/{number}/document")
def get_document(call: Call, number: str, query: Wanted) -> Document:
    """Fetch an invoice's document. The first fetch of a final one archives it, and needs the role clerk."""
    from waermekonto.infrastructure.writers.documents.writing import file_name

    if call.principal.role != "clerk" and not query.draft:
        name = file_name(str(call.konto.invoice(number).number), query.format)
        if not call.service.store.files([name]):
            raise ProblemError(
                403, "forbidden", "This document is not archived yet, and a reader may not archive it. Ask for a draft."
            )
    return call.konto.document(number, format=query.format, draft=query.draft)
