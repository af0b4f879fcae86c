"""A tariff's prices as they apply to one contract: its sizes, its tiers and its own base prices."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.tiers import TierBasis
from waermekonto.domain.settlement.worked_lines import Pricing
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import Condition
from waermekonto.domain.tariffs import tier_choice
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.sizes import METER_COUNTS
from waermekonto.domain.tariffs.tier_choice import NO_SIZES, Charged, Sizes


def sizes_on(facts: ContractFacts, day: Date) -> Sizes:
    """Return all sizes that a contract has on a day, the numbers of its meters among them."""
    media = [meter.medium for meter in facts.meters_on(day)]
    counts = {name: Decimal(sum(map(media.count, counted))) for name, counted in METER_COUNTS.items()}
    return facts.terms_on(day).all_sizes | counts


def require_sizes(clause: Clause, facts: ContractFacts) -> None:
    """Raise RefusedError unless a contract's latest sizes are all that a clause needs, and each finds its tier."""
    sizes = sizes_on(facts, facts.supply.period.last)
    for price in clause.prices.values():
        if tier_choice.is_switched_off(clause, price, sizes):
            continue
        for rule in (price, *clause.named_by(price)):
            if not tier_choice.is_switched_off(clause, rule, sizes):
                for charged in tier_choice.by_sizes(clause, rule, sizes):
                    tier_choice.quantity_of(clause, rule, sizes, charged)
                for name in [*filter(clause.is_size, rule.names), *(["capacity_kw"] if rule.minimum_hours else [])]:
                    tier_choice.size_of(clause, rule, sizes, name)


@frozen
class Pricer:
    """Chooses the tiers and prices of one contract."""

    facts: ContractFacts
    book: PriceBook

    def sizes(self, clause: Clause, rule: PriceRule, day: Date) -> Sizes:
        """Return the sizes of a day, as far as a price needs them."""
        needs = clause.needs[rule.id]
        if needs.counts_meters:
            return sizes_on(self.facts, day)
        return self.facts.terms_on(day).all_sizes if needs.line_sizes else NO_SIZES

    def charged(
        self, clause: Clause, rule: PriceRule, sizes: Sizes, day: Date, basis: TierBasis | None
    ) -> list[Charged]:
        """Return the tiers that get a line on a day: none while the price is switched off."""
        if rule.only_if and tier_choice.is_switched_off(clause, rule, sizes):
            return []
        if basis:
            return tier_choice.by_consumption(clause, rule, basis.kwh, basis.years)
        own = [self._zone(clause, rule, tier, day) for tier in rule.tiers] if rule.zones == "sum" else ()
        return tier_choice.by_sizes(clause, rule, sizes, own)

    def pricing(
        self, clause: Clause, rule: PriceRule, charged: Charged, sizes: Sizes, day: Date, basis: TierBasis | None = None
    ) -> Pricing:
        """Return the price of a tier on a day."""
        condition = self.facts.condition_on(day, rule.id, charged.tier.number)
        tier = charged.tier if rule.zones == "sum" else _with_own_base(clause, charged.tier, condition)
        price = self.book.price(clause, rule, tier, day, self.facts.supply.began, sizes)
        return Pricing(price, charged, condition, (basis.years or None) if basis else None)

    def changes(self, clause: Clause, rule: PriceRule, period: Period, basis: TierBasis | None) -> Iterator[Date]:
        """Yield the days on which a price changes, or a size that its lines depend on."""
        facts = self.facts
        yield from rule.adjustment_dates(period)
        yield from (c.valid_from for c in facts.conditions if c.price == rule.id and c.valid_from)
        needs = clause.needs[rule.id]
        if len(facts.terms) == 1 and not needs.counts_meters:
            return
        days = [terms.valid_from for terms in facts.terms if terms.valid_from]
        if needs.counts_meters:
            lives = (meter.period(facts.supply.start) for meter in facts.meters)
            days += (day for life in lives for day in (life.start, life.stop))

        def depended_on(day: Date) -> object:
            sizes = self.sizes(clause, rule, day)
            return [
                (
                    charged,
                    tier_choice.quantity_of(clause, rule, sizes, charged),
                    [sizes.get(name, clause.size(name).default) for name in needs.value_sizes],
                )
                for charged in self.charged(clause, rule, sizes, day, basis)
            ]

        for before, after in pairwise(period.split(days)):
            if depended_on(before.start) != depended_on(after.start):
                yield after.start

    def _zone(self, clause: Clause, rule: PriceRule, tier: Tier, day: Date) -> Tier:
        condition = self.facts.condition_on(day, rule.id, tier.number)
        if condition and condition.discount and condition.tier is not None:
            raise RefusedError(Message("shapes.discount-on-summed-zone", price=rule.id, tier=condition.tier))
        return _with_own_base(clause, tier, condition)


def _with_own_base(clause: Clause, tier: Tier, condition: Condition | None) -> Tier:
    return tier.with_own_base(condition.base_for(clause.tariff, tier.unit)) if condition else tier
