"""What the use cases return. These classes are public, and `--json` prints their fields."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from attrs import frozen


@frozen(kw_only=True)
class Line:
    price: str
    name: str
    tier: int | None
    first_day: date
    last_day: date
    quantity: Decimal
    unit: str
    unit_price: Decimal
    vat_rate: Decimal
    net: Decimal


@frozen(kw_only=True)
class VatTotal:
    rate: Decimal
    net: Decimal
    vat: Decimal


@frozen(kw_only=True)
class Advance:
    paid_on: date
    gross: Decimal
    vat_rate: Decimal
    vat: Decimal


@frozen(kw_only=True)
class MeterValue:
    day: date
    value: Decimal
    origin: str
    """`read`, `interpolated`, `estimated`, or `agreed` at a handover."""


@frozen(kw_only=True)
class Consumption:
    meter: str
    unit: str
    """`kWh`, or `m³` for hot water."""
    opening: MeterValue
    closing: MeterValue
    used: Decimal


@frozen(kw_only=True)
class Awaited:
    series: str
    period: str


@frozen(kw_only=True)
class Cause:
    kind: str
    """`index`, `reading`, `clause`, `vat`, `meter`, `charge` or `contract`."""
    subject: str
    applies_to: str
    value: Decimal | None
    known_on: date
    source: str
    dropped: bool
    prices: tuple[str, ...]


@frozen(kw_only=True)
class Addressee:
    name: str | None
    street: str | None
    postcode: str | None
    city: str | None


@frozen(kw_only=True)
class Invoice:
    number: str | None
    kind: str
    corrects: str | None
    contract: str
    first_day: date
    last_day: date
    issued_on: date
    provisional: bool
    lines: tuple[Line, ...]
    vat: tuple[VatTotal, ...]
    net: Decimal
    gross: Decimal
    paid: Decimal
    due: Decimal
    advances: tuple[Advance, ...]
    kwh: Decimal
    """The heat of the whole period, in a correction too."""
    meters: tuple[Consumption, ...]
    estimated: bool
    awaited: tuple[Awaited, ...]
    causes: tuple[Cause, ...]
    addressee: Addressee | None
    corrected_by: tuple[str, ...]
    confirmed_on: date | None
    cancelled_by: str | None
    reason: str | None
    """Why it was cancelled."""


@frozen
class Notice:
    """Why a contract was refused or passed over."""

    contract: str
    reason: str


@frozen(kw_only=True)
class Held:
    """An invoice that waits for a clerk's release."""

    contract: str
    reason: str
    invoice: Invoice


@frozen(kw_only=True)
class RunSummary:
    run: str | None
    """None in a dry run."""
    command: str
    first_day: date | None
    last_day: date | None
    on: date
    by: str
    started_at: datetime
    finished: bool
    """False while it is going on, and if it was interrupted. The figures are those of what it has saved."""
    contracts: int
    billed: int
    provisional: int
    confirmed: int
    held: tuple[Notice, ...]
    refused: tuple[Notice, ...]
    vat: tuple[VatTotal, ...]
    net: Decimal
    gross: Decimal


@frozen(kw_only=True)
class RunResult:
    invoices: Sequence[Invoice]
    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    """Provisional bills whose final values changed nothing."""
    warnings: tuple[str, ...]
    summary: RunSummary


@frozen(kw_only=True)
class NewValue:
    series: str
    period: str
    value: Decimal
    base_year: int | None
    status: str
    revises: Decimal | None


@frozen(kw_only=True)
class Transaction:
    """A bank transaction that waits for a clerk."""

    id: str
    day: date
    amount: Decimal
    counterparty: str | None
    reference: str
    returned: bool
    reason: str
    source: str


@frozen(kw_only=True)
class ImportResult:
    recorded: int
    unchanged: int
    passed_over: int
    """Logged meter values that billing does not need."""
    values: tuple[NewValue, ...]
    """The index values that are new or revised."""
    unmatched: tuple[Transaction, ...]
    affected_bills: tuple[str, ...]
    """Issued bills that `correct` will correct or confirm, or that awaited one of the new values."""
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class PullResult:
    imported: ImportResult
    failures: tuple[str, ...]


@frozen(kw_only=True)
class IndexValue:
    period: str
    value: Decimal
    base_year: int | None
    status: str
    published_on: date
    source: str
    citation: str | None


@frozen(kw_only=True)
class Step:
    """A figure in an explanation: `operation`, applied to `operands`, gives `value`."""

    label: str
    """In German."""
    operation: str
    """`given`, `sum`, `difference`, `product`, `quotient`, `mean`, `min`, `max`, `negation`, `round` or `formula`."""
    value: Decimal
    exact: str | None = None
    """As a fraction, where `value` had to leave out digits."""
    unit: str | None = None
    name: str | None = None
    """Its name in a formula."""
    expression: str | None = None
    places: int | None = None
    source: str | None = None
    known_on: date | None = None
    base_year: int | None = None
    stand_in: bool = False
    provisional: bool = False
    operands: tuple["Step", ...] = ()
    notes: tuple["Step", ...] = ()
    """Figures that decided something without entering the operation."""


@frozen(kw_only=True)
class Price:
    id: str
    name: str
    tier: int | None
    up_to: Decimal | None
    unit: str
    net: Decimal
    gross: Decimal
    vat_rate: Decimal
    provisional: bool
    adjusted_on: date | None
    awaited: tuple[Awaited, ...]
    explanation: Step | None


@frozen(kw_only=True)
class PriceList:
    tariff: str
    name: str
    day: date
    vat_rate: Decimal
    prices: tuple[Price, ...]
    needs_contract: tuple[str, ...]
    """Prices that are left out because they depend on a contract."""


@frozen(kw_only=True)
class Instalment:
    due_on: date
    amount: Decimal
    offset: Decimal
    """The part that a credit has paid."""
    to_pay: Decimal


@frozen(kw_only=True)
class Plan:
    contract: str
    expected_kwh: Decimal | None
    expected_gross: Decimal | None
    amount: Decimal
    instalments: tuple[Instalment, ...]
    refund: Decimal
    """The credit that the first advance could not take up."""


@frozen(kw_only=True)
class PlanResult:
    plans: tuple[Plan, ...]
    refused: tuple[Notice, ...]
    skipped: tuple[Notice, ...]


@frozen(kw_only=True)
class StatementEntry:
    day: date
    kind: str
    """An invoice's kind, `advance` or `payment`."""
    text: str
    amount: Decimal
    balance: Decimal


@frozen(kw_only=True)
class Statement:
    """Amounts are gross, and positive where the customer owes them."""

    contract: str
    day: date
    entries: tuple[StatementEntry, ...]
    balance: Decimal
    open: Decimal
    """Owed on the invoices: the balance without `advances`."""
    advances: Decimal
    """Received for days that are not billed yet."""
    arrears: Decimal
    instalments: tuple[Instalment, ...]


@frozen(kw_only=True)
class Document:
    name: str
    content: bytes
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class Failure:
    subject: str
    """An invoice number, or a contract."""
    reason: str


@frozen(kw_only=True)
class DocumentRun:
    folder: str
    files: tuple[str, ...]
    failures: tuple[Failure, ...]
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class Debit:
    contract: str
    invoice: str | None
    """None for an advance."""
    due_on: date
    collected_on: date
    amount: Decimal


@frozen(kw_only=True)
class DebitBatch:
    batch: int | None
    """None in a dry run, or if nothing is due."""
    debits: tuple[Debit, ...]
    total: Decimal
