"""Tiers by consumption that go by the contract's billing year.

A bill chooses its tiers by the year so far. If the year up to the day before the bill gave other tiers, it also takes
back the earlier days at those and bills them anew. So the bills of a year add up to one annual bill however the year is
cut, and none needs to know the others.
"""

from collections.abc import Iterator, Sequence

from attrs import evolve
from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.settlement.labels import MADE_GOOD
from waermekonto.domain.settlement.lines import LineMaker
from waermekonto.domain.settlement.metering import Metering
from waermekonto.domain.settlement.tiers import TierBasis, years_in
from waermekonto.domain.settlement.versions import clause_versions, weights_of
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.settlement.worked_lines import TakenBackLine, WorkedLine, pricing_of
from waermekonto.domain.tariffs.clause import Clause, PriceRule
from waermekonto.domain.tariffs.prices import Price
from waermekonto.domain.tariffs.tier_choice import by_consumption


class YearlyTiers:
    """The lines of one bill whose tiers go by the billing year, and what was read of the days before the bill."""

    def __init__(self, maker: LineMaker) -> None:
        self._maker = maker
        period = maker.metering.period
        self._years = evolve(maker.facts, cuts=(*maker.facts.cuts, period.start, period.stop)).years
        self.earlier = Period(self._year_of(period.start, period.stop).start, period.start)
        self.metering = maker.metering
        self.versions: Sequence[tuple[Period, Clause]] = ()
        self.prices: list[Price] = []
        if self.earlier.days:
            self.metering = Metering(maker.facts, Period(self.earlier.start, period.stop), maker.metering.weights)
            self.versions = clause_versions(maker.facts, maker.book, self.earlier)

    def lines(self, clause: Clause, rule: PriceRule, period: Period) -> Iterator[WorkedLine]:
        """Yield the lines of one price for the bill's own days under one clause version."""
        day = period.start
        while day < period.stop:
            days = Period(day, min(period.stop, self._year_of(day, self.metering.period.stop).stop))
            yield from self._maker.lines(clause, rule, days, self._as_billed_now(rule, day))
            day = days.stop

    def made_good(self) -> Iterator[WorkedLine]:
        """Yield the lines that bring the year's earlier days to the tiers of this bill."""
        for days, clause in self.versions:
            last_clause = self.versions[-1][1]
            for rule in clause.prices.values():
                if rule.tier_period != "year":
                    continue
                assumed = self._basis(rule, self.earlier, weights_of(last_clause))
                now = self._as_billed_now(rule, self.earlier.start)
                if _choice(clause, rule, assumed) != _choice(clause, rule, now):
                    taxed = self._maker.book.vat.over(self.earlier, last_clause.vat_change)
                    maker = evolve(self._maker, metering=self.metering, taxed=taxed)
                    yield from self._exchanged(*(list(maker.lines(clause, rule, days, b)) for b in (assumed, now)))

    def _exchanged(self, old: list[WorkedLine], new: list[WorkedLine]) -> Iterator[WorkedLine]:
        self.prices += (pricing.price for pricing in map(pricing_of, (*old, *new)) if pricing)
        same = {entry.line for entry in old} & {entry.line for entry in new}
        for entry in old:
            if entry.line not in same:
                line = evolve(entry.line.reversed(), name=MADE_GOOD.format(label=entry.line.name))
                yield TakenBackLine(line=line, exact=-entry.exact, vat=entry.vat, assumed=entry)
        for entry in new:
            if entry.line not in same:
                yield evolve(entry, line=evolve(entry.line, name=MADE_GOOD.format(label=entry.line.name)))

    def _year_of(self, day: Date, stop: Date) -> Period:
        """Return the billing year that holds a day, from the contract's start on, as a bill up to `stop` sees it."""
        year = self._years.as_of(stop).year_of(day)
        return Period(max(year.start, self._maker.facts.supply.start), year.stop)

    def _as_billed_now(self, rule: PriceRule, day: Date) -> TierBasis:
        year = self._year_of(day, self.metering.period.stop)
        so_far = Period(year.start, min(year.stop, self.metering.period.stop))
        return self._basis(rule, so_far, self.metering.weights)

    def _basis(self, rule: PriceRule, so_far: Period, weights: DayWeights) -> TierBasis:
        year = self._year_of(so_far.start, so_far.stop)
        if so_far.stop in (year.stop, self._maker.facts.supply.period.stop):
            return TierBasis.prorated(rule, self.metering, so_far)
        if rule.tier_mode == "zone":
            return evolve(TierBasis.prorated(rule, self.metering, year), days=so_far)
        # The season's weights foretell the year's band best, however the tariff prorates a short year.
        return TierBasis(self.metering, so_far, years_in(so_far, weights) or years_in(so_far, DayWeights()))


def _choice(clause: Clause, rule: PriceRule, basis: TierBasis) -> object:
    """Return what decides the lines of past days: the band, or the limits of the zones."""
    return basis.years if rule.tier_mode == "zone" else by_consumption(clause, rule, basis.kwh, basis.years)[0].tier
