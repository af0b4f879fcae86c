"""Deciding which corrections a contract is owed, and cancelling a bill."""

from collections.abc import Iterable, Iterator

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.billing.causes import causes_of
from waermekonto.domain.billing.drafts import Drafts
from waermekonto.domain.billing.holds import overload
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.fixed_values import with_ends_fixed
from waermekonto.domain.settlement.horizon import widest
from waermekonto.domain.settlement.invoice import BilledPeriod, Difference, Invoice, Recheck, difference, reversal
from waermekonto.domain.settlement.settle import Settlement, settle
from waermekonto.domain.tariffs.prices import PriceBook

YEARS_OF_CLAIM = 2


@frozen
class Review:
    """An issued bill beside a fresh settlement of its period."""

    billed: BilledPeriod
    fresh: Settlement
    difference: Difference

    @property
    def moved_days(self) -> set[Date]:
        """The days at the bill's ends on which the meter's value changes."""
        old = {end.key: end.amount for end in self.billed.current.ends}
        return {end.day for end in self.fresh.bill.ends if old.get(end.key) != end.amount}

    @property
    def has_news(self) -> bool:
        """Whether there is anything to record, with or without an invoice."""
        old, new = self.billed.current, self.fresh.bill
        unfixed = any(end.is_derived and end not in old.ends for end in new.ends)
        return bool(self.difference or self.moved_days) or old.provisional != new.provisional or unfixed


def review_bills(contract: Contract, book: PriceBook, on: Date) -> Iterator[Review]:
    """Settle each bill's period afresh with what is known on a day."""
    if not contract.bills:
        return
    # The bills have deducted their advances; a correction deducts none.
    facts = evolve(contract.facts_known_by(on), advances=())
    for billed in contract.bills:
        try:
            fresh = settle(evolve(facts, estimate=billed.was_estimated), book, billed.invoice.period)
        except RefusedError as error:
            raise RefusedError(f"Bill {billed.number} cannot be recomputed. {error}") from None
        facts = with_ends_fixed(facts, fresh.bill.ends)
        yield Review(billed, fresh, difference(billed.invoices, fresh.bill))


def draft_corrections(contract: Contract, book: PriceBook, settings: Settings, on: Date, *, release: bool) -> Drafts:
    """Draft what is owed. If one bill cannot be recomputed, the contract gets no correction at all."""
    reviews = list(review_bills(contract, book, on))
    drafts = Drafts(reach=widest(review.fresh.reach for review in reviews))
    for group in _moving_together(reviews):
        holds = tuple(reason for review in group if (reason := _too_old(review, on)))
        grown = (review.fresh.bill for review in group if review.fresh.bill.kwh > review.billed.current.kwh)
        holds += tuple(reason for bill in grown for reason in overload(bill, contract.facts_named_by(bill), settings))
        if holds and not release:
            drafts.reach = None
        for review in group:
            if review.difference:
                correction = _correction(contract, review, book, on, holds)
                (drafts.held if holds and not release else drafts.invoices).append(correction)
                drafts.warnings += review.fresh.warnings
            elif review.has_news and (release or not holds):
                drafts.rechecks.append(Recheck(review.billed.number, review.fresh.bill))
    return drafts


def draft_cancellation(contract: Contract, invoice: Invoice, on: Date, reason: str) -> Invoice:
    billed = contract.billed_with(invoice)
    if billed.cancellation:
        raise RefusedError(f"Bill {billed.number} was cancelled with {billed.cancellation.number}. Nothing is left.")
    if invoice.kind != "bill":
        raise RefusedError(
            f"{invoice.number} corrects bill {billed.number}. Cancel that bill, which takes its corrections with it."
        )
    contract.require_invoice_day(on)
    return Invoice(
        kind="cancellation",
        period=invoice.period,
        issued_on=on,
        bill=billed.invoices[-1].bill,
        corrects=billed.number,
        difference=reversal(billed.invoices),
        reason=reason,
    )


def _moving_together(reviews: Iterable[Review]) -> list[list[Review]]:
    """Group the bills that meet at a meter value which changes, so that no kWh is billed twice meanwhile."""
    groups: list[list[Review]] = []
    for review in reviews:
        if groups and groups[-1][-1].moved_days & review.moved_days:
            groups[-1].append(review)
        else:
            groups.append([review])
    return groups


def _too_old(review: Review, on: Date) -> str | None:
    earliest = min((line.period.start for line in review.difference.lines), default=on)
    if review.difference and earliest < on.subtract(years=YEARS_OF_CLAIM):
        return (
            f"The correction of {review.billed.number} reaches back to {earliest}, more than {YEARS_OF_CLAIM} years "
            "(§ 21 Abs. 2 AVBFernwärmeV)."
        )
    return None


def _correction(contract: Contract, review: Review, book: PriceBook, on: Date, holds: tuple[str, ...]) -> Invoice:
    billed = review.billed
    return Invoice(
        kind="correction",
        period=billed.invoice.period,
        issued_on=on,
        bill=review.fresh.bill,
        corrects=billed.number,
        difference=review.difference,
        causes=causes_of(contract, billed.invoices[-1].bill, review.fresh, book),
        released=holds,
    )
