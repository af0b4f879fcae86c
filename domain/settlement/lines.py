"""Cutting each price into stretches of days, and what each stretch costs."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import cents, product
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import suggestion
from waermekonto.domain.kernel.units import FLAT, UNITS, TimeShare, time_share
from waermekonto.domain.settlement import tiers
from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.metering import Metering, Span, used_in
from waermekonto.domain.settlement.tiers import Charged
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import Charge, Condition, Terms
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.vat import TaxedDays, VatChange

CHARGE = "charge"
"""The price id of a one-off amount."""


@frozen(kw_only=True)
class WorkedLine:
    """A line with the steps that led to it."""

    line: Line
    exact: Fraction
    factor: Fraction = Fraction(1)
    """What quantity times price is multiplied by: the share of time, or the unit's worth in euros."""
    price: Price | None = None
    charged: Charged | None = None
    vat: VatChange | None = None
    """None where the line has a rate of its own."""
    share: TimeShare | None = None
    spans: tuple[Span, ...] = ()
    used_before: Decimal | None = None
    """For a zone of consumption: the heat of the bill's earlier days."""
    years: Fraction | None = None
    """For tiers by consumption: what their limits were multiplied by."""
    condition: Condition | None = None
    discounted: Line | None = None
    charge: Charge | None = None


@frozen
class LineMaker:
    """Makes the lines of one bill."""

    facts: ContractFacts
    book: PriceBook
    metering: Metering
    taxed: Sequence[TaxedDays]

    def lines(self, clause: Clause, rule: PriceRule, period: Period) -> Iterator[WorkedLine]:
        """Yield the lines of one price for the days on which one clause version is valid."""
        years = None
        if rule.tier_by == "consumption_kwh":
            weights = self.metering.weights if rule.tier_proration == "weights" else DayWeights()
            years = tiers.years_in(self.metering.period, weights)
        for stretch in period.split(self._cuts(rule, period, years)):
            terms = self.facts.terms_on(stretch.start)
            for charged in self._charged(rule, terms, years):
                price, condition = self._price(clause, rule, charged, stretch.start)
                if UNITS[charged.tier.unit].medium:
                    made = self._by_use(price, charged, stretch)
                else:
                    made = self._by_time(clause, price, charged, stretch, tiers.quantity_of(rule, terms, charged))
                for worked in made:
                    yield from _with_discount(evolve(worked, years=years) if years else worked, condition)

    def charge_lines(self, charge: Charge, day: Date) -> Iterator[WorkedLine]:
        """Yield the lines of a one-off charge, which counts for this day of the contract."""
        days = Period.inclusive(charge.day, charge.day)
        vat = self.book.vat.on(day)
        if charge.amount is not None:
            exact = Fraction(charge.amount) * Fraction(charge.quantity)
            line = Line(
                price=CHARGE,
                name=str(charge.text),
                tier=None,
                period=days,
                quantity=charge.quantity,
                unit=FLAT,
                unit_price=charge.amount,
                vat_rate=vat.rate if charge.vat_rate is None else charge.vat_rate,
                net=cents(exact),
            )
            yield WorkedLine(line=line, exact=exact, vat=vat if charge.vat_rate is None else None, charge=charge)
            return
        terms = self.facts.terms_on(day)
        clause = self.book.clause_on(terms.tariff_id, day)
        rule = one_off_price(clause, str(charge.price))
        price, condition = self._price(clause, rule, charged := tiers.by_terms(rule, terms)[0], day)
        worked = _worked(price, charged, days, charge.quantity, Fraction(1), vat, charge=charge)
        if charge.vat_rate is not None:
            worked = evolve(worked, line=evolve(worked.line, vat_rate=charge.vat_rate), vat=None)
        yield from _with_discount(evolve(worked, line=evolve(worked.line, name=charge.text or rule.name)), condition)

    def _cuts(self, rule: PriceRule, period: Period, years: Fraction | None) -> Iterator[Date]:
        yield from rule.adjustment_dates(period)
        if rule.vat_rate is None:
            yield from (days.period.start for days in self.taxed)
        yield from (c.valid_from for c in self.facts.conditions if c.price == rule.id and c.valid_from)
        if len(self.facts.terms) == 1:
            return

        def depended_on(terms: Terms) -> object:
            return [(charged, tiers.quantity_of(rule, terms, charged)) for charged in self._charged(rule, terms, years)]

        for (_, before), (piece, after) in pairwise(self.facts.terms_over(period)):
            if depended_on(before) != depended_on(after):
                yield piece.start

    def _charged(self, rule: PriceRule, terms: Terms, years: Fraction | None) -> list[Charged]:
        if years is None:
            return tiers.by_terms(rule, terms)
        return tiers.by_consumption(rule, terms, used_in(self.metering.spans("heat", self.metering.period)), years)

    def _price(self, clause: Clause, rule: PriceRule, charged: Charged, day: Date) -> tuple[Price, Condition | None]:
        condition = self.facts.condition_on(day, rule.id, charged.tier.number)
        tier = charged.tier.with_own_base(condition.base_for(clause.tariff, charged.tier.unit) if condition else None)
        return self.book.price(clause, rule, tier, day, self.facts.supply.began), condition

    def _vat_on(self, day: Date) -> VatChange:
        return next(taxed.change for taxed in self.taxed if day in taxed.period)

    def _by_time(
        self, clause: Clause, price: Price, charged: Charged, stretch: Period, quantity: Decimal
    ) -> Iterator[WorkedLine]:
        for days in stretch.by_months(12):
            share = time_share(days, UNITS[price.tier.unit], clause.day_count)
            yield _worked(price, charged, days, quantity, share.value, self._vat_on(days.start), share=share)

    def _by_use(self, price: Price, charged: Charged, days: Period) -> Iterator[WorkedLine]:
        unit = UNITS[price.tier.unit]
        spans = self.metering.spans(unit.medium or "heat", days)
        quantity, before = used_in(spans), None
        if charged.top is not None:
            # Zones fill in the order of the days. A stretch without heat has its line in the zone reached so far.
            earlier = Period(self.metering.period.start, days.start)
            before = used_in(self.metering.spans("heat", earlier)) if earlier.days else Decimal(0)
            reached = charged.bottom < before <= charged.top or (before == 0 and charged.tier.number == 1)
            inside = min(before + quantity, charged.top) - max(before, charged.bottom)
            if inside <= 0 and (quantity or not reached):
                return
            quantity = inside
        yield _worked(
            price, charged, days, quantity, unit.euros, self._vat_on(days.start), spans=spans, used_before=before
        )


def one_off_price(clause: Clause, price: str) -> PriceRule:
    offered = {name: rule for name, rule in clause.prices.items() if rule.is_one_off}
    if price not in offered:
        raise RefusedError(
            f"Tariff {clause.tariff} has no one-off price {price}.{suggestion(price, offered)} "
            "Add one in EUR or EUR/m, or give the charge an amount."
        )
    return offered[price]


def _worked(
    price: Price, charged: Charged, days: Period, quantity: Decimal, factor: Fraction, vat: VatChange, **steps: Any
) -> WorkedLine:
    rule, exact = price.rule, product(quantity, price.net, factor)
    line = Line(
        price=rule.id,
        name=rule.name,
        tier=price.tier.number,
        period=days,
        quantity=quantity,
        unit=price.tier.unit,
        unit_price=price.net,
        vat_rate=vat.rate if rule.vat_rate is None else rule.vat_rate,
        net=cents(exact),
    )
    return WorkedLine(
        line=line,
        exact=exact,
        factor=factor,
        price=price,
        charged=charged,
        vat=vat if rule.vat_rate is None else None,
        **steps,
    )


def _with_discount(worked: WorkedLine, condition: Condition | None) -> Iterator[WorkedLine]:
    """A discount is a line of its own, so that the tariff's price stays visible and is not rounded again."""
    yield evolve(worked, condition=condition) if condition else worked
    if condition and condition.discount:
        full = worked.line
        exact = -Fraction(full.net) * Fraction(condition.discount) / 100
        name = f"Nachlass {f'{condition.discount:f}'.replace('.', ',')} % auf {full.name}"
        line = evolve(full, name=name, quantity=Decimal(1), unit=FLAT, unit_price=cents(exact), net=cents(exact))
        yield WorkedLine(line=line, exact=exact, vat=worked.vat, condition=condition, discounted=full)
