"""The results of the runs that collect debits and pay refunds."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Literal, Self

from attrs import field, frozen

from waermekonto.application.results.runs import Notice
from waermekonto.domain.kernel.messages import Message, Worded, all_worded


@frozen(kw_only=True)
class Debit:
    """An amount that the bank is asked to collect."""

    contract: str
    invoice: str | None
    """None for an advance."""
    due_on: date
    """The invoice's due day, or the day for which the advance is planned."""
    collected_on: date
    amount: Decimal
    end_to_end_id: str | None = field(default=None, eq=False)
    """The id by which the bank reports it. None in a dry run."""


@frozen(kw_only=True)
class DebitBatch:
    """The debits of one run."""

    batch: int | None
    """None in a dry run, or if nothing is due."""
    debits: tuple[Debit, ...]
    total: Decimal
    refused: tuple[Notice, ...] = ()
    """The contracts that owe something and whose mandate cannot be used."""
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class Refund:
    """A credit that the bank is asked to pay out."""

    contract: str
    amount: Decimal
    paid_on: date
    end_to_end_id: str | None = field(default=None, eq=False)
    """The id by which the bank reports it. None in a dry run."""


@frozen(kw_only=True)
class CreditOffset:
    """The part of a credit that has paid advances, and so is not paid out."""

    contract: str
    amount: Decimal


@frozen(kw_only=True)
class RefundBatch:
    """The refunds of one run, and what became of the other credits."""

    batch: int | None
    """None in a dry run, or if nothing is paid out."""
    refunds: tuple[Refund, ...]
    total: Decimal
    offsets: tuple[CreditOffset, ...]
    held: tuple[Notice, ...]
    """The credits that wait for a clerk's release."""
    skipped: tuple[Notice, ...]
    """The credits that have no account, or that rest on a debit which is not booked yet."""
    refused: tuple[Notice, ...]
    """The credits whose account cannot be used."""


@frozen(kw_only=True)
class BatchOrder:
    """A debit or a refund of a batch, and what has become of it."""

    contract: str
    end_to_end_id: str | None
    """None for a debit of store format 1."""
    day: date
    """The day on which the bank should book it."""
    amount: Decimal
    state: Literal["sent", "booked", "returned", "withdrawn"]


@frozen(kw_only=True)
class BatchSummary:
    """A file for the bank, and how many of its orders are in each state."""

    batch: int
    kind: Literal["debits", "refunds"]
    written_on: date
    total: Decimal
    sent: int
    """Those that no statement has shown yet."""
    booked: int
    returned: int
    withdrawn: int


@frozen(kw_only=True)
class BatchList:
    """Some files for the bank, newest first."""

    batches: tuple[BatchSummary, ...]
    orders: tuple[BatchOrder, ...]
    """Given only where one batch was asked for."""
    warnings: tuple[Worded, ...] = field(converter=all_worded)


class BatchFile(bytes):
    """The bytes of a file for the bank, with the reasons not to hand it in."""

    warnings: tuple[Worded, ...]

    def __new__(cls, content: bytes, warnings: Iterable[Message] = ()) -> Self:
        file = super().__new__(cls, content)
        file.warnings = all_worded(warnings)
        return file


@frozen(kw_only=True)
class BatchChange:
    """The orders of a batch that were withdrawn or reinstated, in their new state."""

    batch: int
    orders: tuple[BatchOrder, ...]
    total: Decimal
    warnings: tuple[Worded, ...] = field(converter=all_worded)
