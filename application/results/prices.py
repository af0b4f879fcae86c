"""The results about index values and prices."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.invoices import Awaited
from waermekonto.domain.kernel.messages import Worded, all_worded
from waermekonto.domain.kernel.units import PriceUnit

Operation = Literal[
    "given", "sum", "difference", "product", "quotient", "mean", "min", "max", "negation", "round", "formula"
]


@frozen(kw_only=True)
class IndexValue:
    """A value of a series, in the publication that counts."""

    period: str
    value: Decimal
    base_year: int | None
    status: Literal["final", "provisional"]
    published_on: date
    source: str
    citation: str | None


@frozen(kw_only=True)
class Step:
    """A figure in an explanation: `operation`, applied to `operands`, gives `value`."""

    label: str
    """In German."""
    operation: Operation
    """How `value` follows from `operands`."""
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
    """One tier of a price on a day."""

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
    """The prices of a tariff on a day."""

    tariff: str
    name: str
    day: date
    vat_rate: Decimal
    prices: tuple[Price, ...]
    needs_contract: tuple[str, ...]
    """Prices that are left out because they depend on a contract."""
    terms: tuple[Price, ...] = ()
    """The figures that are worked out like prices, but never billed."""


@frozen(kw_only=True)
class Share:
    """The part of a price's change that has one cause."""

    cause: Literal["index", "clause", "rounding"]
    """`index`, `clause` or `rounding`."""
    amount: Decimal
    percent: Decimal | None = None
    index: str | None = None
    series: str | None = None
    kind: Literal["fuel", "market", "other"] | None = None
    before: Decimal | None = None
    after: Decimal | None = None
    rebased: bool = False


@frozen(kw_only=True)
class PriceChange:
    """The last change of one tier of a price, split by its causes."""

    id: str
    name: str
    tier: int | None
    unit: PriceUnit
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
    """The last change of each price of a tariff."""

    tariff: str
    changes: tuple[PriceChange, ...]
    needs_contract: tuple[str, ...]


@frozen(kw_only=True)
class PrintedPrice:
    """A figure of a printed price sheet, beside the one that the clause gives."""

    source: str
    day: date
    id: str
    tier: int | None
    figure: Literal["net", "gross"]
    """`net` or `gross`."""
    printed: Decimal
    computed: Decimal | None
    """None if the clause gives no price; `reason` then says why."""
    reason: Worded | None


@frozen(kw_only=True)
class TariffCheck:
    """The outcome of checking a tariff: the printed figures that differ, and the doubts about it."""

    tariff: str
    compared: int
    mismatches: tuple[PrintedPrice, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
