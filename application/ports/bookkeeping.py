"""What the writers of the bookkeeping's files are given."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from attrs import frozen

from waermekonto.domain.contracts.customer import Addressee
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.days import Period

MOST_BOOKINGS = 99_999
"""DATEV takes no more in one file."""


class BookingRow(NamedTuple):
    """One line of a batch. A positive amount is debited to `account` and credited to `contra`."""

    day: date
    amount: Decimal
    account: int
    contra: int
    document: str
    text: str
    supplied_on: date | None = None
    taxed_on: date | None = None
    """With `supplied_on`, only where the VAT belongs to another day than `day`."""


class DebtorRow(NamedTuple):
    """A debtor's account, with its contract and its customer."""

    account: int
    contract: str
    addressee: Addressee | None


@frozen(kw_only=True)
class BatchHead:
    """What a DATEV file says of itself."""

    settings: Bookkeeping
    title: str
    created: datetime
    fiscal_year: date
    """Its first day."""
    days: Period


@frozen
class Sheet:
    """A table for a workbook."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Decimal | date | None]]
