"""Deciding which corrections a contract is owed, and cancelling a bill."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.billing.causes import causes_of
from waermekonto.domain.billing.drafts import Drafts, HeldInvoice, naming, price_warnings, released_as
from waermekonto.domain.billing.holds import doubtful_inputs, overload
from waermekonto.domain.billing.late_values import without_late_values
from waermekonto.domain.billing.relief import changes_a_braked_price
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by, facts_named_by
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settings import Settings
from waermekonto.domain.settlement.fixed_values import with_ends_fixed, with_standing
from waermekonto.domain.settlement.invoice import BilledPeriod, Difference, Invoice, Recheck, difference, reversal
from waermekonto.domain.settlement.settle import Settlement, settle
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.tariffs.prices import PriceBook

YEARS_OF_CLAIM = 2


@frozen
class Review:
    """An issued bill beside a fresh settlement of its period."""

    billed: BilledPeriod
    fresh: Settlement
    difference: Difference
    at_stake: Decimal | None = None
    """The gross amount that late index values would add, if they are left out until a party asks."""

    @property
    def moved_days(self) -> set[Date]:
        """The days at the bill's ends on which the meter's value changes."""
        old = {end.key: end.amount for end in self.billed.current.ends}
        return {end.day for end in self.fresh.bill.ends if old.get(end.key) != end.amount}

    @property
    def has_news(self) -> bool:
        """Whether there is anything to record, with or without an invoice."""
        old = self.billed.current
        new = self.fresh.bill
        unfixed = any(end.is_derived and end not in old.ends for end in new.ends)
        return bool(self.difference or self.moved_days) or old.provisional != new.provisional or unfixed


def review_bills(contract: Contract, book: PriceBook, on: Date, *, requested: bool = True) -> Iterator[Review]:
    """Settle each bill's period afresh with what is known on a day.

    Unless the correction is `requested`, the late index values that a tariff applies only on request are left out.
    """
    if not contract.all_bills:
        return
    # The bills have deducted their advances; a correction deducts none.
    facts = evolve(facts_known_by(contract, on), advances=())
    # An unread value stands only as long as a bill opens or closes on it. Where the fresh bills let one go, as after
    # a back-dated move-out, those that rested on it fall too. Each round drops a value, so this ends.
    while True:
        reviews = list(_reviews(contract, facts, book, requested=requested))
        ends = [end for review in reviews for end in review.fresh.bill.ends]
        afterwards = with_standing(facts, ends)
        if all(value in afterwards.fixed for value in facts.fixed):
            break
        facts = evolve(facts, fixed=[value for value in facts.fixed if value in afterwards.fixed])
    yield from reviews


def _reviews(contract: Contract, facts: ContractFacts, book: PriceBook, *, requested: bool) -> Iterator[Review]:
    for billed in contract.all_bills:
        facts = evolve(facts, estimate=billed.was_estimated, one_off=billed.is_one_off)
        try:
            fresh = settle(facts, book, billed.invoice.period)
        except RefusedError as error:
            raise RefusedError(Message("billing.cannot-recompute", bill=billed.number, cause=error)) from None
        review = Review(billed, fresh, difference(billed.invoices, fresh.bill))
        yield review if requested else _unrequested(review, facts, book)
        facts = with_ends_fixed(facts, fresh.bill.ends)


def _unrequested(review: Review, facts: ContractFacts, book: PriceBook) -> Review:
    """Return the review without the late values that wait for a request. All other news still corrects the bill."""
    billed = review.billed
    earlier_book = without_late_values(book, billed.current, review.fresh)
    if earlier_book is None:
        return review
    try:
        without = settle(facts, earlier_book, billed.invoice.period)
    except RefusedError:
        # What the bill rested on is gone, so it cannot stand as it is.
        return review
    if without.bill.lines == review.fresh.bill.lines:
        return review
    at_stake = review.fresh.bill.gross - without.bill.gross
    return Review(billed, without, difference(billed.invoices, without.bill), at_stake)


def draft_corrections(
    contract: Contract, book: PriceBook, settings: Settings, on: Date, *, release: bool, requested: bool = True
) -> Drafts:
    """Draft what is owed. If one bill cannot be recomputed, the contract gets no correction at all."""
    reviews = list(review_bills(contract, book, on, requested=requested))
    drafts = Drafts(prices=[price for review in reviews for price in review.fresh.prices], corrects_all=True)
    for review in reviews:
        if review.at_stake is not None:
            drafts.corrects_all = False
            drafts.skipped.append(Message("guards.on-request", bill=review.billed.number, amount=review.at_stake))
    for group in _moving_together(reviews):
        holds = tuple(dict.fromkeys(_reasons_to_hold(contract, group, book, settings, on)))
        waits = bool(holds) and not release
        if waits:
            drafts.corrects_all = False
        for review in group:
            if review.difference:
                correction = _correction(contract, review, book, on, holds)
                if waits:
                    drafts.held.append(HeldInvoice(correction, holds))
                else:
                    drafts.invoices.append(correction)
                drafts.warnings += price_warnings(contract, review.fresh)
                if changes_a_braked_price(review.billed.current, review.fresh.bill):
                    drafts.warnings.append(naming(contract, Message("guards.relief-not-recomputed")))
            elif review.has_news and not waits:
                drafts.rechecks.append(Recheck(review.billed.number, review.fresh.bill))
    return drafts


def draft_cancellation(contract: Contract, invoice: Invoice, on: Date, reason: str) -> Invoice:
    """Draft the invoice that takes back a bill with all its corrections."""
    billed = contract.billed_with(invoice)
    if billed.cancellation:
        raise RefusedError(
            Message("billing.already-cancelled", bill=billed.number, cancellation=billed.cancellation.number)
        )
    if invoice.kind != "bill":
        raise RefusedError(Message("billing.cancel-the-bill", correction=invoice.number, bill=billed.number))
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


def _reasons_to_hold(
    contract: Contract, group: list[Review], book: PriceBook, settings: Settings, on: Date
) -> Iterator[Message]:
    for review in group:
        earliest = min((line.period.start for line in review.difference.lines), default=on)
        if review.difference and earliest < on.subtract(years=YEARS_OF_CLAIM):
            yield Message("holds.too-old", bill=review.billed.number, day=earliest, years=YEARS_OF_CLAIM)
    for review in group:
        fresh = review.fresh.bill
        if fresh.kwh > review.billed.current.kwh:
            yield from overload(fresh, facts_named_by(contract, fresh), settings)
        if review.difference:
            yield from doubtful_inputs(review.fresh.prices, book, settings, review.billed.current)


def _correction(contract: Contract, review: Review, book: PriceBook, on: Date, holds: tuple[Message, ...]) -> Invoice:
    billed = review.billed
    return Invoice(
        kind="correction",
        period=billed.invoice.period,
        issued_on=on,
        bill=review.fresh.bill,
        corrects=billed.number,
        difference=review.difference,
        causes=causes_of(contract, billed.invoices[-1].bill, review.fresh, book),
        released=released_as(holds),
    )
