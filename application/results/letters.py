"""The results of adjusting advances, and of sending letters."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.runs import Notice
from waermekonto.domain.kernel.messages import Worded, all_worded


@frozen(kw_only=True)
class Adjustment:
    """A contract's advances before and after a price change."""

    contract: str
    gross_before: Decimal
    """The plan's year at the old prices."""
    gross_after: Decimal
    percent: Decimal
    amount_before: Decimal
    amount: Decimal
    first_due: date
    instalments: int
    file: str | None
    """The notice's name in the archive; None in a dry run."""


@frozen(kw_only=True)
class AdjustmentResult:
    """The contracts whose advances were adjusted, and why the others' were not."""

    adjustments: tuple[Adjustment, ...]
    refused: tuple[Notice, ...]
    skipped: tuple[Notice, ...]
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class SentLetter:
    """A letter whose sending is recorded."""

    subject: str
    """An invoice's number, or another letter's file."""
    contract: str
    day: date
    way: Literal["post", "email"]
    due_on: date | None
    """An invoice's due day."""


@frozen(kw_only=True)
class SentResult:
    """The letters whose sending is recorded."""

    sent: tuple[SentLetter, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
