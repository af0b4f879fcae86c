"""What the dispute use cases return. These classes are public, and `--json` prints their fields."""

from datetime import date, datetime
from decimal import Decimal

from attrs import frozen

from waermekonto.application.results import Invoice, Notice, Step


@frozen(kw_only=True)
class Explanation:
    invoice: Invoice
    lines: tuple[Step, ...]
    """One for each line of the invoice, in its order."""
    due: Step


@frozen(kw_only=True)
class Share:
    cause: str
    """`index`, `clause` or `rounding`."""
    amount: Decimal
    percent: Decimal | None = None
    index: str | None = None
    series: str | None = None
    kind: str | None = None
    before: Decimal | None = None
    after: Decimal | None = None
    rebased: bool = False


@frozen(kw_only=True)
class PriceChange:
    id: str
    name: str
    tier: int | None
    unit: str
    since: date
    before: Decimal | None
    from_base: bool
    after: Decimal
    provisional: bool
    shares: tuple[Share, ...]
    fuel_percent: Decimal | None
    fuel_weight_percent: Decimal | None


@frozen(kw_only=True)
class PriceChanges:
    tariff: str
    changes: tuple[PriceChange, ...]
    needs_contract: tuple[str, ...]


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
    warnings: tuple[str, ...]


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
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class Withdrawal:
    withdrawn: str
    affected_bills: tuple[str, ...]
    warnings: tuple[str, ...]


@frozen(kw_only=True)
class Problem:
    kind: str
    """`edited`, `removed`, `inserted`, `unreadable`, `invoice`, `numbers`, `file`, `lookup`, `bookmark` or `seal`."""
    message: str
    stream: str | None = None
    version: int | None = None


@frozen(kw_only=True)
class Verification:
    ok: bool
    events: int
    invoices: int
    seal: str
    problems: tuple[Problem, ...]


@frozen(kw_only=True)
class PrintedPrice:
    source: str
    day: date
    id: str
    tier: int | None
    figure: str
    """`net` or `gross`."""
    printed: Decimal
    computed: Decimal | None
    """None if the clause gives no price; `reason` then says why."""
    reason: str | None


@frozen(kw_only=True)
class TariffCheck:
    tariff: str
    compared: int
    mismatches: tuple[PrintedPrice, ...]
    warnings: tuple[str, ...]
