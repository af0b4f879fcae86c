"""Payments, plans of advances, direct debits and refunds."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Literal

from attrs import field, frozen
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
    part: int = 1
    """Money that pays several things is recorded in parts, which share its id."""
    claim: str | None = None
    """The key of the claim that the payer or a clerk has named."""
    order: str | None = None
    """The end-to-end id of the debit or refund that it books or returns."""
    reverses: int | None = None
    """The serial of the payment that a return undoes."""
    from_bank: bool = field(default=False, eq=False)
    """Whether it was read from a statement, which would have named an order of ours if it were one."""

    @property
    def key(self) -> Hashable:
        if self.part > 1:
            return self.id, self.part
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
    priced_on: Date | None = None
    """The day whose prices it rests on. None for an agreed plan, and for one of store format 1."""
    adjusts: int | None = None
    """The serial of the plan whose advances it moves by a price change."""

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
    end_to_end_id: str | None = None
    batch: int | None = None
    collected_on: Date | None = None
    """The day that the bank was asked to collect it on. A debit of store format 1 has none of these three."""
    addressee: tuple[int, ...] = ()
    """The serials of the customer's entries that give its mandate and account, which are personal data."""
    creditor_id: str | None = None
    retried: Decimal = Decimal(0)
    """The part of its amount that had come back, and that a clerk has had collected again."""

    @property
    def key(self) -> Hashable:
        return self.end_to_end_id or self.number or self.due_on

    @property
    def signed_amount(self) -> Decimal:
        """The amount of the payment that books it."""
        return self.amount

    @property
    def bank_day(self) -> Date:
        """The day on which the bank should book it."""
        return self.collected_on or max(self.due_on, self.known_on)


@frozen(kw_only=True)
class Refund(Fact):
    """A credit that was handed to the bank to be paid out. Its source is the file that it went in."""

    amount: Decimal
    """Positive."""
    end_to_end_id: str
    batch: int
    paid_on: Date
    addressee: tuple[int, ...] = ()
    """The serials of the customer's entries that give its account."""

    @property
    def key(self) -> str:
        return self.end_to_end_id

    @property
    def signed_amount(self) -> Decimal:
        """The amount of the payment that books it."""
        return -self.amount

    @property
    def bank_day(self) -> Date:
        """The day on which the bank should book it."""
        return self.paid_on
