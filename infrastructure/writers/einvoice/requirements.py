"""The facts without which there is no valid e-invoice."""

import re
from collections.abc import Iterator
from typing import Literal, get_args

from stdnum import iban

from waermekonto.application.documents.parties import AddressedInvoice, Seller
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.writers.xml_writing import printable

Profile = Literal["zugferd", "xrechnung"]

_EMAIL = re.compile(r"[^@\s]+@([^@.\s]+\.)+[^@.\s]+")
_SUPPLIER = "in the supplier's data"


def missing_for(data: AddressedInvoice, profile: Profile) -> list[str]:
    """Return each fact that this profile needs and the invoice lacks, with its remedy."""
    if profile not in get_args(Profile):
        raise UsageError(f"There is no e-invoice profile {profile!r}. Choose zugferd or xrechnung.")
    missing = [*_of_invoice(data), *_of_seller(data.seller), *_of_buyer(data)]
    return [*missing, *_for_xrechnung(data)] if profile == "xrechnung" else missing


def _of_invoice(data: AddressedInvoice) -> Iterator[str]:
    invoice = data.invoice
    if invoice.number is None:
        yield "A draft has no invoice number. Issue the invoice first."
    if invoice.kind != "bill" and not (invoice.corrects and data.corrects_issued_on):
        yield f"The {invoice.kind} lacks the number or date of its bill. Give both."
    if not invoice.vat:
        yield "The invoice has no line and no VAT rate, and an e-invoice needs one of each. Send it as a PDF."


def _of_seller(seller: Seller) -> Iterator[str]:
    for field in ("name", "street", "postcode", "city"):
        if _blank(getattr(seller, field)):
            yield f"The supplier has no {field}. Give `{field}` {_SUPPLIER}."
    if not re.fullmatch(r"DE\d{9}", seller.vat_id.replace(" ", "")):
        yield f"The supplier's VAT id {seller.vat_id!r} is not DE and nine digits. Correct `vat_id` {_SUPPLIER}."
    if not iban.is_valid(seller.iban, check_country=False):
        yield f"The supplier's IBAN {seller.iban!r} is not valid. Correct `iban` {_SUPPLIER}."


def _of_buyer(data: AddressedInvoice) -> Iterator[str]:
    contract, mandate = data.invoice.contract, data.buyer.mandate
    for field in ("name", "street", "postcode", "city"):
        if _blank(getattr(data.buyer, field)):
            yield f"Contract {contract} has no {field}. Import it with the column `{field}`."
    if mandate and _blank(data.seller.creditor_id):
        yield f"Contract {contract} pays by direct debit, which needs a creditor id. Give `creditor_id` {_SUPPLIER}."
    if mandate and (_blank(mandate.id) or not iban.is_valid(mandate.iban, check_country=False)):
        yield f"The mandate of contract {contract} lacks its id or a valid IBAN. Import the mandate anew."


def _for_xrechnung(data: AddressedInvoice) -> Iterator[str]:
    seller, buyer, contract = data.seller, data.buyer, data.invoice.contract
    if _blank(buyer.reference):
        yield (
            f"XRechnung needs the buyer's reference (Leitweg-ID) for contract {contract}. "
            "Import the contract with the column `buyer_reference`."
        )
    if not _EMAIL.fullmatch(buyer.email or ""):
        yield f"XRechnung needs a valid e-mail address for contract {contract}. Import it with the column `email`."
    if _blank(seller.contact):
        yield f"XRechnung needs the supplier's contact person or department. Give `contact` {_SUPPLIER}."
    if len(re.findall("[0-9]", seller.phone)) < 3:
        yield f"XRechnung needs the supplier's telephone number. Give `phone` {_SUPPLIER}."
    if not _EMAIL.fullmatch(seller.email):
        yield f"XRechnung needs a valid e-mail address of the supplier. Give `email` {_SUPPLIER}."


def _blank(text: str | None) -> bool:
    return not printable(text or "").strip()
