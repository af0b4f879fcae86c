"""A contract's open items on a day. Whatever needs to know what is owed asks here."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.orders import BankOrder
from waermekonto.domain.receivables.postings import Posting
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.supply.taken_over import OldItem


@frozen
class Instalment:
    """A planned advance for days that are not billed yet."""

    due_on: Date
    """The day that the plan names. `payable_on` is later if that is no working day, or the letter came late."""
    amount: Decimal
    offset: Decimal
    """The part that a credit has paid."""
    payable_on: Date


@frozen(kw_only=True)
class Ledger:
    """Every claim with what has paid it, and the credit. Amounts are gross, and positive where the customer owes."""

    on: Date
    claims: Sequence[Claim]
    """By due day, the paid and the lapsed ones too. A cancelled bill has none."""
    credit: Decimal
    """What is owed to the customer, `waiting` included. It is negative while money that was paid out has no invoice."""
    waiting: Mapping[str, Decimal]
    """By cancelled bill, what the next bill takes over: what was paid for it, less what was used of its credit."""
    cover: Decimal
    """The credit that spares overdue claims a reminder. A cancellation leaves it as it was until the new bill."""
    credit_from: str | None
    """The invoice that the credit comes from, if any."""
    advances: Decimal
    """Received for days that are not billed yet."""
    awaits_bill: bool
    """Whether days of a cancelled bill are still to be billed again. Until then a credit is not the customer's."""
    invoices: Sequence[Invoice]
    payments: Sequence[Payment]
    postings: Sequence[Posting]
    orders: Sequence[BankOrder]
    last_entry_on: Date | None
    """A set-off after this day bears the ledger's own day, and so moves with it until the next entry."""

    def claim(self, key: str) -> Claim | None:
        """Return the claim with a key."""
        return next((claim for claim in self.claims if claim.key == key), None)

    @property
    def open_claims(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.is_open]

    @property
    def used_credits(self) -> dict[str, Decimal]:
        """By cancelled bill, what was refunded or set off of its credit. Nobody is asked for it before the new bill."""
        return {number: -money for number, money in self.waiting.items() if money < 0}

    @property
    def listed_credit(self) -> Decimal:
        """The credit in a list that has the `used_credits` as items of their own."""
        return self.credit + euros(self.used_credits.values())

    @property
    def taken_over(self) -> list[OldItem]:
        """The open items as they came from another system."""
        return [claim.old_item for claim in self.claims if claim.old_item]

    @property
    def balance(self) -> Decimal:
        """All that was taken over, invoiced or posted, less all that was paid."""
        invoiced = euros(invoice.gross for invoice in self.invoices)
        posted = euros(posting.parts.total for posting in self.postings)
        opening = euros(item.total for item in self.taken_over)
        return opening + invoiced + posted - euros(payment.amount for payment in self.payments)

    @property
    def open(self) -> Decimal:
        """What is owed apart from planned advances; negative for a credit. It equals `balance` plus `advances`."""
        planned = euros(claim.principal for claim in self.claims if claim.kind == "advance")
        return euros(claim.open.total for claim in self.open_claims) - planned - self.credit

    @property
    def arrears(self) -> Decimal:
        """The unpaid advances whose day has come."""
        return euros(claim.principal for claim in self.claims if claim.kind == "advance" and claim.day <= self.on)

    @property
    def free_credit(self) -> Decimal:
        """The credit that may be paid out or set against an advance: not what a held claim or a new bill may need."""
        if self.awaits_bill:
            return ZERO_EUROS
        return max(ZERO_EUROS, -self.open)

    @property
    def instalments(self) -> list[Instalment]:
        offsets = [payment for payment in self.payments if payment.origin == "offset" and payment.kind == "advance"]
        return [
            Instalment(
                claim.day, claim.amount, euros(p.amount for p in offsets if p.for_date == claim.day), claim.due_on
            )
            for claim in sorted(self.claims, key=lambda claim: claim.day)
            if claim.kind == "advance" and claim.lapsed_on is None
        ]
