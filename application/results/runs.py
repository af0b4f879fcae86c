"""The results of settling and correcting."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.invoices import Invoice, VatTotal
from waermekonto.domain.kernel.messages import Coded, Worded, all_worded, worded


@frozen
class Notice(Coded):
    """Why a contract was refused or passed over."""

    contract: str
    reason: Worded = field(converter=worded)

    @property
    def _worded(self) -> Worded:
        return self.reason


@frozen(kw_only=True)
class Held(Coded):
    """An invoice that waits for a clerk's release."""

    contract: str
    reason: Worded = field(converter=worded)
    invoice: Invoice

    @property
    def _worded(self) -> Worded:
        return self.reason


@frozen(kw_only=True)
class RunSummary:
    """The figures of a run, which the store keeps."""

    run: str | None
    """None in a dry run."""
    command: Literal["settle", "correct"]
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
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)
    """Those about the run as a whole. Those about single contracts are not kept."""


@frozen(kw_only=True)
class RunResult:
    """The invoices of a run, and why the other contracts got none."""

    invoices: Sequence[Invoice]
    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    """Provisional bills whose final values changed nothing."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)
    summary: RunSummary
