"""Prices, worked out from one state of knowledge."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from fractions import Fraction

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.domain.indices.publications import Revisions
from waermekonto.domain.indices.windows import SeriesValues, WindowMean
from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.tariffs.clause import PREVIOUS, Clause, IndexRule, PriceRule, Tier
from waermekonto.domain.tariffs.formula import FormulaError, Rounding, parse_formula
from waermekonto.domain.tariffs.index_rule import month_table
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.vat import VatRates

_MOST_PRICES_BY_DAY = 50_000


@frozen
class IndexValue:
    """An index as it enters a formula."""

    name: str
    rule: IndexRule
    mean: WindowMean
    value: Fraction


@frozen(kw_only=True, eq=False)
class Price:
    """A price with every step that led to it."""

    clause: Clause
    rule: PriceRule
    tier: Tier
    net: Decimal
    exact: Fraction
    adjusted_on: Date | None = None
    """None while the base price applies."""
    indices: tuple[IndexValue, ...] = ()
    figures: Mapping[str, Fraction] = Factory(dict)
    """What each name in the formula stood for."""
    roundings: tuple[Rounding, ...] = ()
    earlier_indices: tuple[IndexValue, ...] = ()
    """Those of the adjustment before, in a chained clause."""
    previous: "Price | None" = None

    @property
    def means(self) -> list[WindowMean]:
        """Every window that the price rests on, through all the prices that it is chained to."""
        means: list[WindowMean] = []
        link: Price | None = self
        while link:
            means += (index.mean for index in (*link.indices, *link.earlier_indices))
            link = link.previous
        return means

    @property
    def provisional(self) -> bool:
        """Whether it rests on a value whose final publication is still to come."""
        return any(mean.awaited for mean in self.means)

    def vat_rate(self, on_heat: Decimal) -> Decimal:
        """Return the price's own VAT rate or, if it has none, the rate on heat."""
        return on_heat if self.rule.vat_rate is None else self.rule.vat_rate

    def gross(self, on_heat: Decimal) -> Decimal:
        """Return the rounded net price with VAT, given the rate on heat."""
        return rounded(Fraction(self.net) * (1 + Fraction(self.vat_rate(on_heat)) / 100), self.rule.gross_decimals)


class PriceBook:
    """The prices of one state of knowledge. Each is worked out once, however many bills ask."""

    def __init__(self, facts: SharedFacts) -> None:
        self.facts = facts
        self.vat = VatRates(facts.vat_changes)
        self._series: dict[tuple[str, Revisions], SeriesValues] = {}
        self._by_adjustment: dict[Hashable, Price] = {}
        self._by_day: dict[Hashable, Price] = {}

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

    def price(self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None) -> Price:
        """Return a tier's price on a day. Raises RefusedError if the index values allow none."""
        asked = (clause.tariff, clause.serial, rule.id, tier, day, supply_start)
        price = self._by_day.get(asked)
        if price is None:
            if len(self._by_day) >= _MOST_PRICES_BY_DAY:
                self._by_day.clear()
            price = self._by_day[asked] = self._price(clause, rule, tier, day, supply_start)
        return price

    def _price(self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None) -> Price:
        """Work out the price of the day's adjustment date and, if it is chained, all those before it."""
        adjusted_on = rule.adjusted_on(day)
        anchor = supply_start if clause.needs_supply_start(rule) else None
        key = (clause.tariff, clause.serial, rule.id, tier, anchor)
        if (key, adjusted_on) not in self._by_adjustment:
            dates = [adjusted_on]
            if adjusted_on and rule.first_adjustment and rule.id + PREVIOUS in rule.names:
                dates = [None, *rule.adjustment_dates(Period.inclusive(rule.first_adjustment, adjusted_on))]
            previous = None
            for date in dates:
                if (key, date) not in self._by_adjustment:
                    self._by_adjustment[key, date] = self._price_from(clause, rule, tier, date, anchor, previous)
                previous = self._by_adjustment[key, date]
        return self._by_adjustment[key, adjusted_on]

    def same_price_on(
        self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None
    ) -> Price | None:
        """Return the price of the same id and tier under another clause version, if that has one."""
        same_rule = clause.prices.get(rule.id)
        if same_rule is None:
            return None
        own_base = tier.base if tier.own_base else None
        for other in same_rule.tiers:
            if (other.number, other.unit) == (tier.number, tier.unit):
                return self.price(clause, same_rule, other.with_own_base(own_base), day, supply_start)
        return None

    def series(self, name: str, revisions: Revisions) -> SeriesValues:
        """Return the values of a series that count."""
        if (name, revisions) not in self._series:
            self._series[name, revisions] = SeriesValues(name, self.facts.publications.get(name, ()), revisions)
        return self._series[name, revisions]

    def _price_from(
        self,
        clause: Clause,
        rule: PriceRule,
        tier: Tier,
        adjusted_on: Date | None,
        supply_start: Date | None,
        previous: Price | None,
    ) -> Price:
        if adjusted_on is None:
            assert tier.base is not None, "checked on import"
            return Price(clause=clause, rule=rule, tier=tier, net=tier.base, exact=Fraction(tier.base))
        try:
            return self._adjusted(clause, rule, tier, adjusted_on, supply_start, previous)
        except (RefusedError, FormulaError) as error:
            refusal = Message(
                "tariffs.price-undefined" if isinstance(error, FormulaError) else "tariffs.price-lacks-index",
                price=rule.id,
                tariff=clause.tariff,
                day=adjusted_on,
                cause=error.message,
            )
            raise RefusedError(refusal) from None

    def _adjusted(
        self,
        clause: Clause,
        rule: PriceRule,
        tier: Tier,
        adjusted_on: Date,
        supply_start: Date | None,
        previous: Price | None,
    ) -> Price:
        figures = {rule.id + PREVIOUS: Fraction(previous.net)} if previous else {}
        indices = []
        earlier = []
        for name in rule.names:
            index = clause.indices.get(name.removesuffix(PREVIOUS))
            if name in clause.indices:
                indices.append(
                    self._index_value(name, clause, clause.indices[name], adjusted_on, adjusted_on, supply_start)
                )
            elif index and (adjusted_on != rule.first_adjustment or index.base is None):
                # The earlier window is read on today's base year, so that the ratio has just one.
                earlier.append(
                    self._index_value(
                        name, clause, index, adjusted_on, rule.adjustment_before(adjusted_on), supply_start
                    )
                )
            else:
                # At the first adjustment, an index's previous value is its base.
                value = clause.fixed_value(f"{index.name}0" if index else name, rule, tier, adjusted_on)
                if value is not None:
                    figures[name] = value
        figures |= {index.name: index.value for index in (*indices, *earlier)}
        exact, roundings = parse_formula(str(rule.formula)).evaluate(figures)
        return Price(
            clause=clause,
            rule=rule,
            tier=tier,
            net=rounded(exact, rule.decimals),
            exact=exact,
            adjusted_on=adjusted_on,
            indices=tuple(indices),
            figures=figures,
            roundings=roundings,
            earlier_indices=tuple(earlier),
            previous=previous,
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
        basis = rule.basis(adjusted_on)
        series = self.series(basis.series, clause.revised_index)
        mean = series.mean(rule.window(anchor), basis.base_year, carry_forward=clause.missing_index != "refuse")
        if rule.month_weights:
            mean = mean.weighted(month_table(rule.month_weights))
        value = mean.value if rule.decimals is None else Fraction(rounded(mean.value, rule.decimals))
        return IndexValue(name, rule, mean, value)
