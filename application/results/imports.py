"""The results of imports."""

from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.receivables import Transaction
from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class NewValue:
    """An index value that an import recorded."""

    series: str
    period: str
    value: Decimal
    base_year: int | None
    status: Literal["final", "provisional"]
    revises: Decimal | None
    """The value that stood before."""


@frozen(kw_only=True)
class ImportResult:
    """What an import recorded, and what follows from it."""

    recorded: int
    unchanged: int
    passed_over: int
    """Logged meter values that billing does not need."""
    values: tuple[NewValue, ...]
    """The index values that are new or revised."""
    unmatched: tuple[Transaction, ...]
    affected_bills: tuple[str, ...]
    """Issued bills that `correct` will correct or confirm, or that awaited one of the new values."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class PullResult:
    """What was recorded from GENESIS, and why any series could not be fetched."""

    imported: ImportResult
    failures: tuple[Worded, ...] = field(converter=all_worded)
