"""The facts without which there is no valid e-invoice."""

import re
from collections.abc import Iterator
from typing import get_args

from stdnum import iban

from waermekonto.application.ports.parties import AddressedInvoice, Seller
from waermekonto.application.ports.writers import Profile
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message, Worded, column, say
from waermekonto.infrastructure.writers.xml_writing import printable

_EMAIL = re.compile(r"[^@\s]+@([^@.\s]+\.)+[^@.\s]+")
_ADDRESS = ("name", "street", "postcode", "city")


def missing_for(data: AddressedInvoice, profile: Profile) -> list[Worded]:
    """Return each fact that this profile needs and the invoice lacks, with its remedy."""
    if profile not in get_args(Profile):
        raise UsageError(Message("einvoice.unknown-profile", profile=profile))
    missing = [*_of_invoice(data), *_of_seller(data.seller), *_of_buyer(data)]
    return [*missing, *_for_xrechnung(data)] if profile == "xrechnung" else missing


def _of_invoice(data: AddressedInvoice) -> Iterator[Worded]:
    invoice = data.invoice
    if invoice.number is None:
        yield say("einvoice.draft")
    if invoice.kind != "bill" and not (invoice.corrects and data.corrects_issued_on):
        yield say(
            "einvoice.correction-without-bill" if invoice.kind == "correction" else "einvoice.cancellation-without-bill"
        )
    if not invoice.vat:
        yield say("einvoice.no-lines")


def _of_seller(seller: Seller) -> Iterator[Worded]:
    vat_id = seller.vat_id or ""
    for field in _ADDRESS:
        if _blank(getattr(seller, field)):
            yield say("einvoice.supplier-incomplete", key=field)
    if (seller.vat_id or not seller.tax_number) and not re.fullmatch(r"DE\d{9}", vat_id.replace(" ", "")):
        yield say("einvoice.invalid-vat-id", vat_id=vat_id)
    if not iban.is_valid(seller.iban, check_country=False):
        yield say("einvoice.invalid-supplier-iban", iban=seller.iban)


def _of_buyer(data: AddressedInvoice) -> Iterator[Worded]:
    contract = data.invoice.contract
    mandate = data.buyer.mandate
    for field in _ADDRESS:
        if _blank(getattr(data.buyer, field)):
            yield say("einvoice.address-incomplete", contract=contract, column=column(field))
    if mandate and _blank(data.seller.creditor_id):
        yield say("einvoice.no-creditor-id", contract=contract)
    if mandate and (_blank(mandate.id) or not iban.is_valid(mandate.iban, check_country=False)):
        yield say("einvoice.invalid-mandate", contract=contract)


def _for_xrechnung(data: AddressedInvoice) -> Iterator[Worded]:
    contract = data.invoice.contract
    if _blank(data.buyer.reference):
        yield say("einvoice.no-buyer-reference", contract=contract, column=column("buyer_reference"))
    if not _EMAIL.fullmatch(data.buyer.email or ""):
        yield say("einvoice.no-buyer-email", contract=contract, column=column("email"))
    if _blank(data.seller.contact):
        yield say("einvoice.no-supplier-contact")
    if len(re.findall("[0-9]", data.seller.phone)) < 3:
        yield say("einvoice.no-supplier-phone")
    if not _EMAIL.fullmatch(data.seller.email):
        yield say("einvoice.no-supplier-email")


def _blank(text: str | None) -> bool:
    return not printable(text or "").strip()
