"""How an instalment agreement is being kept."""

from decimal import Decimal
from typing import Literal, NamedTuple

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.collection import InstalmentAgreement

DAYS_OF_GRACE = 14
MOST_MONTHS = 120

State = Literal["running", "late", "outdated", "settled", "written_off", "ended"]
OVER: tuple[State, ...] = ("settled", "written_off", "ended")


class InstalmentState(NamedTuple):
    """An instalment, with the parts of it that are not paid."""

    due_on: Date
    amount: Decimal
    open: Decimal
    written_off: Decimal


@frozen
class Deferral:
    """An agreement as a ledger shows it."""

    agreement: InstalmentAgreement
    ledger: Ledger

    @property
    def claims(self) -> list[Claim]:
        return [claim for key in self.agreement.claims if (claim := self.ledger.claim(key))]

    @property
    def open(self) -> Decimal:
        return euros(claim.open.total for claim in self.claims)

    @property
    def written_off(self) -> Decimal:
        """What has been written off under the agreement, and has not come in since."""
        agreement = self.agreement
        since = -euros(
            posting.parts.total
            for posting in self.ledger.postings
            if posting.kind == "write_off" and posting.claim in agreement.claims and posting.day >= agreement.day
        )
        unrecovered = euros(claim.written_off + claim.charges_written_off.total for claim in self.claims)
        return max(min(since, unrecovered, agreement.total - self.open), ZERO_EUROS)

    @property
    def instalments(self) -> list[InstalmentState]:
        """A write-off counts for the last instalments, and whatever else lowers the claims for the earliest."""
        lost = self.written_off
        paid = max(self.agreement.total - self.open - lost, ZERO_EUROS)
        collectable = self.agreement.total - lost
        rows = []
        for day, amount in self.agreement.instalments:
            kept = min(collectable, amount)
            collectable -= kept
            part = min(paid, kept)
            paid -= part
            rows.append(InstalmentState(day, amount, kept - part, amount - kept))
        return rows

    @property
    def unpaid_since(self) -> Date | None:
        """The day of the first instalment that is not paid in full."""
        return next((each.due_on for each in self.instalments if each.open), None)

    @property
    def state(self) -> State:
        if self.agreement.ended_on and self.agreement.ended_on <= self.ledger.on:
            return "ended"
        if self._has_lost_a_claim() and self.ledger.open > 0:
            return "outdated"
        if self.unpaid_since is None:
            return "written_off" if self.written_off else "settled"
        return "late" if self.unpaid_since.add(days=DAYS_OF_GRACE) <= self.ledger.on else "running"

    def proposal(self, contract: str) -> Message | None:
        """Return why a clerk should end the agreement. It never ends by itself."""
        match self.state:
            case "late":
                return Message("arrears.instalment-late", about=contract, day=self.unpaid_since)
            case "outdated":
                return Message("arrears.agreement-outdated", about=contract, day=self.agreement.day)
        return None

    def _has_lost_a_claim(self) -> bool:
        """Return whether a claim was cancelled, or has lapsed unpaid, so that a new bill asks for its money."""
        lapsed = [
            claim
            for claim in self.claims
            if claim.lapsed_on
            and claim.lapsed_on >= self.agreement.day
            and euros(each.parts.principal for each in claim.settled) < claim.amount
        ]
        return bool(lapsed) or len(self.claims) < len(self.agreement.claims)
