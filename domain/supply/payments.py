"""Payments, plans of advances and direct debits."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.facts import Fact


@frozen(kw_only=True)
class Payment(Fact):
    """Money that a customer has paid or got back, as an advance or towards the bills."""

    day: Date
    amount: Decimal
    """Gross; negative for money that went back."""
    for_date: Date
    kind: Literal["advance", "bill"] = "advance"
    vat_rate: Decimal | None = None
    id: str | None = None
    occurrence: int = 1
    """Tells equal payments without an id apart: the second in a file is another payment."""
    origin: Literal["paid", "returned", "offset"] = "paid"

    @property
    def key(self) -> Hashable:
        return self.id or (self.day, self.amount, self.kind, self.for_date, self.occurrence)


@frozen(kw_only=True)
class AdvancePlan(Fact):
    """Monthly advances. A plan with a later first day takes over from there."""

    first_due: Date
    instalments: int
    amount: Decimal
    expected_kwh: Decimal | None = None
    expected_gross: Decimal | None = None
    after_bill: str | None = None

    @property
    def key(self) -> Date:
        return self.first_due


@frozen(kw_only=True)
class Debit(Fact):
    """An amount that was handed to the bank for collection. Its source is the file that it went in."""

    due_on: Date
    amount: Decimal
    number: str | None = None
    """The invoice; None for the advance of that day."""

    @property
    def key(self) -> Hashable:
        return self.number or self.due_on
