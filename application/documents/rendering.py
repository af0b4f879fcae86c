"""Turning a letter or an invoice into bytes: a final document if nothing is missing, or a draft."""

from attrs import evolve

from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.documents.archive import NewDocument
from waermekonto.application.documents.blocks import notice
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import Format, file_name
from waermekonto.application.documents.invoice_letter import invoice_content
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Letter
from waermekonto.application.ports.writers import Writers
from waermekonto.application.results import Document
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.erased import erased
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settlement.invoice import Invoice

_IN_DRAFTS = Wording("de", "console")
"""A draft is the same file whichever entry point asks for it."""


def letter_pdf(writers: Writers, letter: Letter, missing: MissingFacts, *, draft: bool) -> bytes:
    """Return a letter as PDF. A draft ends with the missing facts, and a final one is refused if there are any."""
    if not draft:
        missing.require_none()
        return writers.pdf(letter)
    lines = [_IN_DRAFTS(fact) for fact in missing]
    lacking = [notice("Für die endgültige Fassung fehlt", lines)] if lines else []
    return writers.pdf(evolve(letter, draft=True, blocks=[*letter.blocks, *lacking]))


def new_document(
    writers: Writers, document_context: DocumentContext, number: str, format: Format, *, draft: bool
) -> NewDocument:
    """Return an invoice's document, made afresh. It is not archived yet."""
    store = document_context.store
    contract, invoice = find_invoice(store, number, document_context.on)
    customer = store.load(Customer, contract.name)
    return invoice_document(writers, document_context, contract, customer, invoice, format, draft=draft)


def invoice_document(
    writers: Writers,
    document_context: DocumentContext,
    contract: Contract,
    customer: Customer,
    invoice: Invoice,
    format: Format,
    *,
    draft: bool = False,
) -> NewDocument:
    """Return the document of an invoice whose contract is at hand."""
    if contract.erased_on:
        raise RefusedError(erased(contract))
    number = str(invoice.number)
    content = invoice_content(contract, customer, invoice, document_context)
    if format == "pdf":
        rendered = letter_pdf(writers, content.letter, content.missing, draft=draft)
    else:
        MissingFacts([*content.missing, *writers.missing_for_einvoice(content.data, format)]).require_none()
        rendered = writers.einvoice(content.data, content.letter, format)
    document = Document(name=file_name(number, format, draft=draft), content=rendered, warnings=content.warnings)
    return NewDocument(document, contract, content.printed)
