"""Deciding which corrections a contract is owed."""

from collections.abc import Iterator

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.billing.causes import causes_of
from waermekonto.domain.billing.drafts import Drafts, with_fixed_ends
from waermekonto.domain.billing.invoice import BilledPeriod, Difference, Invoice, Recheck, difference
from waermekonto.domain.billing.settlement import Settlement, settle
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.tariffs.prices import PriceBook


@frozen
class Review:
    """An issued bill beside a fresh settlement of its period."""

    billed: BilledPeriod
    fresh: Settlement
    difference: Difference

    @property
    def has_news(self) -> bool:
        """Whether there is anything to record, with or without an invoice."""
        old, new = self.billed.current, self.fresh.bill
        return bool(self.difference) or old.provisional != new.provisional or old.ends != new.ends


def review_bills(contract: Contract, book: PriceBook, on: Date) -> Iterator[Review]:
    """Settle each bill's period afresh with what is known on a day."""
    if not contract.bills:
        return
    # The bills have deducted their advances; a correction deducts none.
    facts = evolve(contract.facts_known_by(on), advances=())
    for billed in contract.bills:
        try:
            fresh = settle(facts, book, billed.invoice.period)
        except RefusedError as error:
            raise RefusedError(f"Bill {billed.number} cannot be recomputed. {error}") from None
        facts = with_fixed_ends(facts, fresh.bill)
        yield Review(billed, fresh, difference(billed.invoices, fresh.bill))


def draft_corrections(contract: Contract, book: PriceBook, on: Date) -> Drafts:
    """Correct all of a contract's bills or none, so that two which meet at a meter value move together."""
    drafts = Drafts()
    for review in review_bills(contract, book, on):
        billed, fresh = review.billed, review.fresh
        if review.difference:
            correction = Invoice(
                kind="correction",
                period=billed.invoice.period,
                issued_on=on,
                bill=fresh.bill,
                corrects=billed.number,
                difference=review.difference,
                causes=causes_of(contract, billed.invoices[-1].bill, fresh, book),
            )
            drafts.invoices.append(correction)
            drafts.warnings += fresh.warnings
        elif review.has_news:
            drafts.rechecks.append(Recheck(billed.number, fresh.bill))
    return drafts
