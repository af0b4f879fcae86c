"""What may be collected by direct debit: the principal that is due, and that nobody has paid, held or deferred."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.batches import first_bank_day
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.due_days import working_day_from
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.collection import InstalmentAgreement


@frozen(kw_only=True)
class Draw:
    """A part of a claim that a debit can collect."""

    claim: Claim
    amount: Decimal
    collected_on: Date
    retried: Decimal
    """The part of the amount that had come back."""

    @property
    def due_on(self) -> Date:
        """An invoice's due day, or the day for which an advance is planned."""
        return self.claim.day if self.claim.kind == "advance" else self.claim.due_on


@frozen
class Collectable:
    """What a run draws from one contract, and what it leaves out because a debit for it came back."""

    draws: list[Draw]
    came_back: Decimal
    awaiting_word: Decimal
    """What it leaves out because another system may have collected it."""


def collectable(
    ledger: Ledger, until: Date, on: Date, *, retry: bool = False, old_arrears: bool = False
) -> Collectable:
    """Return what a run on a day collects of all that falls due by another: the advances, and then the invoices.

    `ledger` expects the unbooked debits, and is of the contract's `latest_day`. So a run that is dated back does not
    ask for what has been paid, collected or cancelled since.
    """
    draws = []
    left_out = ZERO_EUROS
    awaiting_word = ZERO_EUROS
    for claim in sorted(ledger.claims, key=lambda claim: claim.kind != "advance"):
        if not (claim.principal > 0 and claim.was_announced and _is_due(claim, until, on)):
            continue
        if claim.awaits_word and not old_arrears:
            awaiting_word += claim.principal
            continue
        first_day = working_day_from(max(claim.due_on, first_bank_day(on)))
        free = claim.principal - max(claim.held_on(day) for day in (on, ledger.on, first_day))
        came_back = claim.came_back
        for day, part in _parts_due(claim, ledger, first_day, until):
            amount = min(part, free)
            returned = min(amount, came_back)
            free -= amount
            came_back -= returned
            if not retry:
                amount -= returned
                left_out += returned
            if amount > 0:
                retried = returned if retry else ZERO_EUROS
                draws.append(Draw(claim=claim, amount=amount, collected_on=day, retried=retried))
    return Collectable(draws, left_out, awaiting_word)


def _is_due(claim: Claim, until: Date, on: Date) -> bool:
    if claim.plan:
        # An advance that is planned for a Sunday belongs to a run up to that Sunday.
        is_due = claim.plan.known_on <= on and claim.day <= until and claim.due_on <= working_day_from(until)
    else:
        is_due = claim.day <= on and claim.due_on <= until
    return is_due and on <= claim.barred_after


def _parts_due(claim: Claim, ledger: Ledger, first_day: Date, until: Date) -> Iterator[tuple[Date, Decimal]]:
    """Yield the parts of a claim's principal with their days: all at once, or as an agreement's instalments say."""
    agreement = claim.agreement_on(ledger.on) or claim.agreement_on(first_day)
    if agreement is None:
        yield first_day, claim.principal
        return
    due_by: dict[Date, Decimal] = {}
    for day, _ in agreement.instalments:
        if day <= until:
            due_by[max(first_day, working_day_from(day))] = _no_longer_deferred(claim, agreement, ledger, day)
    drawn = ZERO_EUROS
    for day, due in due_by.items():
        yield day, due - drawn
        drawn = due


def _no_longer_deferred(claim: Claim, agreement: InstalmentAgreement, ledger: Ledger, day: Date) -> Decimal:
    """Return how much of a claim's principal the instalments up to a day still ask for. They pay the oldest first."""
    claims = [each for each in ledger.claims if each.key in agreement.claims]
    deferred = euros(amount for due_on, amount in agreement.instalments if due_on > day)
    for_older = euros(older.principal for older in claims[: claims.index(claim)])
    due = euros(each.open.total for each in claims) - deferred - for_older
    return min(max(due, ZERO_EUROS), claim.principal)
