"""The part of an account that is done with, and that a ledger therefore need not play."""

from hashlib import sha256

from attrs import frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.facts import ALWAYS, EVER
from waermekonto.domain.receivables.claims import CreditTerms, advance_key
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.payments import Debit, Payment, Refund


@frozen(kw_only=True)
class SettledPast:
    """A day at whose end every invoice was settled, and no credit was left.

    The past has those invoices, the advances for their days, and the money that has paid either. The advances for later
    days are no part of it, even if they were paid before that day.
    """

    day: Date
    known_on: Date
    """All of the past was known by this day."""
    days: Period
    """The billed days, with those before the contract's start or after its end that count as billed ones."""
    numbers: tuple[str, ...]
    """Those of its invoices and of the items that were taken over."""
    terms: str
    """The digest of the terms under which it was settled."""

    def has_claim(self, key: str | None) -> bool:
        """Tell whether the claim with a key belongs to the past."""
        if key and key.startswith("advance "):
            return advance_key(self.days.start) <= key < advance_key(self.days.stop)
        return key in self.numbers

    def has_payment(self, payment: Payment) -> bool:
        """Tell whether a payment belongs to the past."""
        return payment.for_date in self.days if payment.kind == "advance" else payment.day <= self.day

    def has_order(self, order: Debit | Refund) -> bool:
        """Tell whether a debit or a refund belongs to the past."""
        is_advance = isinstance(order, Debit) and order.number is None
        return order.due_on in self.days if isinstance(order, Debit) and is_advance else order.known_on <= self.day

    def is_over(self, terms: CreditTerms, on: Date, known_by: Date) -> bool:
        """Tell whether a ledger with these arguments finds the past as it was settled."""
        return on > self.day and known_by >= self.known_on and digest_of(terms, self.day) == self.terms

    def is_touched_by(self, ledger: Ledger) -> bool:
        """Tell whether a ledger shows something that money or invoices of the past may have a share in.

        That is a cost or interest of an advance before the past's end.
        """
        later = [claim for claim in ledger.claims if not self.has_claim(claim.key)]
        return (
            any(posting.day <= self.day and not self.has_claim(posting.claim) for posting in ledger.postings)
            or any(claim.stretches and claim.stretches[0].period.start <= self.day for claim in later)
            or any(claim.rate_missing_from and claim.rate_missing_from <= self.day for claim in later)
        )


def counting_as(billed: Period, supply: Period) -> Period:
    """Return billed days with those outside the contract that `Supply.nearest_day` gives to them."""
    return Period(
        ALWAYS if supply.start in billed else billed.start, EVER if billed.stop >= supply.stop else billed.stop
    )


def digest_of(terms: CreditTerms, day: Date) -> str:
    """Return a short text that changes with those of the terms that can matter up to a day."""
    if not terms.interest.switches:
        return str(terms.payment_days)
    mandates = [str(days) for each in terms.mandate_days if (days := each.overlap(Period(ALWAYS, day_after(day))))]
    rates = sorted((since.toordinal(), str(rate)) for since, rate in terms.interest.base_rates.items() if since <= day)
    switches = [(at.timestamp(), is_on) for at, is_on in terms.interest.switches]
    return sha256(repr((terms.payment_days, terms.consumer, mandates, rates, switches)).encode()).hexdigest()[:32]


class AbridgedContract(Contract):
    """A contract that may have been loaded without most of its settled past."""

    def __init__(self) -> None:
        super().__init__()
        self.past: SettledPast | None = None

    @property
    def first_billed_day(self) -> Date | None:
        """The earliest day that a bill has covered, whether it is loaded or not."""
        return max(self.past.days.start, self.supply_known_by().start) if self.past else super().first_billed_day

    def complete(self) -> None:
        """Load what is missing of the past, and set `past` to None."""
        raise NotImplementedError

    def after_past(self) -> Contract:
        """Return a view without those invoices and payments of the past that are loaded."""
        raise NotImplementedError
