"""The results of changing over from another system."""

from datetime import date
from decimal import Decimal

from attrs import field, frozen

from waermekonto.domain.kernel.messages import Worded, all_worded
from waermekonto.domain.takeover.record import TotalName
from waermekonto.domain.takeover.verdicts import Verdict


@frozen(kw_only=True)
class InvoiceNumbers:
    """How invoice numbers are made."""

    prefix: str
    width: int
    first: int
    issued: int
    """How many invoices have a number. The form can be changed only while none has."""
    next: str


@frozen(kw_only=True)
class ControlTotal:
    """A figure as the supplier has stated it, and as the recorded facts give it."""

    name: TotalName
    vat_rate: Decimal | None
    stated: Decimal
    found: Decimal


@frozen(kw_only=True)
class TakenFile:
    """A file of a takeover."""

    name: str
    sha256: str


@frozen(kw_only=True)
class Takeover:
    """The record of a takeover."""

    cut_off: date
    on: date
    by: str
    totals: tuple[ControlTotal, ...]
    files: tuple[TakenFile, ...]
    recorded: int
    """The rows that this call has recorded, or would in a dry run."""
    repeated: bool
    """Whether these files were taken over before. Then this is that record, and nothing has changed."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class ComparedBill:
    """A bill of the old system against the same days as they are settled here."""

    contract: str
    tariff: str | None
    first_day: date | None
    last_day: date | None
    verdict: Verdict
    difference: Decimal
    """The net amount here, less the old one."""
    due_difference: Decimal
    """The same for the amount due, which holds VAT and advances."""
    accepted: str | None
    """The reason for which a clerk has accepted the difference."""
    notes: tuple[Worded, ...] = field(converter=all_worded)
    """What differs, or why the days cannot be settled."""


@frozen(kw_only=True)
class VerdictTotal:
    """The bills of one tariff that have one verdict. Differences cancel out in `difference`, but not in `absolute`."""

    verdict: Verdict
    tariff: str | None
    count: int
    difference: Decimal
    absolute: Decimal


@frozen(kw_only=True)
class ParallelRun:
    """The old system's bills, settled again."""

    passed: bool
    """Whether every bill is equal, differs by rounding, or was accepted."""
    contracts: tuple[ComparedBill, ...]
    """The largest difference first."""
    totals: tuple[VerdictTotal, ...]
    warnings: tuple[Worded, ...] = field(converter=all_worded)
