"""An invoice with the parties and the payment terms that every format of it needs."""

from datetime import date

from attrs import frozen

from waermekonto.application.results import Invoice
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.units import TimeShare
from waermekonto.domain.settlement import invoice as domain
from waermekonto.domain.settlement.settle import Settlement
from waermekonto.domain.settlement.worked_lines import share_of


@frozen(kw_only=True)
class Seller:
    name: str
    street: str
    postcode: str
    city: str
    vat_id: str
    iban: str
    contact: str
    phone: str
    email: str
    bic: str | None = None
    creditor_id: str | None = None


@frozen(kw_only=True)
class Mandate:
    id: str
    signed_on: date
    iban: str


@frozen(kw_only=True)
class Buyer:
    name: str
    street: str
    postcode: str
    city: str
    email: str | None = None
    reference: str | None = None
    mandate: Mandate | None = None
    """If there is one, the seller has a creditor id, and what is due is collected."""


@frozen(kw_only=True)
class AddressedInvoice:
    invoice: Invoice
    seller: Seller
    buyer: Buyer
    due_on: date
    """When the balance is to be paid, collected or refunded."""
    corrects_issued_on: date | None
    shares: tuple[TimeShare | None, ...]
    """For each line with a price per year or month, its share of that time."""
    notes: tuple[str, ...] = ()
    """German sentences for the reader."""


def time_shares(
    contract: Contract, invoice: domain.Invoice, settled: Settlement | None = None
) -> tuple[TimeShare | None, ...]:
    """`settled` is the invoice's own settlement, if the caller has recomputed it already."""
    earlier = contract.billed_with(invoice).before(invoice)
    old = contract.recompute(earlier[-1].bill).worked if earlier else ()
    shares = {worked.line.reversed(): share_of(worked) for worked in old}
    shares |= {worked.line: share_of(worked) for worked in (settled or contract.recompute(invoice.bill)).worked}
    return tuple(shares[line] for line in invoice.lines)
