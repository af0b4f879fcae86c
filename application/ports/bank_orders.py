"""Debits and refunds as the bank is told of them."""

from datetime import date, datetime
from decimal import Decimal

from attrs import frozen

from waermekonto.application.ports.parties import Mandate, Seller
from waermekonto.domain.contracts.bank_accounts import PostalAddress
from waermekonto.domain.receivables.mandates import Amendment


@frozen(kw_only=True)
class FileHeader:
    """What a file for the bank says of itself."""

    seller: Seller
    message_id: str
    created: datetime
    single_bookings: bool = False


@frozen(kw_only=True)
class Order:
    """What a debit and a refund have in common."""

    end_to_end_id: str
    """The bank reports it back with the payment or its return."""
    name: str
    """The account holder's."""
    address: PostalAddress | None = None
    """Only for an account outside the EEA."""
    amount: Decimal
    day: date
    """When the bank is to collect or pay it."""
    remittance: str


@frozen(kw_only=True)
class DebitOrder(Order):
    """An amount to collect under a mandate."""

    mandate: Mandate
    amendment: Amendment | None = None


@frozen(kw_only=True)
class RefundOrder(Order):
    """An amount to pay to an account."""

    iban: str
