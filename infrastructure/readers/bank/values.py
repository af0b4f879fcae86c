"""What a bank statement holds."""

from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.errors import Fault, Place
from waermekonto.domain.receivables.bank import FileKind, Rejection


@frozen(kw_only=True)
class Return:
    """A direct debit or a transfer that came back. `original` is positive, and `fee` is what the bank kept."""

    original: Decimal
    fee: Decimal
    reason: str | None
    """A code such as MS03."""
    fee_known: bool = True


@frozen(kw_only=True)
class Transaction:
    """One booked movement of money."""

    place: Place
    id: str
    """The same whenever the bank reports this transaction again."""
    booked_on: Date
    amount: Decimal
    """In euros, positive for money that came in."""
    counterparty: str | None
    counterparty_iban: str | None
    remittance: str
    end_to_end_id: str | None
    mandate_id: str | None
    returned: Return | None
    account: str | None
    bank_reference: str | None
    batch_ids: tuple[str, ...]
    count: int | None
    reversal: bool
    file_kind: FileKind


@frozen(kw_only=True)
class Balances:
    """What an account held before and after a statement's entries."""

    account: str
    opening: Decimal
    closing: Decimal


@frozen
class Statement:
    """What a bank's file holds. One with faults has no transactions."""

    transactions: tuple[Transaction, ...] = ()
    balances: tuple[Balances, ...] = ()
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()
    rejections: tuple[Rejection, ...] = ()
