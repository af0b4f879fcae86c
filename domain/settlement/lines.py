"""Cutting each price into stretches of days, and what each stretch costs."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import product
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, suggestion
from waermekonto.domain.kernel.units import FLAT, UNITS, time_share
from waermekonto.domain.settlement import tiers
from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.labels import discount_label
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.rules import Rules
from waermekonto.domain.settlement.tiers import Charged
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.settlement.worked_lines import (
    DiscountLine,
    FlatLine,
    OneOffLine,
    Pricing,
    TimeLine,
    UseLine,
    WorkedLine,
)
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import Charge, Condition, Terms
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.vat import TaxedDays, VatChange

CHARGE = "charge"
"""The price id of a one-off amount."""


@frozen
class LineMaker:
    """Makes the lines of one bill."""

    facts: ContractFacts
    book: PriceBook
    metering: Metering
    taxed: Sequence[TaxedDays]
    rules: Rules

    def lines(self, clause: Clause, rule: PriceRule, period: Period) -> Iterator[WorkedLine]:
        """Yield the lines of one price for the days on which one clause version is valid."""
        years = None
        if rule.tier_by == "consumption_kwh":
            weights = self.metering.weights if rule.tier_proration == "weights" else DayWeights()
            years = tiers.years_in(self.metering.period, weights)
        for stretch in period.split(self._cuts(rule, period, years)):
            terms = self.facts.terms_on(stretch.start)
            for charged in self._charged(rule, terms, years):
                pricing = self._pricing(clause, rule, charged, stretch.start, years)
                made: Iterator[WorkedLine]
                if UNITS[charged.tier.unit].medium:
                    made = self._by_use(pricing, stretch)
                else:
                    made = self._by_time(clause, pricing, stretch, tiers.quantity_of(rule, terms, charged))
                for worked in made:
                    yield from self._with_discount(worked, pricing.condition)

    def charge_lines(self, charge: Charge, day: Date) -> Iterator[WorkedLine]:
        """Yield the lines of a one-off charge, which counts for this day of the contract."""
        if charge.amount is None:
            worked = self._one_off(charge, day)
            yield from self._with_discount(worked, worked.pricing.condition)
        else:
            yield self._flat(charge, charge.amount, day)

    def _cuts(self, rule: PriceRule, period: Period, years: Fraction | None) -> Iterator[Date]:
        """Yield the days on which a price begins a new line."""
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

    def _pricing(self, clause: Clause, rule: PriceRule, charged: Charged, day: Date, years: Fraction | None) -> Pricing:
        condition = self.facts.condition_on(day, rule.id, charged.tier.number)
        tier = charged.tier.with_own_base(condition.base_for(clause.tariff, charged.tier.unit) if condition else None)
        price = self.book.price(clause, rule, tier, day, self.facts.supply.began)
        return Pricing(price, charged, condition, years or None)

    def _vat_on(self, day: Date, own_rate: Decimal | None) -> tuple[Decimal, VatChange | None]:
        return _own_rate_or(own_rate, next(taxed.change for taxed in self.taxed if day in taxed.period))

    def _by_time(self, clause: Clause, pricing: Pricing, stretch: Period, quantity: Decimal) -> Iterator[TimeLine]:
        price = pricing.price
        for days in stretch.by_months(12):
            share = time_share(days, UNITS[price.tier.unit], clause.day_count)
            exact = product(quantity, price.net, share.value)
            rate, vat = self._vat_on(days.start, price.rule.vat_rate)
            line = self._line(price, days, quantity, exact, rate)
            yield TimeLine(line=line, exact=exact, vat=vat, pricing=pricing, share=share)

    def _by_use(self, pricing: Pricing, days: Period) -> Iterator[UseLine]:
        price = pricing.price
        charged = pricing.charged
        unit = UNITS[price.tier.unit]
        spans = self.metering.spans("hot_water" if unit.medium == "water" else "heat", days)
        quantity = used_in(spans)
        before = None
        if charged.top is not None:
            # Zones fill in the order of the days. A stretch without heat has its line in the zone reached so far.
            earlier = Period(self.metering.period.start, days.start)
            before = used_in(self.metering.spans("heat", earlier)) if earlier.days else Decimal(0)
            reached = charged.bottom < before <= charged.top or (before == 0 and charged.tier.number == 1)
            inside = min(before + quantity, charged.top) - max(before, charged.bottom)
            if inside <= 0 and (quantity or not reached):
                return
            quantity = inside
        exact = product(quantity, price.net, unit.euros)
        rate, vat = self._vat_on(days.start, price.rule.vat_rate)
        line = self._line(price, days, quantity, exact, rate)
        yield UseLine(
            line=line, exact=exact, vat=vat, pricing=pricing, spans=spans, euros=unit.euros, used_before=before
        )

    def _one_off(self, charge: Charge, day: Date) -> OneOffLine:
        on_heat = self.book.vat.on(day)
        terms = self.facts.terms_on(day)
        clause = self.book.clause_on(terms.tariff_id, day)
        rule = one_off_price(clause, str(charge.price))
        pricing = self._pricing(clause, rule, tiers.by_terms(rule, terms)[0], day, None)
        exact = product(charge.quantity, pricing.price.net)
        rate, vat = _own_rate_or(rule.vat_rate if charge.vat_rate is None else charge.vat_rate, on_heat)
        line = self._line(pricing.price, Period.inclusive(charge.day, charge.day), charge.quantity, exact, rate)
        labelled = evolve(line, name=charge.text or rule.name)
        return OneOffLine(line=labelled, exact=exact, vat=vat, pricing=pricing, charge=charge)

    def _flat(self, charge: Charge, amount: Decimal, day: Date) -> FlatLine:
        exact = product(amount, charge.quantity)
        rate, vat = _own_rate_or(charge.vat_rate, self.book.vat.on(day))
        line = Line(
            price=CHARGE,
            name=str(charge.text),
            tier=None,
            period=Period.inclusive(charge.day, charge.day),
            quantity=charge.quantity,
            unit=FLAT,
            unit_price=amount,
            vat_rate=rate,
            net=self.rules.line_net(exact),
        )
        return FlatLine(line=line, exact=exact, vat=vat, charge=charge)

    def _line(self, price: Price, days: Period, quantity: Decimal, exact: Fraction, vat_rate: Decimal) -> Line:
        return Line(
            price=price.rule.id,
            name=price.rule.name,
            tier=price.tier.number,
            period=days,
            quantity=quantity,
            unit=price.tier.unit,
            unit_price=price.net,
            vat_rate=vat_rate,
            net=self.rules.line_net(exact),
        )

    def _with_discount(self, worked: WorkedLine, condition: Condition | None) -> Iterator[WorkedLine]:
        """Yield a line and its discount, which stands apart so that the tariff's price is not rounded again."""
        yield worked
        if condition and condition.discount:
            full = worked.line
            percent = condition.discount
            exact = -product(full.net, percent) / 100
            net = self.rules.line_net(exact)
            label = discount_label(percent, full)
            line = evolve(full, name=label, quantity=Decimal(1), unit=FLAT, unit_price=net, net=net)
            yield DiscountLine(line=line, exact=exact, vat=worked.vat, full=full, percent=percent, condition=condition)


def one_off_price(clause: Clause, price: str) -> PriceRule:
    """Return the one-off price that a charge names. Raises RefusedError if the clause has none of that id."""
    offered = {name: rule for name, rule in clause.prices.items() if rule.is_one_off}
    if price not in offered:
        hint = suggestion(price, offered)
        raise RefusedError(Message("settlement.no-one-off-price", tariff=clause.tariff, price=price, suggestion=hint))
    return offered[price]


def _own_rate_or(own_rate: Decimal | None, on_heat: VatChange) -> tuple[Decimal, VatChange | None]:
    """Return a line's VAT rate, and the change that it comes from unless it is the line's own."""
    return (on_heat.rate, on_heat) if own_rate is None else (own_rate, None)
