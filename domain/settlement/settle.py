"""The one function from facts to a bill. Billing, correcting and replaying differ only in what it is told."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache

from attrs import frozen

from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.days import Period, month_label
from waermekonto.domain.kernel.facts import Fact
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.average_price import average_price_lines
from waermekonto.domain.settlement.bill import Advance, Awaited, Bill, Consumption, vat_totals
from waermekonto.domain.settlement.gross_prices import with_nets_adding_up
from waermekonto.domain.settlement.lines import LineMaker
from waermekonto.domain.settlement.metering import Metering, Span, span_of
from waermekonto.domain.settlement.minimum_take import shortfall_lines
from waermekonto.domain.settlement.rules import Rules, newest_version, rules_of
from waermekonto.domain.settlement.uncharged import uncharged_meters
from waermekonto.domain.settlement.versions import clause_versions, weights_of
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.settlement.worked_lines import WorkedLine, pricing_of
from waermekonto.domain.settlement.yearly_tiers import YearlyTiers
from waermekonto.domain.supply.facts import (
    CHARGES_LOG,
    CONDITIONS_LOG,
    METERS_LOG,
    PAYMENTS_LOG,
    READINGS_LOG,
    SUPPLY_LOG,
    TERMS_LOG,
    ContractFacts,
)
from waermekonto.domain.supply.payments import Payment
from waermekonto.domain.supply.taken_over import EARLIER_USE_LOG
from waermekonto.domain.supply.terms import begun_by
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import Price, PriceBook
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VAT_LOG, VatRates

__all__ = ["Settlement", "settle", "weights_of"]


@frozen
class Settlement:
    """A bill, which is stored, and its workings, which can be had again from its inputs."""

    bill: Bill
    worked: tuple[WorkedLine, ...] = ()
    warnings: tuple[Message, ...] = ()
    prices: tuple[Price, ...] = ()
    """Each price that a line was billed at or compared with, once."""


@frozen
class _IndexUse:
    inputs: dict[str, tuple[int, ...]]
    awaited: tuple[Awaited, ...]
    warnings: tuple[Message, ...]


def settle(facts: ContractFacts, book: PriceBook, asked: Period, *, rules: int | None = None) -> Settlement:
    """Settle the days of a period that lie within the contract. Raises RefusedError with the cause.

    `rules` is the version of the rules: an issued bill's own, or by default the newest.
    """
    in_force = rules_of(newest_version() if rules is None else rules)
    if facts.one_off:
        return _settle_charges(facts, book, asked, in_force)
    used: defaultdict[str, list[Fact]] = defaultdict(list, {SUPPLY_LOG: [facts.supply]})
    period = asked.overlap(facts.supply.period)
    if period is None:
        return Settlement(Bill(period=asked, inputs=_serials(used), rules=in_force.version))

    versions = clause_versions(facts, book, period)
    last_clause = versions[-1][1]
    metering = Metering(facts, period, weights_of(last_clause))
    maker = LineMaker(facts, book, metering, book.vat.over(period, last_clause.vat_change), in_force)
    yearly = YearlyTiers(maker) if any(clause.has_yearly_tiers for _, clause in versions) else None
    recurring, also_read = _recurring_lines(maker, versions, yearly)
    charges = sorted(
        (c for c in facts.charges if facts.supply.nearest_day(c.day) in period and not c.own_invoice),
        key=lambda c: (c.day, c.serial),
    )
    worked = (
        *recurring,
        *(line for charge in charges for line in maker.charge_lines(charge, facts.supply.nearest_day(charge.day))),
    )
    payments = sorted(
        (p for p in facts.advances if facts.supply.nearest_day(p.for_date) in period), key=lambda p: (p.day, p.serial)
    )
    billed_at = tuple(dict.fromkeys([*(pricing.price for pricing in map(pricing_of, worked) if pricing), *also_read]))
    indices = _index_use(billed_at)
    curves = metering.curves
    fixed = [value for curve in curves for value in curve.fixed]
    if yearly and yearly.earlier.days:
        earlier_curves = yearly.metering.curves
        fixed = list(dict.fromkeys([*fixed, *(value for curve in earlier_curves for value in curve.fixed)]))
        used[READINGS_LOG] += (reading for curve in earlier_curves for reading in curve.readings)
        used[VAT_LOG] += book.vat.during(yearly.earlier) if yearly.prices else ()
        versions = [*yearly.versions, *versions]
    if any(clause.prices_are == "gross" for _, clause in versions):
        worked = with_nets_adding_up(worked, in_force)

    used_terms = begun_by(facts.terms, period.last)
    used[TERMS_LOG] += used_terms
    if yearly:
        # A billing year that begins right after the bill makes this the last bill of its year.
        used[TERMS_LOG] += (terms for terms in facts.terms if terms.valid_from == period.stop and terms.billing_year)
    used[METERS_LOG] += facts.meters
    used[READINGS_LOG] += (reading for curve in curves for reading in curve.readings)
    used[EARLIER_USE_LOG] += (use for curve in curves for use in curve.earlier_use)
    used[CONDITIONS_LOG] += (
        condition for condition in facts.conditions if (condition.valid_from or period.last) <= period.last
    )
    used[CHARGES_LOG] += charges
    used[PAYMENTS_LOG] += payments
    used[VAT_LOG] += [*book.vat.during(period), *(book.vat.on(p.day) for p in payments if p.vat_rate is None)]
    for _, clause in versions:
        used[Tariff.id_for(clause.tariff)].append(clause)

    lines = tuple(entry.line for entry in worked)
    bill = Bill(
        period=period,
        inputs=_serials(used) | indices.inputs,
        fixed=tuple(fixed),
        year_began=yearly.earlier.start if yearly and any(terms.read_window for terms in used_terms) else None,
        rules=in_force.version,
        lines=lines,
        vat=vat_totals(lines, in_force),
        meters=tuple(_consumption(span_of(curve, curve.period)) for curve in curves),
        advances=tuple(as_deducted(payment, book.vat, in_force) for payment in payments),
        awaited=indices.awaited,
    )
    uncharged = uncharged_meters(facts, last_clause, period) if len(curves) > 1 else ()
    return Settlement(bill, worked, (*indices.warnings, *uncharged), billed_at)


def _settle_charges(facts: ContractFacts, book: PriceBook, period: Period, rules: Rules) -> Settlement:
    """Settle the charges of one day that have an invoice of their own. The day may lie outside the contract."""
    day = period.start
    charges = sorted((c for c in facts.charges if c.own_invoice and c.day == day), key=lambda c: c.serial)
    maker = LineMaker(facts, book, Metering(facts, Period(day, day), DayWeights()), (), rules)
    worked = tuple(line for charge in charges for line in maker.charge_lines(charge, day))
    prices = tuple(dict.fromkeys(pricing.price for pricing in map(pricing_of, worked) if pricing))
    if any(price.clause.prices_are == "gross" for price in prices):
        worked = with_nets_adding_up(worked, rules)
    indices = _index_use(prices)
    used: dict[str, list[Fact]] = {
        SUPPLY_LOG: [facts.supply],
        TERMS_LOG: [*begun_by(facts.terms, day)],
        CONDITIONS_LOG: [each for each in facts.conditions if (each.valid_from or day) <= day],
        CHARGES_LOG: [*charges],
        VAT_LOG: [*book.vat.during(period)],
        **{Tariff.id_for(price.clause.tariff): [price.clause] for price in prices},
    }
    lines = tuple(entry.line for entry in worked)
    bill = Bill(
        period=period,
        inputs=_serials(used) | indices.inputs,
        one_off=True,
        rules=rules.version,
        lines=lines,
        vat=vat_totals(lines, rules),
        awaited=indices.awaited,
    )
    return Settlement(bill, worked, indices.warnings, prices)


def _recurring_lines(
    maker: LineMaker, versions: Sequence[tuple[Period, Clause]], yearly: YearlyTiers | None
) -> tuple[tuple[WorkedLine, ...], list[Price]]:
    """Return all lines but those of charges, and the prices that were read besides those of the lines."""
    worked: list[WorkedLine] = []
    has_minimum = False
    for days, clause in versions:
        for rule in clause.prices.values():
            has_minimum |= rule.has_minimum
            if yearly and rule.tier_period == "year":
                worked += yearly.lines(clause, rule, days)
            elif not rule.is_one_off:
                worked += maker.lines(clause, rule, days)
    if has_minimum:
        worked += list(shortfall_lines(maker, worked))
    averaged, read = average_price_lines(maker, versions, worked)
    if yearly:
        worked += yearly.made_good()
        read += yearly.prices
    return (*_by_price(worked), *averaged), read


def _consumption(span: Span) -> Consumption:
    meter = span.meter
    return Consumption(
        meter.number, meter.billed_in, span.opening.value, span.closing.value, meter.medium == "cold_water"
    )


def _by_price(worked: Iterable[WorkedLine]) -> tuple[WorkedLine, ...]:
    groups: dict[str, list[WorkedLine]] = {}
    for entry in worked:
        groups.setdefault(entry.line.price, []).append(entry)
    return tuple(entry for group in groups.values() for entry in group)


@lru_cache(maxsize=256)
def _index_use(prices: tuple[Price, ...]) -> _IndexUse:
    means = [mean for price in prices for mean in price.means]
    used: dict[str, list[Fact]] = defaultdict(list)
    for mean in means:
        used[IndexSeries.id_for(mean.series)] += mean.publications
    return _IndexUse(
        inputs=_serials(used),
        awaited=tuple(sorted({Awaited(mean.series, late) for mean in means for late in mean.awaited})),
        warnings=tuple(
            Message("settlement.month-without-quote", series=mean.series, month=month_label(month))
            for mean in means
            for month in mean.months_without_quotes
        ),
    )


def as_deducted(payment: Payment, rates: VatRates, rules: Rules) -> Advance:
    """Return an advance with the VAT that it holds."""
    rate = rates.on(payment.day).rate if payment.vat_rate is None else payment.vat_rate
    return Advance(payment.day, payment.amount, rate, _vat_within(payment.amount, rate, rules))


@lru_cache(maxsize=4096)
def _vat_within(gross: Decimal, rate: Decimal, rules: Rules) -> Decimal:
    return rules.vat_within(gross, rate)


def _serials(used: dict[str, list[Fact]]) -> dict[str, tuple[int, ...]]:
    return {log: tuple(sorted({fact.serial for fact in facts})) for log, facts in used.items() if facts}
