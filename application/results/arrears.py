"""The results about reminders, and about what a clerk decides on unpaid claims."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.invoices import VatTotal
from waermekonto.application.results.runs import Notice
from waermekonto.domain.kernel.messages import Worded, all_worded, worded


@frozen(kw_only=True)
class ClaimAmounts:
    """A claim, with the amounts that a result is about."""

    contract: str
    claim: str
    """As the methods take it: an invoice's number, or `CONTRACT:DATE` for an advance."""
    due_on: date
    principal: Decimal
    costs: Decimal
    interest: Decimal


@frozen(kw_only=True)
class Reminder:
    """A letter that asks for a contract's overdue claims."""

    contract: str
    level: int
    """1 for a Zahlungserinnerung, 2 for a Mahnung."""
    claims: tuple[ClaimAmounts, ...]
    fee: Decimal
    """For this letter. It is in the total, and not yet in a claim's costs."""
    total: Decimal
    pay_by: date
    file: str | None
    """None in a dry run."""


@frozen(kw_only=True)
class ReminderRun:
    """The new reminders of a run."""

    reminders: tuple[Reminder, ...]
    written_again: tuple[str, ...]
    """The files of the letters that an earlier run of the same day has recorded."""
    skipped: tuple[Notice, ...]
    """Overdue claims that were left out for a reason that a clerk should know."""
    refused: tuple[Notice, ...]
    """Contracts whose letter could not be made. Nothing is recorded for them."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class ClaimDecision:
    """A hold, its end, a waiver or a fee, and what is open of the claim after it."""

    recorded: Worded = field(converter=worded)
    open: ClaimAmounts
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class WriteOff:
    """What was written off."""

    day: date
    lost: ClaimAmounts
    total: Decimal
    vat: tuple[VatTotal, ...]
    """The principal by rate, in positive figures. The VAT is taken back in the return for `day`."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class AgreedInstalment:
    """One instalment of an agreement, and what is open of it."""

    due_on: date
    amount: Decimal
    open: Decimal
    written_off: Decimal


@frozen(kw_only=True)
class InstalmentAgreement:
    """An agreement to pay some claims by the month."""

    contract: str
    day: date
    claims: tuple[str, ...]
    total: Decimal
    open: Decimal
    instalments: tuple[AgreedInstalment, ...]
    state: Literal["running", "late", "outdated", "settled", "written_off", "ended"]
    """`late` once an instalment is 14 days overdue; `outdated` once a new bill has taken the place of a claim."""
    ended_on: date | None
    warnings: tuple[Worded, ...] = field(converter=all_worded)


@frozen(kw_only=True)
class BarredClaim:
    """An unpaid claim, and the last day before it is time-barred."""

    open: ClaimAmounts
    written_off: Decimal
    """The customer owes this too."""
    barred_after: date
