"""Prices, worked out from one state of knowledge."""

from collections.abc import Hashable, Mapping
from decimal import Decimal
from fractions import Fraction

from attrs import Factory, frozen
from pendulum import Date

from waermekonto.domain.amounts import rounded
from waermekonto.domain.days import Period, day_after
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.indices.publications import Revisions
from waermekonto.domain.indices.windows import SeriesValues, WindowMean
from waermekonto.domain.tariffs.clause import Clause, IndexRule, PriceRule, Tier
from waermekonto.domain.tariffs.formula import FormulaError, Rounding, parse_formula
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.vat import VatRates


@frozen
class IndexValue:
    """An index as it enters a formula."""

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

    @property
    def provisional(self) -> bool:
        return any(index.mean.awaited for index in self.indices)

    def gross(self, vat_rate: Decimal) -> Decimal:
        return rounded(Fraction(self.net) * (1 + Fraction(vat_rate) / 100), self.rule.gross_decimals)


class PriceBook:
    """Answers for one state of knowledge. Each price is worked out once, however many bills ask."""

    def __init__(self, facts: SharedFacts) -> None:
        self.facts = facts
        self.vat = VatRates(facts.vat_changes)
        self._series: dict[tuple[str, Revisions], SeriesValues] = {}
        self._prices: dict[Hashable, Price] = {}

    def clause_on(self, tariff: str, day: Date) -> Clause:
        versions = self.facts.clauses.get(tariff, ())
        clause = max((c for c in versions if c.valid_from <= day), key=lambda c: c.valid_from, default=None)
        if clause is None:
            raise RefusedError(
                f"No version of tariff {tariff} is known that is valid on {day}. Import one with `import tariff`."
            )
        if clause.valid_to and clause.valid_to < day:
            raise RefusedError(
                f"Tariff {tariff} ends on {clause.valid_to} and has no version for {day}. Import the next one."
            )
        return clause

    def clauses_over(self, tariff: str, period: Period) -> list[tuple[Period, Clause]]:
        versions = self.facts.clauses.get(tariff, ())
        stretches = []
        for piece in period.split(clause.valid_from for clause in versions):
            clause = self.clause_on(tariff, piece.start)
            if clause.valid_to and clause.valid_to < piece.last:
                self.clause_on(tariff, day_after(clause.valid_to))
            stretches.append((piece, clause))
        return stretches

    def price(self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None) -> Price:
        adjusted_on = rule.adjusted_on(day)
        anchor = supply_start if clause.needs_supply_start(rule) else None
        key = (clause.tariff, clause.serial, rule.id, tier.number, adjusted_on, anchor)
        if key not in self._prices:
            try:
                self._prices[key] = self._work_out(clause, rule, tier, adjusted_on, anchor)
            except (RefusedError, FormulaError) as error:
                remedy = ". Correct that value with --replace." if isinstance(error, FormulaError) else ""
                raise RefusedError(
                    f"Price {rule.id} of tariff {clause.tariff} from {adjusted_on}: {error}{remedy}"
                ) from None
        return self._prices[key]

    def same_price_on(
        self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None
    ) -> Price | None:
        """Return the price of the same id and tier under another clause version, if that has one."""
        twin = clause.prices.get(rule.id)
        tiers = (
            [other for other in twin.tiers if (other.number, other.unit) == (tier.number, tier.unit)] if twin else []
        )
        return self.price(clause, twin, tiers[0], day, supply_start) if twin and tiers else None

    def series(self, name: str, revisions: Revisions) -> SeriesValues:
        if (name, revisions) not in self._series:
            self._series[name, revisions] = SeriesValues(name, self.facts.publications.get(name, ()), revisions)
        return self._series[name, revisions]

    def _work_out(
        self, clause: Clause, rule: PriceRule, tier: Tier, adjusted_on: Date | None, supply_start: Date | None
    ) -> Price:
        if adjusted_on is None or rule.formula is None:
            assert tier.base is not None, "checked on import"
            return Price(clause=clause, rule=rule, tier=tier, net=tier.base, exact=Fraction(tier.base))
        formula = parse_formula(rule.formula)
        indices = tuple(self._read(clause, index, adjusted_on, supply_start) for index in clause.indices_of(rule))
        figures = {index.rule.name: index.value for index in indices}
        for name in formula.names:
            if name not in figures and (value := clause.fixed_value(name, rule, tier, adjusted_on)) is not None:
                figures[name] = value
        exact, roundings = formula.evaluate(figures)
        return Price(
            clause=clause,
            rule=rule,
            tier=tier,
            net=rounded(exact, rule.decimals),
            exact=exact,
            adjusted_on=adjusted_on,
            indices=indices,
            figures=figures,
            roundings=roundings,
        )

    def _read(self, clause: Clause, rule: IndexRule, adjusted_on: Date, supply_start: Date | None) -> IndexValue:
        anchor = supply_start if rule.anchor == "supply_start" else adjusted_on
        if anchor is None:
            raise RefusedError(f"Index {rule.name} counts from the start of supply. Name a contract (--contract).")
        basis = rule.basis(adjusted_on)
        mean = self.series(basis.series, clause.revised_index).mean(
            rule.window(anchor), basis.base_year, carry_forward=clause.missing_index != "refuse"
        )
        value = mean.value if rule.decimals is None else Fraction(rounded(mean.value, rule.decimals))
        return IndexValue(rule, mean, value)
