"""The file that is sent for a letter, and the e-mail around it."""

from datetime import datetime

from attrs import frozen

from waermekonto.application.documents.archive import NewDocument, archived
from waermekonto.application.documents.delivery.due import DueLetter
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.formats import Format, file_name
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.monthly_information import monthly_letter
from waermekonto.application.documents.plan_letter import plan_letter
from waermekonto.application.documents.rendering import invoice_document, letter_pdf
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.mail import Mail
from waermekonto.application.ports.writers import Writers
from waermekonto.application.results import Document
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.payments import AdvancePlan

_FORMAT_NOTES = {
    "pdf": "",
    "zugferd": " Die PDF-Datei ist zugleich eine E-Rechnung (ZUGFeRD).",
    "xrechnung": " Die Datei ist eine E-Rechnung (XRechnung) und enthält auch eine lesbare Fassung als PDF.",
}


@frozen
class Enclosures:
    """Makes the files of the letters of one day."""

    writers: Writers
    document_context: DocumentContext
    ledgers: Ledgers

    def of(self, contract: Contract, letter: DueLetter, format: Format) -> Document | NewDocument:
        """Return a letter's file. A `NewDocument` is still to be archived."""
        about = letter.about
        customer = self.ledgers.customers[contract.name]
        name = file_name(letter.subject, format) if isinstance(about, Invoice) else letter.subject
        if kept := archived(self.document_context.store, [name]).get(name):
            return Document(name=name, content=kept, warnings=())
        missing = MissingFacts()
        match about:
            case Invoice():
                return invoice_document(self.writers, self.document_context, contract, customer, about, format)
            case AdvancePlan():
                ledger = self.ledgers.of(contract, expecting=True)
                made = plan_letter(contract, customer, about, ledger, self.document_context, missing)
            case Period():
                made = monthly_letter(contract, customer, about, self.document_context, missing)
            case _:
                raise StoreError(Message("documents.archive-damaged", file=name))
        document = Document(name=name, content=letter_pdf(self.writers, made, missing, draft=False), warnings=())
        return document if isinstance(about, Period) else NewDocument(document, contract, None)

    def mail(self, contract: str, title: str, document: Document, format: Format, to: str, now: datetime) -> Mail:
        """Return the e-mail that carries a file. Its text names no amount, so only the file asks for money."""
        text = self.document_context.text
        missing = MissingFacts()
        seller = self.document_context.seller(missing)
        missing.require_none()
        paragraphs = [
            text("greeting"),
            f"im Anhang finden Sie unser Schreiben „{title}“ zu Ihrem Fernwärmevertrag {contract}."
            + _FORMAT_NOTES[format],
            f"Bei Fragen erreichen Sie uns unter {seller.phone} oder {seller.email}.",
            f"{text('closing')}\n{seller.name}\n{seller.street}\n{seller.postcode} {seller.city}",
        ]
        return Mail(
            sender_name=seller.name,
            sender=seller.email,
            recipient=to,
            subject=f"{title}, Vertrag {contract}",
            text="\n\n".join(paragraphs),
            file=document.name,
            content=document.content,
            written_at=now,
        )
