"""What-if changes, laid over the recorded facts."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial

from attrs import Factory, evolve, frozen
from pendulum import Date

from waermekonto.domain.indices.publications import Publication
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import Place, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.fixed_values import with_standing
from waermekonto.domain.supply.facts import READINGS_LOG, ContractFacts
from waermekonto.domain.supply.meters import Reading
from waermekonto.domain.tariffs.clause import Clause, PriceRule, Tier
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.tariffs.tier_choice import NO_SIZES, Sizes

_SUPPOSED = Place("simulation")
_FIRST_SERIAL = 10**9
"""Far above any recorded serial, so that a supposed fact is never taken for a recorded one."""
EVERY_PRICE = "*"


@frozen
class SupposedValue:
    """An index value that is supposed in place of the recorded one."""

    series: str
    period: str
    value: Decimal
    base_year: int | None = None


@frozen(kw_only=True)
class Scenario:
    """What a simulation supposes: clauses, index values, readings, and frozen prices or their ceilings."""

    clauses: Sequence[Clause] = ()
    """They stand in for the contract's own from the earliest `valid_from` on, whatever their id."""
    values: Sequence[SupposedValue] = ()
    readings: Mapping[Date, Decimal] = Factory(dict)
    frozen_on: Mapping[str, Date] = Factory(dict)
    """By price: the day whose price holds from then on."""
    frozen_before: bool = False
    """Whether it holds for the days before that too."""
    ceiling_on: Mapping[str, Date] = Factory(dict)
    """By price: the day whose price is the most that is charged from then on."""

    def book(self, shared: SharedFacts, only_tariff: str | None, kind: "type[FrozenBook] | None" = None) -> PriceBook:
        """Return the prices as supposed, for one tariff or for all."""
        publications = dict(shared.publications)
        for serial, supposed in enumerate(self.values, start=_FIRST_SERIAL):
            publications[supposed.series] = _with_value(publications.get(supposed.series, ()), supposed, serial)
        clauses = {
            name: self._versions(name, recorded) if only_tariff in (None, name) else recorded
            for name, recorded in shared.clauses.items()
        }
        return (kind or FrozenBook)(SharedFacts(clauses, publications, shared.vat_changes), self, only_tariff)

    def facts(self, known: ContractFacts) -> ContractFacts:
        """Return a contract's facts with the supposed readings."""
        supposed = [
            Reading(day=day, value=value, meter=_only_meter(known, day), known_on=EVER, source=_SUPPOSED, serial=serial)
            for serial, (day, value) in enumerate(self.readings.items(), start=_FIRST_SERIAL)
        ]
        readings = {reading.key: reading for reading in (*known.readings, *supposed)}
        return with_standing(evolve(known, readings=list(readings.values())), known.fixed)

    def unused(self, bills: Sequence[Bill]) -> Iterator[Message]:
        """Name the suppositions that none of the bills met, as a typing error would cause."""
        used = {(log, serial) for bill in bills for log, serials in bill.inputs.items() for serial in serials}
        for serial, supposed in enumerate(self.values, start=_FIRST_SERIAL):
            if (IndexSeries.id_for(supposed.series), serial) not in used:
                yield Message("simulation.value-unused", series=supposed.series, period=supposed.period)
        for serial, day in enumerate(self.readings, start=_FIRST_SERIAL):
            if (READINGS_LOG, serial) not in used:
                yield Message("simulation.reading-unused", day=day)
        billed = {line.price for bill in bills for line in bill.lines}
        for price in sorted({*self.frozen_on, *self.ceiling_on} - billed - {EVERY_PRICE}):
            yield Message("simulation.price-unused", price=price)

    def _versions(self, tariff: str, recorded: Sequence[Clause]) -> list[Clause]:
        start = min((clause.valid_from for clause in self.clauses), default=EVER)
        supposed = (evolve(c, tariff=tariff, serial=n) for n, c in enumerate(self.clauses, start=_FIRST_SERIAL))
        return [*(clause for clause in recorded if clause.valid_from < start), *supposed]


def _only_meter(facts: ContractFacts, day: Date) -> int:
    slots = [m.slot for m in facts.meters if m.medium == "heat" and day in m.period(facts.supply.start)]
    if len(slots) != 1:
        raise RefusedError(Message("simulation.not-one-meter", meters=len(slots), day=day))
    return slots[0]


def _with_value(recorded: Sequence[Publication], supposed: SupposedValue, serial: int) -> list[Publication]:
    same_period = [publication for publication in recorded if publication.period == supposed.period]
    years = {supposed.base_year} if supposed.base_year else {p.base_year for p in same_period or recorded}
    if len(years) > 1:
        raise RefusedError(Message("simulation.base-year-unclear", series=supposed.series, period=supposed.period))
    value = Publication(
        period=supposed.period,
        value=supposed.value,
        base_year=next(iter(years), None),
        known_on=EVER,
        source=_SUPPOSED,
        serial=serial,
    )
    return [*(publication for publication in recorded if publication.key != value.key), value]


class FrozenBook(PriceBook):
    """The prices under a scenario, some of which may be frozen or capped."""

    def __init__(self, facts: SharedFacts, scenario: Scenario, only_tariff: str | None) -> None:
        super().__init__(facts)
        self._scenario = scenario
        self._only_tariff = only_tariff
        self._unfrozen = PriceBook(facts)

    def price(
        self, clause: Clause, rule: PriceRule, tier: Tier, day: Date, supply_start: Date | None, sizes: Sizes = NO_SIZES
    ) -> Price:
        if self._only_tariff not in (None, clause.tariff):
            return super().price(clause, rule, tier, day, supply_start, sizes)

        def price_of(since: Date) -> Price:
            earlier = self._unfrozen.same_price_on(
                self.clause_on(clause.tariff, since), rule, tier, since, supply_start, sizes
            )
            if earlier is None:
                raise RefusedError(Message("simulation.cannot-freeze", price=rule.id, day=since))
            return earlier

        frozen_on = _day_for(rule, self._scenario.frozen_on)
        if frozen_on and (day > frozen_on or self._scenario.frozen_before):
            price = price_of(frozen_on)
        else:
            price = super().price(clause, rule, tier, day, supply_start, sizes)
        ceiling_on = _day_for(rule, self._scenario.ceiling_on)
        if ceiling_on and day > ceiling_on:
            return min(price, price_of(ceiling_on), key=lambda each: each.net)
        return price

    def clauses_over(self, tariff: str, period: Period) -> list[tuple[Period, Clause]]:
        versions = super().clauses_over(tariff, period)
        if not (self._scenario.frozen_before and EVERY_PRICE in self._scenario.frozen_on):
            return versions
        # No price changes, so no line is cut at an adjustment date and rounded in pieces.
        return [
            (days, self.shared((clause.tariff, clause.serial), partial(_without_adjustments, clause)))
            for days, clause in versions
        ]


def _day_for(rule: PriceRule, days: Mapping[str, Date]) -> Date | None:
    return days.get(rule.id) or days.get(EVERY_PRICE)


def _without_adjustments(clause: Clause) -> Clause:
    return evolve(clause, prices={name: evolve(rule, adjusts=()) for name, rule in clause.prices.items()})
