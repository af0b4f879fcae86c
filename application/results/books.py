"""The results of booking, and the reports for the tax adviser."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.runs import Notice
from waermekonto.domain.books.accrual import Method
from waermekonto.domain.books.entries import EntryKind
from waermekonto.domain.kernel.messages import Worded, all_worded

VatPartName = Literal["advances", "bills", "deducted", "corrections", "write_offs", "recoveries"]


@frozen(kw_only=True)
class Booking:
    """A gross amount from one account to another."""

    day: date
    debit: int
    credit: int
    amount: Decimal
    """Positive."""
    contract: str | None
    """None for a bank's fee, and for money that is not assigned."""
    kind: EntryKind
    document: str
    rate: Decimal | None
    vat: Decimal
    """Negative where VAT is taken back."""
    belongs_to: date
    """It is earlier than `day` if its month is closed."""
    reversal: bool


@frozen(kw_only=True)
class Proof:
    """A balance of the books, beside what the ledgers say."""

    name: Literal["debtors", "advances", "transit"]
    booked: Decimal
    """By this batch and all before it."""
    later: Decimal
    """What is known already, and lies after the batch's last day."""
    expected: Decimal
    holds: bool


@frozen(kw_only=True)
class AmendedReturn:
    """What a batch changes in the VAT return of a closed month."""

    month: str
    rate: Decimal
    net: Decimal
    vat: Decimal


@frozen(kw_only=True)
class BookingRun:
    """A batch of bookings with its proofs."""

    batch: int | None
    """None in a dry run, or if there is nothing to book."""
    until: date
    count: int
    bookings: tuple[Booking, ...]
    """The first 150,000. The files have them all."""
    proofs: tuple[Proof, ...]
    amended: tuple[AmendedReturn, ...]
    files: tuple[str, ...] = ()
    refused: tuple[Notice, ...] = ()
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class BooksChange:
    """What a decision about the books has done."""

    closed_until: date | None
    notes: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class VatPart:
    """One kind of turnover within a rate."""

    name: VatPartName
    net: Decimal
    vat: Decimal


@frozen(kw_only=True)
class VatReturnRate:
    """A month's turnover at one rate."""

    rate: Decimal
    field: str | None
    """The Kennzahl of the form. None at 0 %, where it depends on the reason."""
    net: Decimal
    vat: Decimal
    parts: tuple[VatPart, ...]


@frozen(kw_only=True)
class VatEntry:
    """An entry behind a VAT return."""

    contract: str
    day: date
    part: VatPartName
    kind: EntryKind
    document: str
    rate: Decimal
    net: Decimal
    vat: Decimal


@frozen(kw_only=True)
class VatReturn:
    """The figures of a month for the VAT return."""

    month: str
    rates: tuple[VatReturnRate, ...]
    vat: Decimal
    written_off: Decimal
    """The net amount for Kennzahl 50. The rates have it taken off already."""
    closed: bool
    entries: tuple[VatEntry, ...]
    notes: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class AccruedDays:
    """Some days whose revenue is not in the books."""

    first_day: date
    last_day: date
    method: Method
    """`read`, `interpolated`, `estimated`, `correction` or `charge`."""
    kwh: Decimal
    net: Decimal
    provisional: bool


@frozen(kw_only=True)
class AccruedContract:
    """A contract's unbilled heat."""

    contract: str
    kwh: Decimal
    net: Decimal
    advances: Decimal
    """Gross, received by the balance day and not deducted in its books."""
    parts: tuple[AccruedDays, ...]


@frozen(kw_only=True)
class Accrual:
    """The unbilled heat on a balance day."""

    day: date
    net: Decimal
    kwh: Decimal
    advances: Decimal
    debit: int
    credit: int
    """The accounts on which to book `net`."""
    contracts: tuple[AccruedContract, ...]
    refused: tuple[Notice, ...]
    """The contracts that cannot be valued. The sums lack them."""
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class RevenueRow:
    """The revenue of one price in one month. As an entry, it is that of one invoice."""

    month: str
    tariff: str
    price: str
    kwh: Decimal
    net: Decimal
    contract: str | None = None
    number: str | None = None


@frozen(kw_only=True)
class RevenueReport:
    """The revenue that counts on some days."""

    first_day: date
    last_day: date
    rows: tuple[RevenueRow, ...]
    net: Decimal
    entries: tuple[RevenueRow, ...]


@frozen(kw_only=True)
class OverdueClaim:
    """A claim whose due day has passed."""

    contract: str
    claim: str
    due_on: date
    days: int
    amount: Decimal
    """With costs and interest."""
    held: Decimal


@frozen(kw_only=True)
class AgeGroup:
    """The claims that are overdue by a range of days."""

    least_days: int
    most_days: int | None
    count: int
    invoices: Decimal
    advances: Decimal


@frozen(kw_only=True)
class ArrearsByAge:
    """What is overdue on a day."""

    day: date
    groups: tuple[AgeGroup, ...]
    total: Decimal
    entries: tuple[OverdueClaim, ...]
