"""Adjusting the advances that follow a price change, by its percentage (§ 25 Abs. 2 AVBFernwärmeV)."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.kernel.amounts import euros, rounded, truncated
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.advances import expected_use, metered_bills
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.due_days import end_of_notice
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.supposed_year import supposed_year
from waermekonto.domain.supply.payments import AdvancePlan
from waermekonto.domain.tariffs.prices import Price, PriceBook

LEAST_PERCENT = 5
"""A smaller change is by default not worth a letter."""


@frozen(kw_only=True)
class Adjustment:
    """A plan's year at the old prices and at the new ones, and the plan that follows from that."""

    old: AdvancePlan
    new: AdvancePlan
    before: Bill
    after: Bill
    prices: tuple[Price, ...]
    """Those of `after`."""
    price_day: Date

    @property
    def change(self) -> Fraction:
        """The exact change in percent."""
        return 100 * (Fraction(self.after.gross) / Fraction(self.before.gross) - 1)

    @property
    def percent(self) -> Decimal:
        return rounded(self.change, 2)


def adjustable(ledger: Ledger, price_day: Date) -> list[Claim]:
    """Return the advances that a notice of the ledger's day can change: those of one plan, none of them paid yet."""
    earliest = max(end_of_notice(ledger.on), price_day)
    coming = [claim for claim in ledger.claims if claim.plan and claim.lapsed_on is None and claim.day >= earliest]
    drawn = [c.day for c in coming if any(each.payment and each.payment.order for each in c.settled)]
    free = sorted((claim for claim in coming if all(claim.day > day for day in drawn)), key=lambda claim: claim.day)
    return [claim for claim in free if claim.plan is free[0].plan]


def adjustment_of(
    contract: Contract,
    advances: list[Claim],
    books: Callable[[Date], PriceBook],
    price_day: Date,
    on: Date,
    kwh: Decimal | None,
) -> Adjustment:
    """Price a plan's year twice, with the same use and sizes, and move its advances by the ratio, to whole euros down.

    `books` gives the prices as they were known on a day.
    """
    old = advances[0].plan
    assert old is not None
    facts = facts_known_by(contract, on)
    bills = [bill for _, bill in metered_bills(contract, on)]
    start = bills[-1].period.stop if bills else facts.supply.start
    year = Period(start, start.add(years=1))
    old_day = old.priced_on or (old.first_due if old.expected_gross is None else max(old.known_on, start))
    if price_day < old_day:
        raise RefusedError(Message("advances.priced-later", day=old_day))
    expected = old.expected_kwh if kwh is None else kwh
    used = expected_use(facts, bills, books(on), year, price_day, expected)
    supposed = supposed_year(facts, books(on), year, price_day, used)
    after = supposed.bill
    terms = evolve(facts.terms_on(price_day), valid_from=None, tariff=facts.terms_on(old_day).tariff)
    resized = evolve(facts, terms=[terms])
    try:
        before = supposed_year(resized, books(old.known_on), year, old_day, used).bill
    except RefusedError:
        # An agreed plan may have been recorded before its prices were.
        before = supposed_year(resized, books(on), year, old_day, used).bill
    if before.gross <= 0 or after.gross < 0:
        raise RefusedError(Message("advances.no-ratio"))
    new = AdvancePlan(
        known_on=on,
        source=Place("adjustment"),
        first_due=advances[0].day,
        instalments=len(advances),
        amount=euros([truncated(Fraction(old.amount) * Fraction(after.gross) / Fraction(before.gross), 0)]),
        expected_kwh=used["heat"],
        expected_gross=after.gross,
        after_bill=old.after_bill,
        priced_on=price_day,
        adjusts=old.serial,
    )
    return Adjustment(old=old, new=new, before=before, after=after, price_day=price_day, prices=supposed.prices)
