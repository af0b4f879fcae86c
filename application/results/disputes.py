"""The results of explaining, comparing, replaying, simulating and withdrawing."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.invoices import Invoice
from waermekonto.application.results.prices import Step
from waermekonto.application.results.runs import Notice
from waermekonto.domain.kernel.messages import Worded, all_worded, worded

HistoryKind = Literal[
    "contract",
    "terms",
    "addressee",
    "meter",
    "reading",
    "condition",
    "charge",
    "clause",
    "index",
    "vat",
    "bill",
    "correction",
    "cancellation",
    "recheck",
    "document",
    "sent",
    "plan",
    "payment",
    "debit",
    "refund",
    "reminder",
    "cost",
    "hold",
    "agreement",
    "waiver",
    "limitation",
    "write_off",
    "taken_over",
    "consumption",
    "cut_off",
    "mandate_use",
    "withdrawal",
    "redating",
]


@frozen(kw_only=True)
class Explanation:
    """The steps behind an invoice."""

    invoice: Invoice
    lines: tuple[Step, ...]
    """One for each line of the invoice, in its order."""
    due: Step


@frozen(kw_only=True)
class Effect:
    """One part of the difference between two invoices."""

    cause: Literal["consumption", "extent", "price", "vat"]
    """`consumption`, `extent` (days and capacity), `price` or `vat`."""
    price: str | None
    name: str | None
    amount: Decimal


@frozen(kw_only=True)
class Comparison:
    """The difference between two invoices, split into parts that add up to it."""

    first: str
    second: str
    first_gross: Decimal
    second_gross: Decimal
    difference: Decimal
    effects: tuple[Effect, ...]


@frozen(kw_only=True)
class HistoryEntry:
    """One fact or invoice in a contract's timeline."""

    kind: HistoryKind
    text: str
    """In German."""
    first_day: date | None
    last_day: date | None
    known_on: date
    recorded_at: datetime
    recorded_by: str
    back_dated: bool
    source: str | None
    reason: str | None


@frozen(kw_only=True)
class Replay:
    """An invoice beside what comes out with the knowledge of a day."""

    known_on: date
    issued: Invoice
    replayed: Invoice
    identical: bool
    difference: Decimal
    """Gross, replayed less issued."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class SimulatedPeriod:
    """One period of one contract, as it is and as it would be."""

    contract: str
    bill: str | None
    """None for days that are not billed; they are compared with a bill on the recorded facts."""
    actual_net: Decimal
    actual_gross: Decimal
    simulated: Invoice
    difference_net: Decimal
    difference_gross: Decimal


@frozen(kw_only=True)
class Simulation:
    """What would have been billed under supposed facts."""

    periods: tuple[SimulatedPeriod, ...]
    difference_net: Decimal
    difference_gross: Decimal
    """Negative for a refund to customers, positive for revenue."""
    refused: tuple[Notice, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class Withdrawal:
    """A fact that was withdrawn, and the bills that this affects."""

    withdrawn: Worded = field(converter=worded)
    affected_bills: tuple[str, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
