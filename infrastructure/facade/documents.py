"""The API for documents and exports."""

from waermekonto.application.books.ledger import ledger, write_ledger
from waermekonto.application.documents import use_cases
from waermekonto.application.documents.delivery.use_cases import reprint, send
from waermekonto.application.documents.formats import Format
from waermekonto.application.documents.use_cases import checked_format, chosen_invoices
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session

__all__ = ["Documents", "Format", "checked_format", "chosen_invoices"]


class Documents(Session):
    """The methods that make documents and exports."""

    document = method(use_cases.document)
    write_documents = method(use_cases.write_documents)
    write_monthly_information = method(use_cases.write_monthly_information)
    send = method(send)
    reprint = method(reprint)
    price_sheet = method(use_cases.price_sheet)
    dispute_report = method(use_cases.dispute_report)
    ledger = method(ledger)
    write_ledger = method(write_ledger)
