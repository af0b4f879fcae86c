"""Prices, worked out from one state of knowledge."""

from collections.abc import Callable, Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from attrs import evolve
from pendulum import Date

from waermekonto.domain.indices.publications import Revisions
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause, IndexRule, PriceRule, Tier
from waermekonto.domain.tariffs.formula import FormulaError, parse_formula
from waermekonto.domain.tariffs.index_rule import month_table, product_for
from waermekonto.domain.tariffs.price import IndexValue, Price
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.tariffs.tier_choice import (
    NO_SIZES,
    SizeError,
    Sizes,
    SummedTier,
    by_sizes,
    is_switched_off,
    size_of,
)
from waermekonto.domain.vat import VatRates

__all__ = ["IndexValue", "Price", "PriceBook", "base_price"]

T = TypeVar("T")
_MOST_PRICES_BY_DAY = 50_000


class PriceBook:
    """The prices of one state of knowledge. Each is worked out once, however many bills ask."""

    def __init__(self, facts: SharedFacts) -> None:
        self.facts = facts
        self.vat = VatRates(facts.vat_changes)
        self._series: dict[tuple[str, Revisions], SeriesValues] = {}
        self._by_adjustment: dict[Hashable, Price] = {}
        self._by_day: dict[Hashable, Price] = {}

    def shared(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """Return something that follows from these facts and the key alone. A run's book keeps it for all contracts."""
        return work_out()

    def clause_on(self, tariff: str, day: Date) -> Clause:
        """Return the version of a tariff that is valid on a day. Raises RefusedError if there is none."""
        versions = self.facts.clauses.get(tariff, ())
        clause = max((c for c in versions if c.valid_from <= day), key=lambda c: c.valid_from, default=None)
        if clause is None:
            raise RefusedError(Message("tariffs.no-version", tariff=tariff, day=day))
        if clause.valid_to and clause.valid_to < day:
            raise RefusedError(Message("tariffs.ended", tariff=tariff, last_day=clause.valid_to, day=day))
        return clause

    def clauses_over(self, tariff: str, period: Period) -> list[tuple[Period, Clause]]:
        """Cut a period into stretches of one version. Raises RefusedError if a day has none."""
        versions = self.facts.clauses.get(tariff, ())
        stretches = []
        for piece in period.split(clause.valid_from for clause in versions):
            clause = self.clause_on(tariff, piece.start)
            if clause.valid_to and clause.valid_to < piece.last:
                # No version begins within a piece, so this refuses the first day without one.
                self.clause_on(tariff, day_after(clause.valid_to))
            stretches.append((piece, clause))
        return stretches

    def price(
        self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None, sizes: Sizes = NO_SIZES
    ) -> Price:
        """Return a tier's price on a day. Raises RefusedError if the index values or the sizes allow none."""
        rests_on = clause.needs[rule.id].value_sizes
        figures = tuple(map(sizes.get, rests_on)) if rests_on else ()
        asked = (clause.tariff, clause.serial, rule.id, tier, day, supply_start, figures)
        price = self._by_day.get(asked)
        if price is None:
            if len(self._by_day) >= _MOST_PRICES_BY_DAY:
                self._by_day.clear()
                self._by_adjustment.clear()
            price = self._by_day[asked] = self._price(clause, rule, tier, day, supply_start, sizes)
        return price

    def _price(
        self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None, sizes: Sizes
    ) -> Price:
        """Work out the price of the day's adjustment date and, if it is chained, all those before it."""
        adjusted_on = clause.adjusted_on(rule, day)
        anchor = supply_start if clause.needs_supply_start(rule) else None
        own = {name: sizes[name] for name in clause.needs[rule.id].value_sizes if name in sizes}
        key = (clause.tariff, clause.serial, rule.id, tier, anchor, tuple(own.items()))
        if (key, adjusted_on) not in self._by_adjustment:
            dates = [adjusted_on]
            if adjusted_on and rule.first_adjustment and rule.is_chained:
                dates = [None, *rule.adjustment_dates(Period.inclusive(rule.first_adjustment, adjusted_on))]
            previous = None
            for date in dates:
                if (key, date) not in self._by_adjustment:
                    base = base_price(clause, rule, tier, own)
                    self._by_adjustment[key, date] = self._adjusted(base, date, anchor, previous) if date else base
                previous = self._by_adjustment[key, date]
        return self._by_adjustment[key, adjusted_on]

    def same_price_on(
        self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None, sizes: Sizes = NO_SIZES
    ) -> Price | None:
        """Return the price of the same id and tier under another clause version, if that has one."""
        same_rule = clause.rules.get(rule.id)
        if same_rule is None:
            return None
        own_base = tier.base if tier.own_base else None
        tiers = same_rule.tiers
        if isinstance(tier, SummedTier) and same_rule.zones == "sum":
            tiers = (by_sizes(clause, same_rule, sizes)[0].tier,)
        for other in tiers:
            if (other.number, other.unit) == (tier.number, tier.unit):
                return self.price(clause, same_rule, other.with_own_base(own_base), day, supply_start, sizes)
        return None

    def series(self, name: str, revisions: Revisions) -> SeriesValues:
        """Return the values of a series that count."""
        if (name, revisions) not in self._series:
            self._series[name, revisions] = SeriesValues(name, self.facts.publications.get(name, ()), revisions)
        return self._series[name, revisions]

    def _adjusted(self, base: Price, adjusted_on: Date, supply_start: Date | None, previous: Price | None) -> Price:
        """Apply the formula to a base price, for one adjustment date."""
        named = tuple(self._named(base, adjusted_on, supply_start))
        try:
            price = self._by_formula(evolve(base, named=named, previous=previous), adjusted_on, supply_start)
        except SizeError:
            raise
        except (RefusedError, FormulaError) as error:
            refusal = Message(
                "tariffs.price-undefined" if isinstance(error, FormulaError) else "tariffs.price-lacks-index",
                price=base.rule.id,
                tariff=base.clause.tariff,
                day=adjusted_on,
                cause=error.message,
            )
            raise RefusedError(refusal) from None
        threshold = base.rule.threshold_percent
        if previous and threshold is not None and abs(price.net - previous.net) * 100 <= abs(previous.net) * threshold:
            return evolve(price, net=previous.net, held_back=price.net)
        return price

    def _named(self, base: Price, adjusted_on: Date, supply_start: Date | None) -> Iterator[Price]:
        clause = base.clause
        for name in base.rule.names:
            rule = clause.rules.get(name)
            if rule and not is_switched_off(clause, rule, base.sizes):
                tier = by_sizes(clause, rule, base.sizes)[0].tier
                yield self._price(clause, rule, tier, adjusted_on, supply_start, base.sizes)

    def _by_formula(self, base: Price, adjusted_on: Date, supply_start: Date | None) -> Price:
        clause, rule, tier, previous = base.clause, base.rule, base.tier, base.previous
        named = {price.rule.id: price.net for price in base.named}
        moved_on = previous.last_moved.adjusted_on if previous else None
        is_first = moved_on is None if previous else adjusted_on == rule.first_adjustment
        figures = {rule.id + PREVIOUS: Fraction(previous.net)} if previous else {}
        indices = []
        earlier = []
        for name in rule.names:
            index = clause.indices.get(name.removesuffix(PREVIOUS))
            if name in clause.indices:
                indices.append(
                    self._index_value(name, clause, clause.indices[name], adjusted_on, adjusted_on, supply_start)
                )
            elif name in clause.rules:
                figures[name] = Fraction(named.get(name, 0))
            elif clause.is_size(name):
                figures[name] = Fraction(size_of(clause, rule, base.sizes, name))
            elif index and (not is_first or index.base is None):
                # The earlier window is read on today's base year, so that the ratio has just one.
                before = moved_on or rule.adjustment_before((previous and rule.first_adjustment) or adjusted_on)
                earlier.append(self._index_value(name, clause, index, adjusted_on, before, supply_start))
            else:
                # At the first adjustment, an index's previous value is its base.
                value = clause.fixed_value(f"{index.name}0" if index else name, rule, tier, adjusted_on)
                if value is not None:
                    figures[name] = value
        for read in indices:
            base_name = f"{read.name}0"
            if read.rule.frozen_with and base_name in figures and read.basis.base_value is not None:
                figures[base_name] = read.basis.base_value
        figures |= {index.name: index.value for index in (*indices, *earlier)}
        exact, roundings = parse_formula(str(rule.formula)).evaluate(figures)
        return evolve(
            base,
            net=rounded(exact, rule.decimals),
            exact=exact,
            adjusted_on=adjusted_on,
            indices=tuple(indices),
            figures=figures,
            roundings=roundings,
            earlier_indices=tuple(earlier),
        )

    def _index_value(
        self,
        name: str,
        clause: Clause,
        rule: IndexRule,
        adjusted_on: Date,
        counted_from: Date,
        supply_start: Date | None,
    ) -> IndexValue:
        anchor = supply_start if rule.anchor == "supply_start" else counted_from
        if anchor is None:
            raise RefusedError(Message("tariffs.needs-contract", index=rule.name))
        basis = rule.basis(
            self._frozen_on(clause, rule, adjusted_on, supply_start) if rule.frozen_with else adjusted_on
        )
        series = self.series(product_for(basis.series, counted_from), clause.revised_index)
        mean = rule.mean(series, anchor, basis.base_year, carry_forward=clause.missing_index != "refuse")
        if rule.month_weights:
            mean = mean.weighted(month_table(rule.month_weights))
        value = mean.value if rule.decimals is None else Fraction(rounded(mean.value, rule.decimals))
        return IndexValue(name, rule, mean, basis.converted(value), basis, value)

    def _frozen_on(self, clause: Clause, rule: IndexRule, adjusted_on: Date, supply_start: Date | None) -> Date:
        """Return the day whose base year a frozen index is read on: the first on which its group's values are out."""
        group = [clause.indices[name] for name in rule.frozen_with]
        moves = sorted({entry.valid_from for index in group for entry in index.rebased})
        days = [day for day in (day_before(moves[0]), *moves) if len({i.basis(day).base_year for i in group}) == 1]
        start = supply_start or adjusted_on

        def is_published(index: IndexRule, day: Date) -> bool:
            basis = index.basis(day)
            series = self.series(product_for(basis.series, adjusted_on), clause.revised_index)
            try:
                index.mean(series, start, basis.base_year, carry_forward=False)
            except RefusedError:
                return False
            return True

        published = (day for day in days if all(is_published(index, day) for index in group))
        begun = [day for day in days if day <= max(adjusted_on, start)]
        return next(published, begun[-1] if begun else adjusted_on)


def base_price(clause: Clause, rule: PriceRule, tier: Tier, sizes: Sizes = NO_SIZES) -> Price:
    """Return a price as it is before any adjustment. One without a base is only ever used with its formula."""
    base = Decimal(0) if tier.base is None else tier.base
    net = rounded(Fraction(base), rule.decimals) if isinstance(tier, SummedTier) else base
    return Price(clause=clause, rule=rule, tier=tier, net=net, exact=Fraction(base), sizes=sizes)
