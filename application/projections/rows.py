"""The rows of the lists of contracts, invoices, open items and meters. `persistence/schema.py` has a table for each."""

from decimal import Decimal
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application.projections.listing import Listing

LAYOUT = 5
"""Raise it when the same events give other rows than before. The tables are then built again."""


@frozen
class ContractRow:
    """A contract with its customer and its account."""

    contract: str
    name: str | None
    street: str | None
    city: str | None
    tariff: str
    first_day: Date
    last_day: Date | None
    billed_until: Date | None
    pays_by: Literal["debit", "transfer"]
    """By debit if the customer has given a mandate and not revoked it."""
    open: Decimal
    """What is open of invoices and of the advances whose day has come, with costs and interest."""
    overdue: Decimal
    credit: Decimal
    """Without what is being refunded, and without the money for a cancelled bill, which waits for the next."""
    folded_name: str
    """The name in small letters without accents, by which the list sorts."""
    words: str
    """Contract, name, address and other numbers, folded alike, in which a search looks."""


@frozen
class InvoiceRow:
    """A bill, a correction or a cancellation."""

    contract: str
    number: str
    counter: int
    """Its place in the order of issue."""
    name: str | None
    """The customer's present one."""
    kind: Literal["bill", "correction", "cancellation"]
    issued_on: Date
    first_day: Date
    last_day: Date
    gross: Decimal
    due_on: Date | None
    """None for a cancellation, and for what it has cancelled."""
    open: Decimal
    is_overdue: bool
    is_sent: bool
    """Whether it has a final document or a day of sending."""
    is_provisional: bool
    """Whether its period still awaits a final index value."""
    is_cancelled: bool
    words: str
    """Number, contract and name, folded for a search."""


@frozen
class ItemRow:
    """A claim that is open, or a credit."""

    contract: str
    place: int
    """Among its contract's items, which go by due day."""
    kind: Literal["invoice", "advance", "taken_over", "credit", "cancelled"]
    number: str | None
    """The claim's key. That of an advance holds the day for which it is planned, which may precede its due day."""
    due_on: Date
    principal: Decimal
    costs: Decimal
    interest: Decimal
    is_overdue: bool
    is_ahead: bool
    """True for an advance whose day has not come."""


@frozen
class MeterRow:
    """A meter that is still to be read, with its last reading."""

    contract: str
    slot: int
    number: str
    unit: str
    place: str | None
    """The street that is supplied, and the customer."""
    read_on: Date
    reading: str
    """With all its decimals."""
    read_in: str


@frozen
class WordRow:
    """One of the `words` of a contract or of its invoices, by which a search finds the contract without a scan."""

    contract: str
    word: str


CONTRACTS = Listing("listed_contracts", ContractRow, key=["contract"], sums=["open", "overdue", "credit"])
INVOICES = Listing("listed_invoices", InvoiceRow, key=["counter"], sums=["gross", "open"])
ITEMS = Listing("listed_items", ItemRow, key=["contract", "place"], sums=["principal", "costs", "interest"])
METERS = Listing("listed_meters", MeterRow, key=["contract", "slot"], sums=[])
WORDS = Listing("listed_words", WordRow, key=["contract", "word"], sums=[])
