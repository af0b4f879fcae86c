"""The results about advances and accounts."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import field, frozen

from waermekonto.application.results.runs import Notice
from waermekonto.domain.kernel.messages import Coded, Worded, all_worded, worded

MovementKind = Literal[
    "bill",
    "correction",
    "cancellation",
    "taken_over",
    "advance",
    "payment",
    "fee",
    "flat_sum",
    "interest",
    "waiver",
    "write_off",
    "recovery",
]


@frozen(kw_only=True)
class Transaction(Coded):
    """A bank transaction that waits for a clerk."""

    id: str
    day: date
    amount: Decimal
    counterparty: str | None
    reference: str
    returned: bool
    reason: Worded = field(converter=worded)
    source: str

    @property
    def _worded(self) -> Worded:
        return self.reason


@frozen(kw_only=True)
class Instalment:
    due_on: date
    amount: Decimal
    offset: Decimal
    """The part that a credit has paid."""
    to_pay: Decimal


@frozen(kw_only=True)
class Plan:
    contract: str
    expected_kwh: Decimal | None
    expected_gross: Decimal | None
    amount: Decimal
    instalments: tuple[Instalment, ...]
    refund: Decimal
    """The credit that the first advance could not take up."""


@frozen(kw_only=True)
class PlanResult:
    plans: tuple[Plan, ...]
    refused: tuple[Notice, ...]
    skipped: tuple[Notice, ...]
    warnings: tuple[Worded, ...] = field(default=(), converter=all_worded)


@frozen(kw_only=True)
class StatementEntry:
    day: date
    kind: MovementKind
    text: str
    amount: Decimal
    balance: Decimal


@frozen(kw_only=True)
class Statement:
    """Amounts are gross, and positive where the customer owes them."""

    contract: str
    day: date
    entries: tuple[StatementEntry, ...]
    balance: Decimal
    open: Decimal
    """Owed on the invoices: the balance without `advances`."""
    advances: Decimal
    """Received for days that are not billed yet."""
    arrears: Decimal
    instalments: tuple[Instalment, ...]
