"""An invoice with the parties and the payment terms that every format of it needs."""

from datetime import date
from decimal import Decimal

from attrs import frozen

from waermekonto.application.results import Invoice
from waermekonto.domain.contracts.bank_accounts import HOME_COUNTRY
from waermekonto.domain.contracts.premises import Premises
from waermekonto.domain.kernel.units import TimeShare


@frozen(kw_only=True)
class Seller:
    """The supplier as a document names it."""

    name: str
    street: str
    postcode: str
    city: str
    vat_id: str | None
    """None if the tax number stands in its place."""
    iban: str
    contact: str
    phone: str
    email: str
    bic: str | None = None
    creditor_id: str | None = None
    tax_number: str | None = None
    register_number: str | None = None
    register_facts: tuple[str, ...] = ()
    """German lines with what the law wants on every business letter: seat, register and management."""


@frozen(kw_only=True)
class Mandate:
    """A customer's permission to collect by SEPA direct debit."""

    id: str
    signed_on: date
    iban: str


@frozen(kw_only=True)
class Buyer:
    """The addressee as a document names them."""

    name: str
    street: str
    postcode: str
    city: str
    email: str | None = None
    reference: str | None = None
    care_of: str | None = None
    country: str = HOME_COUNTRY
    customer: str | None = None
    """The number that the customer's contracts share."""
    premises: Premises | None = None
    mandate: Mandate | None = None
    """If there is one, the seller has a creditor id, and what is due is collected."""


@frozen(kw_only=True)
class AddressedInvoice:
    """An invoice with its parties and payment terms."""

    invoice: Invoice
    seller: Seller
    buyer: Buyer
    due_on: date
    """When the balance is to be paid, collected or refunded."""
    payable: Decimal
    """The money that is still to move for it: the invoice's balance, less what has been paid on it since."""
    payment_terms: str
    """The German sentences that say what is to be paid, how and when."""
    corrects_issued_on: date | None
    shares: tuple[TimeShare | None, ...]
    """For each line with a price per year or month, its share of that time."""
    notes: tuple[str, ...] = ()
    """German sentences for the reader."""
