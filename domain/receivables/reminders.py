"""What a contract is reminded of on a day, at which level and for which fee."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim, Parts
from waermekonto.domain.receivables.due_days import working_day_from
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.collection import Reminder

DAYS_TO_FIRST_LEVEL = 7
DAYS_TO_SECOND_LEVEL = 14
DAYS_TO_PAY = 10
LEAST_AMOUNT = Decimal("5.00")


@frozen
class Overdue:
    """A claim, and what a letter asks for of it."""

    claim: Claim
    asked: Parts
    level: int = 0
    """The level that it reaches with the letter. Costs and interest alone have none."""


@frozen(kw_only=True)
class Demand:
    """What one letter asks for."""

    day: Date
    items: Sequence[Overdue]
    """Oldest first."""
    fee: Decimal
    fee_claim: str | None
    credit_used: Decimal
    """What the letter leaves out because a credit covers it."""

    @property
    def level(self) -> int:
        return max(item.level for item in self.items)

    @property
    def total(self) -> Decimal:
        return euros(item.asked.total for item in self.items) + self.fee

    @property
    def pay_by(self) -> Date:
        return working_day_from(self.day.add(days=DAYS_TO_PAY))


@frozen(kw_only=True)
class Dunning:
    """The rules of reminding, applied to one contract. Both ledgers expect the debits that are under way."""

    ledger: Ledger
    latest: Ledger
    """With every entry on record. It differs from `ledger` in a run that is dated back."""
    reminders: Sequence[Reminder]
    is_debited: bool
    """Whether the supplier has a mandate that it can use."""

    def demand(self, fee: Decimal) -> Demand | None:
        """Return the letter that is due, if a claim reaches a new level."""
        day = self.ledger.on
        if any(reminder.day >= day for reminder in self.reminders):
            return None
        overdue = [item for item in self._overdue() if self._obstacle(item) is None]
        uncovered = list(_less_credit(overdue, self.ledger.cover))
        rises = any(item.asked.principal and self._rises(item.claim) for item in uncovered)
        total = euros(item.asked.total for item in uncovered)
        if not rises or total < LEAST_AMOUNT:
            return None
        items = [evolve(item, level=self._level(item.claim)) if item.asked.principal else item for item in uncovered]
        fee_claim = _bears_fee(items, day) if fee else None
        return Demand(
            day=day,
            items=items,
            fee=fee if fee_claim else ZERO_EUROS,
            fee_claim=fee_claim,
            credit_used=euros(item.asked.total for item in overdue) - total,
        )

    def left_out(self) -> list[Message]:
        """Return why some claims get no reminder, although their time has come and nobody has deferred them."""
        waiting = (item for item in self._overdue() if item.asked.principal and self._rises(item.claim))
        obstacles = [obstacle for item in waiting if (obstacle := self._obstacle(item))]
        return [*obstacles, *(Message("arrears.not-debited", claim=claim) for claim in self._not_debited())]

    def _not_debited(self) -> Iterator[Claim]:
        """Yield the claims that would be reminded of, had the supplier no mandate to collect them with."""
        if self.is_debited:
            for item in evolve(self, is_debited=False)._overdue():
                claim = item.claim
                if item.asked.principal and claim.was_announced and not claim.was_returned and self._rises(claim):
                    yield claim

    def _overdue(self) -> Iterator[Overdue]:
        for claim in self.ledger.open_claims:
            if claim.due_on < self.ledger.on and (asked := self._askable(claim, self.ledger.on)).total > 0:
                yield Overdue(claim, asked)

    def _askable(self, claim: Claim, day: Date) -> Parts:
        """Return what is open of a claim, and is neither held, deferred nor the supplier's own to collect."""
        if claim.agreement_on(day) or claim.is_wholly_held_on(day):
            return Parts()
        principal = claim.principal - claim.held_on(day)
        if self.is_debited and claim.was_announced:
            principal = min(principal, claim.came_back)
        if not principal and (claim.principal or claim.under_way):
            return Parts()
        return evolve(claim.open, principal=principal)

    def _obstacle(self, item: Overdue) -> Message | None:
        claim = item.claim
        if not claim.was_sent:
            return Message("arrears.never-sent", number=claim.key)
        if self.ledger.on > claim.barred_after:
            return Message("arrears.time-barred", claim=claim.as_message(), day=claim.barred_after)
        if self._is_overtaken(item):
            return Message("arrears.overtaken", claim=claim.as_message(), day=self.ledger.on)
        return None

    def _is_overtaken(self, item: Overdue) -> bool:
        """Return whether an entry of a later day has paid, lowered, held or cancelled some of what would be asked."""
        claim = self.latest.claim(item.claim.key)
        if claim is None or len(claim.settled) > len(item.claim.settled):
            return True
        left = self._askable(claim, self.latest.on)
        is_covered = claim.kind == "advance" and self.latest.cover > self.ledger.cover
        return left.principal < item.asked.principal or left.total < item.asked.total or is_covered

    def _reached(self, claim: Claim) -> tuple[int, Date]:
        """Return a claim's level so far, and the day since which it has it."""
        level = max((reminder.levels.get(claim.key, 0) for reminder in self.reminders), default=0)
        old = claim.old_item
        if old and old.reminded_on and min(old.reminder_level, 2) >= level:
            return min(old.reminder_level, 2), old.reminded_on
        if not level:
            return 0, claim.due_on
        return level, min(reminder.day for reminder in self.reminders if reminder.levels.get(claim.key) == level)

    def _rises(self, claim: Claim) -> bool:
        level, since = self._reached(claim)
        return level < 2 and since.add(days=DAYS_TO_SECOND_LEVEL if level else DAYS_TO_FIRST_LEVEL) <= self.ledger.on

    def _level(self, claim: Claim) -> int:
        """A claim that is listed beside older ones has been reminded of, so it brings no first letter of its own."""
        level, _ = self._reached(claim)
        return level + 1 if self._rises(claim) else max(level, 1)


def _less_credit(items: Sequence[Overdue], credit: Decimal) -> Iterator[Overdue]:
    """The ledger sets a credit against everything but an advance's principal, which only an offset pays."""
    for item in items:
        covered = min(credit, item.asked.principal)
        credit -= covered
        if item.asked.total > covered:
            yield evolve(item, asked=evolve(item.asked, principal=item.asked.principal - covered))


def _bears_fee(items: Sequence[Overdue], day: Date) -> str | None:
    """Return the oldest claim in default. A flat sum covers the letter, and one that brings default about is free."""
    if any(item.claim.has_flat_sum for item in items):
        return None
    claims = (item.claim for item in items if item.asked.principal and not item.claim.is_waived)
    asked = (claim for claim in claims if claim.came_back or claim.asked_by(day))
    return next((claim.key for claim in asked if claim.default_from and claim.default_from <= day), None)
