"""A claim, what has paid it, and what is open of it."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from attrs import Factory, define, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, cents
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.interest import InterestStretch, InterestTerms
from waermekonto.domain.receivables.unasked import Unasked
from waermekonto.domain.supply.collection import InstalmentAgreement, Objection, PrintedTerms
from waermekonto.domain.supply.payments import AdvancePlan, Payment
from waermekonto.domain.supply.taken_over import OldItem

YEARS_OF_LIMITATION = 3
"""§ 195 BGB."""


@frozen(kw_only=True)
class CreditTerms:
    """What a ledger depends on besides its contract's own stream."""

    payment_days: int
    consumer: bool = True
    mandate_days: Sequence[Period] = ()
    """The days on which the supplier could debit. Who has given a mandate is not in default until a debit fails."""
    interest: InterestTerms = Factory(InterestTerms)
    printed: Mapping[str, PrintedTerms] = Factory(dict)
    """For the documents of store format 1, of which the contract's stream says nothing."""


def advance_key(day: Date) -> str:
    """Return the key of the advance that is planned for a day."""
    return f"advance {day}"


def day_in_key(key: str) -> str:
    """Return the ISO day for which the advance with a key is planned, or nothing for another claim's key."""
    kind, _, day = key.partition(" ")
    return day if kind == "advance" else ""


def claim_label(key: str) -> Message:
    """Return a claim as a part of a message."""
    day = day_in_key(key)
    return Message("arrears.advance", day=day) if day else Message("arrears.invoice", number=key)


@frozen(kw_only=True)
class Parts:
    """An amount by what it is for."""

    costs: Decimal = ZERO_EUROS
    interest: Decimal = ZERO_EUROS
    principal: Decimal = ZERO_EUROS

    @property
    def total(self) -> Decimal:
        return self.costs + self.interest + self.principal


@frozen
class Settled:
    """Money that went to a claim."""

    day: Date
    parts: Parts
    payment: Payment | None
    """None where a credit was set against the claim."""


@define(kw_only=True, eq=False)
class Claim:
    """An invoice's amount due, a planned advance or an item taken over. It changes only as its ledger is worked out."""

    key: str
    kind: Literal["invoice", "advance", "taken_over"]
    day: Date
    """The invoice's date, or the day for which the advance is planned."""
    due_on: Date
    default_from: Date | None
    """The first day that can earn interest. None while the named due day was too early and no reminder has come."""
    amount: Decimal
    """The principal before any payment."""
    principal: Decimal
    costs: Decimal = ZERO_EUROS
    plan: AdvancePlan | None = None
    old_item: OldItem | None = None
    awaits_word: bool = False
    """Whether another system may have collected it, so that it is debited only if a clerk says so."""
    was_sent: bool = True
    """False for an invoice that has neither a final document nor a day of sending."""
    unasked: Unasked = Factory(Unasked)
    was_announced: bool = True
    """False for a cancellation whose letter asked for nothing. It is never debited, so a reminder asks for it."""
    lapsed_on: Date | None = None
    """The date of the bill that took an advance's place."""
    settled: list[Settled] = Factory(list)
    came_back: Decimal = ZERO_EUROS
    """The part of the principal that a returned debit has reopened."""
    was_returned: bool = False
    written_off: Decimal = ZERO_EUROS
    """The principal that is written off and not recovered."""
    charges_written_off: Parts = Parts()
    """The costs and interest that are written off and not recovered."""
    objections: Sequence[Objection] = ()
    agreements: Sequence[InstalmentAgreement] = ()
    limitation_postponed_to: Date | None = None
    stretches: list[InterestStretch] = Factory(list)
    interest_settled: Decimal = ZERO_EUROS
    """Paid, waived or written off."""
    interest_posted: Decimal = ZERO_EUROS
    accrued_through: Date | None = None
    rate_missing_from: Date | None = None
    """The first day in default whose base rate is not known. Interest is claimed only up to there."""
    has_flat_sum: bool = False
    is_waived: bool = False

    @property
    def number(self) -> str | None:
        return None if self.kind == "advance" else self.key

    @property
    def interest_accrued(self) -> Decimal:
        """All interest so far. It is rounded once, so the number of letters does not change it."""
        return cents(sum((stretch.exact for stretch in self.stretches), Fraction())) if self.stretches else ZERO_EUROS

    @property
    def interest(self) -> Decimal:
        taken_over = self.old_item.interest if self.old_item else ZERO_EUROS
        return taken_over + self.interest_accrued - self.interest_settled

    @property
    def open(self) -> Parts:
        return Parts(costs=self.costs, interest=self.interest, principal=self.principal)

    @property
    def is_open(self) -> bool:
        return bool(self.principal or self.costs or ((self.stretches or self.old_item) and self.interest))

    @property
    def under_way(self) -> Decimal:
        """What unbooked debits will pay. Only a ledger that expects them has it."""
        return sum((each.parts.total for each in self.settled if each.payment and not each.payment.serial), ZERO_EUROS)

    def asked_by(self, day: Date) -> Decimal:
        """Return the part of the principal that a letter has asked for by a day."""
        return max(self.principal - self.unasked.on(day), ZERO_EUROS)

    def as_message(self) -> Message:
        """Return the claim as a part of a message."""
        return claim_label(self.key)

    def is_wholly_held_on(self, day: Date) -> bool:
        """Return whether a hold without an amount, which covers costs and interest too, is in force on a day."""
        return any(objection.amount is None and objection.holds_on(day) for objection in self.objections)

    def held_on(self, day: Date) -> Decimal:
        """Return how much of the principal is under a hold on a day."""
        amounts = (self.principal if o.amount is None else o.amount for o in self.objections if o.holds_on(day))
        return min(sum(amounts, ZERO_EUROS), self.principal)

    def agreement_on(self, day: Date) -> InstalmentAgreement | None:
        """Return the instalment agreement that defers the claim on a day."""
        return next((agreement for agreement in self.agreements if agreement.runs_on(day)), None)

    @property
    def barred_after(self) -> Date:
        """The last day before the claim is time-barred (§§ 199, 212 BGB). A part payment starts the term anew."""
        acknowledged = [each.day for each in self.settled if each.payment and each.payment.origin == "paid"]
        acknowledged += (agreement.day for agreement in self.agreements)
        last_day = Date(self.due_on.year + YEARS_OF_LIMITATION, 12, 31)
        last_day = max(last_day, self.limitation_postponed_to or last_day)
        if self.old_item and self.old_item.barred_after:
            last_day = max(self.old_item.barred_after, self.limitation_postponed_to or self.old_item.barred_after)
        for day in sorted(acknowledged):
            if day <= last_day:
                last_day = max(last_day, day.add(years=YEARS_OF_LIMITATION))
        return last_day
