"""An invoice as a UN/CEFACT Cross Industry Invoice. The schema fixes the order of the elements."""

from base64 import b64encode
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element

from stdnum import iban

from waermekonto.application.ports.parties import AddressedInvoice, Buyer, Seller
from waermekonto.application.ports.writers import Profile
from waermekonto.application.results import Invoice, VatTotal
from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY
from waermekonto.domain.contracts.premises import Premises
from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message, several
from waermekonto.infrastructure.writers.einvoice import wording
from waermekonto.infrastructure.writers.einvoice.figures import Item, as_stated, breakdown, items_of
from waermekonto.infrastructure.writers.einvoice.requirements import missing_for
from waermekonto.infrastructure.writers.xml_writing import Child, document, leaf, node, optional

_NAMESPACES = {
    "rsm": "urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100",
    "ram": "urn:un:unece:uncefact:data:standard:ReusableAggregateBusinessInformationEntity:100",
    "qdt": "urn:un:unece:uncefact:data:standard:QualifiedDataType:100",
    "udt": "urn:un:unece:uncefact:data:standard:UnqualifiedDataType:100",
}
_GUIDELINES = {
    "zugferd": "urn:cen.eu:en16931:2017",
    "xrechnung": "urn:cen.eu:en16931:2017#compliant#urn:xeinkauf.de:kosit:xrechnung_3.0",
}
_PROCESS = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
_TYPE_CODES = {"bill": "380", "correction": "384", "cancellation": "381"}
_TRANSFER = "58"
_DIRECT_DEBIT = "59"
_NOT_DEFINED = "1"
_SUPPORTING_DOCUMENT = "916"


def invoice_xml(data: AddressedInvoice, profile: Profile, *, attachment: bytes | None = None) -> bytes:
    """Return the XML of an issued invoice. `attachment` is its PDF, which an XRechnung carries inside."""
    missing = missing_for(data, profile)
    if missing:
        raise RefusedError(several(missing))
    if attachment is not None and profile == "zugferd":
        raise UsageError(Message("einvoice.zugferd-with-attachment"))
    invoice = as_stated(data.invoice)
    items = items_of(data)
    process = _PROCESS if profile == "xrechnung" else None
    root = node(
        "rsm:CrossIndustryInvoice",
        node(
            "rsm:ExchangedDocumentContext",
            optional("ram:BusinessProcessSpecifiedDocumentContextParameter/ram:ID", process),
            leaf("ram:GuidelineSpecifiedDocumentContextParameter/ram:ID", _GUIDELINES[profile]),
        ),
        node(
            "rsm:ExchangedDocument",
            leaf("ram:ID", str(invoice.number)),
            leaf("ram:TypeCode", _TYPE_CODES[invoice.kind]),
            _day("ram:IssueDateTime", invoice.issued_on),
            *(optional("ram:IncludedNote/ram:Content", note) for note in (*wording.notes(invoice), *data.notes)),
        ),
        node(
            "rsm:SupplyChainTradeTransaction",
            *(_line(position, item) for position, item in enumerate(items, 1)),
            node(
                "ram:ApplicableHeaderTradeAgreement",
                optional("ram:BuyerReference", data.buyer.reference),
                _seller(data.seller),
                node(
                    "ram:BuyerTradeParty",
                    optional("ram:ID", data.buyer.customer),
                    leaf("ram:Name", data.buyer.name),
                    *_addresses(data.buyer),
                ),
                leaf("ram:ContractReferencedDocument/ram:IssuerAssignedID", invoice.contract),
                _attachment(invoice, attachment),
            ),
            # Heat counts as supplied when the reading period ends.
            node(
                "ram:ApplicableHeaderTradeDelivery",
                _ship_to(data.buyer.premises),
                _day("ram:ActualDeliverySupplyChainEvent/ram:OccurrenceDateTime", invoice.last_day),
            ),
            _settlement(data, invoice, breakdown(invoice, items)),
        ),
    )
    return document(root, _NAMESPACES)


def _line(position: int, item: Item) -> Element:
    return node(
        "ram:IncludedSupplyChainTradeLineItem",
        leaf("ram:AssociatedDocumentLineDocument/ram:LineID", str(position)),
        node("ram:SpecifiedTradeProduct", leaf("ram:Name", item.name), leaf("ram:Description", item.calculation)),
        node(
            "ram:SpecifiedLineTradeAgreement/ram:NetPriceProductTradePrice",
            _number("ram:ChargeAmount", item.price),
            _number("ram:BasisQuantity", Decimal(item.base), unitCode=item.unit_code),
        ),
        _number("ram:SpecifiedLineTradeDelivery/ram:BilledQuantity", item.quantity, unitCode=item.unit_code),
        node(
            "ram:SpecifiedLineTradeSettlement",
            node("ram:ApplicableTradeTax", leaf("ram:TypeCode", "VAT"), *_category(item.vat_rate)),
            _period(*item.days) if item.days else None,
            _number("ram:SpecifiedTradeSettlementLineMonetarySummation/ram:LineTotalAmount", item.net),
        ),
    )


def _seller(seller: Seller) -> Element:
    contact = node(
        "ram:DefinedTradeContact",
        optional("ram:PersonName", seller.contact),
        optional("ram:TelephoneUniversalCommunication/ram:CompleteNumber", seller.phone),
        optional("ram:EmailURIUniversalCommunication/ram:URIID", seller.email),
    )
    return node(
        "ram:SellerTradeParty",
        # Without a VAT id, BR-CO-26 asks for a register number or another identifier.
        optional("ram:ID", None if seller.vat_id or seller.register_number else seller.tax_number),
        leaf("ram:Name", seller.name),
        optional("ram:Description", "; ".join(seller.register_facts)),
        optional("ram:SpecifiedLegalOrganization/ram:ID", seller.register_number),
        contact if len(contact) else None,
        *_addresses(seller),
        optional("ram:SpecifiedTaxRegistration/ram:ID", (seller.vat_id or "").replace(" ", ""), schemeID="VA"),
        optional("ram:SpecifiedTaxRegistration/ram:ID", seller.tax_number, schemeID="FC"),
    )


def _addresses(party: Seller | Buyer) -> Iterator[Child]:
    if isinstance(party, Buyer):
        yield _postal_address(party, party.care_of, party.country)
    else:
        yield _postal_address(party)
    yield optional("ram:URIUniversalCommunication/ram:URIID", party.email, schemeID="EM")


def _postal_address(
    place: Seller | Buyer | Premises, care_of: str | None = None, country: str = HOME_COUNTRY
) -> Element:
    return node(
        "ram:PostalTradeAddress",
        optional("ram:PostcodeCode", place.postcode),
        leaf("ram:LineOne", place.street),
        optional("ram:LineTwo", care_of),
        optional("ram:CityName", place.city),
        leaf("ram:CountryID", country),
    )


def _ship_to(building: Premises | None) -> Child:
    # XRechnung takes no address of delivery without its postcode and town.
    if building and building.postcode and building.city:
        return node("ram:ShipToTradeParty", _postal_address(building))
    return None


def _attachment(invoice: Invoice, pdf: bytes | None) -> Child:
    # CII-SR-476 objects to a second attachment. The PDF lists the advances itself.
    if pdf is not None:
        return _attached("Abrechnung mit allen Angaben", f"{invoice.number}.pdf", "application/pdf", pdf)
    if invoice.advances:
        return _attached("Abschläge mit Umsatzsteuer", "Abschlaege.csv", "text/csv", wording.advances_csv(invoice))
    return None


def _attached(title: str, file: str, media_type: str, content: bytes) -> Element:
    return node(
        "ram:AdditionalReferencedDocument",
        leaf("ram:IssuerAssignedID", file),
        leaf("ram:TypeCode", _SUPPORTING_DOCUMENT),
        leaf("ram:Name", title),
        leaf("ram:AttachmentBinaryObject", b64encode(content).decode(), mimeCode=media_type, filename=file),
    )


def _settlement(data: AddressedInvoice, invoice: Invoice, totals: list[VatTotal]) -> Element:
    # The buyer's system pays the amount due unread, so what has been paid since the advances counts as prepaid too.
    payable = invoice.due if invoice.kind == "cancellation" else data.payable
    asks_payment = invoice.kind != "cancellation" and payable > 0
    mandate = data.buyer.mandate if asks_payment else None
    if mandate:
        means = [
            leaf("ram:TypeCode", _DIRECT_DEBIT),
            leaf("ram:PayerPartyDebtorFinancialAccount/ram:IBANID", iban.compact(mandate.iban)),
        ]
    else:
        means = _transfer(data.seller) if asks_payment else [leaf("ram:TypeCode", _NOT_DEFINED)]
    return node(
        "ram:ApplicableHeaderTradeSettlement",
        optional("ram:CreditorReferenceID", data.seller.creditor_id if mandate else None),
        optional("ram:PaymentReference", invoice.number if asks_payment else None),
        leaf("ram:InvoiceCurrencyCode", "EUR"),
        node("ram:SpecifiedTradeSettlementPaymentMeans", *means),
        *map(_tax, totals),
        _period(invoice.first_day, invoice.last_day),
        node(
            "ram:SpecifiedTradePaymentTerms",
            leaf("ram:Description", data.payment_terms),
            _day("ram:DueDateDateTime", data.due_on),
            optional("ram:DirectDebitMandateID", mandate.id if mandate else None),
        ),
        node(
            "ram:SpecifiedTradeSettlementHeaderMonetarySummation",
            _number("ram:LineTotalAmount", invoice.net),
            _number("ram:TaxBasisTotalAmount", invoice.net),
            _number("ram:TaxTotalAmount", invoice.gross - invoice.net, currencyID="EUR"),
            _number("ram:GrandTotalAmount", invoice.gross),
            _number("ram:TotalPrepaidAmount", invoice.gross - payable),
            _number("ram:DuePayableAmount", payable),
        ),
        _preceding(invoice.corrects, data.corrects_issued_on),
    )


def _transfer(seller: Seller) -> list[Element]:
    bank = "ram:PayeeSpecifiedCreditorFinancialInstitution/ram:BICID"
    return [
        leaf("ram:TypeCode", _TRANSFER),
        leaf("ram:PayeePartyCreditorFinancialAccount/ram:IBANID", iban.compact(seller.iban)),
        *([leaf(bank, seller.bic)] if seller.bic else []),
    ]


def _preceding(number: str | None, issued_on: date | None) -> Child:
    if number is None or issued_on is None:
        return None
    day = _day("ram:FormattedIssueDateTime", issued_on, prefix="qdt")
    return node("ram:InvoiceReferencedDocument", leaf("ram:IssuerAssignedID", number), day)


def _tax(total: VatTotal) -> Element:
    return node(
        "ram:ApplicableTradeTax",
        _number("ram:CalculatedAmount", total.vat),
        leaf("ram:TypeCode", "VAT"),
        None if total.rate else leaf("ram:ExemptionReason", wording.WITHOUT_VAT),
        _number("ram:BasisAmount", total.net),
        *_category(total.rate),
    )


def _category(rate: Decimal) -> tuple[Element, Element]:
    # O (outside the scope of VAT) would fit damages and state relief, but BR-O-11 forbids it beside any other.
    return leaf("ram:CategoryCode", "S" if rate else "E"), _number("ram:RateApplicablePercent", rate)


def _period(first: date, last: date) -> Element:
    return node("ram:BillingSpecifiedPeriod", _day("ram:StartDateTime", first), _day("ram:EndDateTime", last))


def _day(path: str, day: date, *, prefix: str = "udt") -> Element:
    return leaf(f"{path}/{prefix}:DateTimeString", day.strftime("%Y%m%d"), format="102")


def _number(path: str, value: Decimal, **attributes: str) -> Element:
    return leaf(path, f"{value or abs(value):f}", **attributes)
