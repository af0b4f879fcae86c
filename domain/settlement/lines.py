"""Cutting each price into stretches of days, and what each stretch costs."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import product
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, suggestion
from waermekonto.domain.kernel.units import FLAT, time_share, yearly_days
from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.gross_prices import amounts_of
from waermekonto.domain.settlement.labels import discount_label
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.pricing import Pricer
from waermekonto.domain.settlement.rules import Rules
from waermekonto.domain.settlement.tiers import TierBasis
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
from waermekonto.domain.supply.terms import Charge, Condition
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.price_rule import BY_CONSUMPTION
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tier_choice import counted_size, quantity_of
from waermekonto.domain.vat import TaxedDays, VatChange

CHARGE = "charge"
"""The price id of a one-off amount."""


class _Metered(NamedTuple):
    """A stretch of a price per kWh or m³, which still lacks its quantity."""

    pricing: Pricing
    days: Period


@frozen
class LineMaker:
    """Makes the lines of one bill."""

    facts: ContractFacts
    book: PriceBook
    metering: Metering
    taxed: Sequence[TaxedDays]
    rules: Rules

    @property
    def pricer(self) -> Pricer:
        """What chooses the contract's tiers and prices."""
        return Pricer(self.facts, self.book)

    def lines(
        self, clause: Clause, rule: PriceRule, period: Period, basis: TierBasis | None = None
    ) -> Iterator[WorkedLine]:
        """Yield the lines of one price for the days on which one clause version is valid.

        Tiers by consumption go by `basis`, or else by the bill's own heat.
        """
        if basis is None and rule.tier_by == BY_CONSUMPTION:
            basis = TierBasis.prorated(rule, self.metering, self.metering.period)
        key = None if basis else self._all_that_prices_rest_on(clause, rule, period)
        priced: Iterable[WorkedLine | _Metered]
        if key:
            priced = self.book.shared(key, lambda: tuple(self._priced(clause, rule, period, None)))
        else:
            priced = self._priced(clause, rule, period, basis)
        for each in priced:
            if isinstance(each, _Metered):
                for worked in self._by_use(each.pricing, each.days, basis):
                    yield from self.with_discount(worked, each.pricing.condition)
            else:
                yield each

    def _priced(
        self, clause: Clause, rule: PriceRule, period: Period, basis: TierBasis | None
    ) -> Iterator[WorkedLine | _Metered]:
        """Yield all of a price's lines that needs no meter: whole lines by time, and the stretches of those by use."""
        pricer = self.pricer
        vat_changes = [days.period.start for days in self.taxed] if rule.vat_rate is None else []
        for season in rule.in_season(period):
            for stretch in season.split([*vat_changes, *pricer.changes(clause, rule, season, basis)]):
                sizes = pricer.sizes(clause, rule, stretch.start)
                for charged in pricer.charged(clause, rule, sizes, stretch.start, basis):
                    pricing = pricer.pricing(clause, rule, charged, sizes, stretch.start, basis)
                    if charged.tier.measure.medium:
                        yield _Metered(pricing, stretch)
                    else:
                        quantity = quantity_of(clause, rule, sizes, charged)
                        for worked in self._by_time(clause, pricing, stretch, quantity):
                            yield from self.with_discount(worked, pricing.condition)

    def _all_that_prices_rest_on(self, clause: Clause, rule: PriceRule, period: Period) -> Hashable | None:
        """Return what two contracts must have in common for `_priced` to agree, or None if this one is its own case."""
        facts = self.facts
        needs = clause.needs[rule.id]
        if facts.conditions or len(facts.terms) > 1 or needs.counts_meters:
            return None
        sizes = facts.terms[0].all_sizes if needs.line_sizes else {}
        return (
            (clause.tariff, clause.serial, rule.id, period, self.rules.version),
            tuple((days.period, days.change.serial) for days in self.taxed),
            # As text, because a line prints 8 and 8.0 as they were written.
            tuple(str(sizes.get(name)) for name in needs.line_sizes),
            facts.supply.began if needs.supply_start else None,
        )

    def charge_lines(self, charge: Charge, day: Date) -> Iterator[WorkedLine]:
        """Yield the lines of a one-off charge, which counts for this day of the contract."""
        if charge.amount is None:
            for worked in self._one_off(charge, day):
                yield from self.with_discount(worked, worked.pricing.condition)
        else:
            yield self._flat(charge, charge.amount, day)

    def _vat_on(self, day: Date, own_rate: Decimal | None) -> tuple[Decimal, VatChange | None]:
        return _own_rate_or(own_rate, next(taxed.change for taxed in self.taxed if day in taxed.period))

    def _by_time(self, clause: Clause, pricing: Pricing, stretch: Period, quantity: Decimal) -> Iterator[TimeLine]:
        price = pricing.price
        unit = price.tier.measure
        for days in stretch.split(yearly_days([clause.year_starts], stretch)):
            share = time_share(days, unit, clause.day_count, clause.year_starts)
            exact = product(quantity, price.net, share.value, unit.euros)
            rate, vat = self._vat_on(days.start, price.rule.vat_rate)
            line = self.line(price, days, quantity, exact, rate)
            yield TimeLine(line=line, exact=exact, vat=vat, pricing=pricing, share=share)

    def _by_use(self, pricing: Pricing, days: Period, basis: TierBasis | None) -> Iterator[UseLine]:
        price = pricing.price
        charged = pricing.charged
        unit = price.tier.measure
        spans = self.metering.spans_of(price.rule.media_of(price.tier), days)
        quantity = used_in(spans)
        before = None
        if basis and charged.top is not None:
            # Zones fill in the order of the days. A stretch without heat has its line in the zone reached so far.
            before = basis.kwh_before(days.start)
            reached = charged.bottom < before <= charged.top or (before == 0 and charged.tier.number == 1)
            inside = min(before + quantity, charged.top) - max(before, charged.bottom)
            if inside <= 0 and (quantity or not reached):
                return
            quantity = inside
        exact = product(quantity, price.net, unit.euros)
        rate, vat = self._vat_on(days.start, price.rule.vat_rate)
        line = self.line(price, days, quantity, exact, rate)
        yield UseLine(
            line=line, exact=exact, vat=vat, pricing=pricing, spans=spans, euros=unit.euros, used_before=before
        )

    def _one_off(self, charge: Charge, day: Date) -> Iterator[OneOffLine]:
        on_heat = self.book.vat.on(day)
        clause = self.book.clause_on(self.facts.terms_on(day).tariff_id, day)
        rule = one_off_price(clause, str(charge.price))
        rate, vat = _own_rate_or(rule.vat_rate if charge.vat_rate is None else charge.vat_rate, on_heat)
        pricer = self.pricer
        sizes = pricer.sizes(clause, rule, day)
        times = charge.quantity
        counted = next(filter(None, (counted_size(rule, tier) for tier in rule.tiers)), None)
        if counted and (charge.quantity_given or times != 1):
            sizes = {**sizes, counted: abs(times)}
            times = times.compare(0)
        for charged in pricer.charged(clause, rule, sizes, day, None):
            pricing = pricer.pricing(clause, rule, charged, sizes, day)
            quantity = times * quantity_of(clause, rule, sizes, charged)
            exact = product(quantity, pricing.price.net)
            line = self.line(pricing.price, Period.inclusive(charge.day, charge.day), quantity, exact, rate)
            labelled = evolve(line, name=charge.text or rule.name)
            yield OneOffLine(line=labelled, exact=exact, vat=vat, pricing=pricing, charge=charge)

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

    def line(self, price: Price, days: Period, quantity: Decimal, exact: Fraction, vat_rate: Decimal) -> Line:
        """Return the line of a quantity at a price, given its exact amount."""
        is_gross = price.clause.prices_are == "gross"
        net, gross = amounts_of(self.rules.line_net(exact), vat_rate, self.rules, is_gross=is_gross)
        per = price.rule.per and counted_size(price.rule, price.tier)
        return Line(
            price=price.rule.id,
            name=price.rule.name,
            tier=price.tier.number,
            period=days,
            quantity=quantity,
            unit=price.tier.unit,
            unit_price=price.net,
            vat_rate=vat_rate,
            net=net,
            gross=gross,
            per=price.clause.size(per).counts if per else None,
        )

    def with_discount(self, worked: WorkedLine, condition: Condition | None) -> Iterator[WorkedLine]:
        """Yield a line and its discount, which stands apart so that the tariff's price is not rounded again."""
        yield worked
        if condition and condition.discount:
            full = worked.line
            percent = condition.discount
            exact = -product(full.amount, percent) / 100
            amount = self.rules.line_net(exact)
            net, gross = amounts_of(amount, full.vat_rate, self.rules, is_gross=full.gross is not None)
            label = discount_label(percent, full)
            line = evolve(
                full, name=label, quantity=Decimal(1), unit=FLAT, unit_price=amount, net=net, gross=gross, per=None
            )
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
