"""The results of explaining, comparing, replaying, simulating and withdrawing."""

from datetime import date, datetime
from decimal import Decimal

from attrs import field, frozen

from waermekonto.application.results.invoices import Invoice
from waermekonto.application.results.prices import Step
from waermekonto.application.results.runs import Notice
from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class Explanation:
    invoice: Invoice
    lines: tuple[Step, ...]
    """One for each line of the invoice, in its order."""
    due: Step


@frozen(kw_only=True)
class Effect:
    cause: str
    """`consumption`, `extent` (days and capacity), `price` or `vat`."""
    price: str | None
    name: str | None
    amount: Decimal


@frozen(kw_only=True)
class Comparison:
    first: str
    second: str
    first_gross: Decimal
    second_gross: Decimal
    difference: Decimal
    effects: tuple[Effect, ...]


@frozen(kw_only=True)
class HistoryEntry:
    kind: str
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
    known_on: date
    issued: Invoice
    replayed: Invoice
    identical: bool
    difference: Decimal
    """Gross, replayed less issued."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class SimulatedPeriod:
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
    periods: tuple[SimulatedPeriod, ...]
    difference_net: Decimal
    difference_gross: Decimal
    """Negative for a refund to customers, positive for revenue."""
    refused: tuple[Notice, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class Withdrawal:
    withdrawn: str
    affected_bills: tuple[str, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
