"""The facts of collecting a claim: when it was sent, and what was done once it went unpaid.

A claim is named by its key: an invoice's number, or `advance 2026-02-15` for the advance of a day.
"""

from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import truncated
from waermekonto.domain.kernel.facts import Fact


@frozen(kw_only=True)
class Dispatch(Fact):
    """The day on which a letter was posted or e-mailed."""

    subject: str
    """An invoice's number, or the name of another letter."""
    day: Date
    way: Literal["post", "email"] = "post"
    in_doubt: bool = False
    """True from just before an e-mail is handed over until the server has taken it."""
    print_run: str | None = None

    @property
    def key(self) -> str:
        return self.subject


@frozen(kw_only=True)
class PrintedTerms(Fact):
    """What an invoice's first final document asked for. Its `known_on` is the day on which that was written."""

    number: str
    due_on: Date
    asked: Decimal | None = None
    """Negative for a credit. None for a document of store format 1."""
    plans: int | None = None
    """How many plans the contract had by then. The document cannot have announced a later one."""

    @property
    def key(self) -> str:
        return self.number


@frozen(kw_only=True)
class ClaimFact(Fact):
    """A decision about one claim."""

    claim: str
    day: Date

    @property
    def key(self) -> Hashable:
        return self.serial


@frozen(kw_only=True)
class Cost(ClaimFact):
    """A bank's fee that a clerk has passed on. It is damages, and so holds no VAT."""

    amount: Decimal
    text: str


@frozen(kw_only=True)
class Objection(ClaimFact):
    """A hold on a disputed claim. It stops reminders and debits, but not interest."""

    reason: str
    amount: Decimal | None = None
    """None for the whole claim."""
    until: Date | None = None

    def holds_on(self, day: Date) -> bool:
        """Return whether the hold is in force on a day."""
        return self.day <= day <= (self.until or day)


@frozen(kw_only=True)
class Waiver(ClaimFact):
    """The supplier does without a claim's unpaid costs and interest, and without all that would follow."""


@frozen(kw_only=True)
class Limitation(ClaimFact):
    """A claim is time-barred later than its payments show, because of a suit or a court's order, for example."""

    barred_after: Date


@frozen(kw_only=True)
class WriteOff(ClaimFact):
    """A claim is uncollectible. The customer still owes it, and later money recovers it."""

    principal: Decimal
    """What was open of it then. If that turns out to be less, less is written off."""


@frozen(kw_only=True)
class Reminder(Fact):
    """A letter that asked for overdue claims."""

    day: Date
    levels: dict[str, int]
    """The level that each claim has reached with it."""
    total: Decimal
    file: str
    """Its name in the archive, and its subject in a `Dispatch`."""
    fee: Decimal = Decimal(0)
    fee_claim: str | None = None

    @property
    def key(self) -> str:
        return self.file


@frozen(kw_only=True)
class InstalmentAgreement(Fact):
    """Some claims are paid by the month. While it runs, they get no reminders and earn no interest."""

    day: Date
    claims: tuple[str, ...]
    total: Decimal
    first_due: Date
    months: int
    ended_on: Date | None = None

    @property
    def key(self) -> Hashable:
        return self.day, self.claims

    def runs_on(self, day: Date) -> bool:
        """Return whether the agreement is in force on a day."""
        return self.day <= day <= (self.ended_on or day)

    @property
    def instalments(self) -> list[tuple[Date, Decimal]]:
        """Each instalment's day and amount. They are rounded down to the cent, and the last takes the rest."""
        each = truncated(Fraction(self.total) / self.months, 2)
        amounts = [each] * (self.months - 1) + [self.total - each * (self.months - 1)]
        return [(self.first_due.add(months=month), amount) for month, amount in enumerate(amounts)]
