"""A line, down to its price, its days, its readings and its VAT rule."""

from collections.abc import Sequence
from fractions import Fraction
from typing import assert_never

from attrs import frozen

from waermekonto.application.disputes.amount_steps import amount_given, net_step
from waermekonto.application.disputes.limit_steps import average_factors, shortfall_step
from waermekonto.application.disputes.meter_steps import MeterSteps
from waermekonto.application.results import Step
from waermekonto.application.results.views import line_view
from waermekonto.application.tariffs.price_steps import price_step
from waermekonto.application.tariffs.steps import given, step
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.units import UNITS, TimeShare
from waermekonto.domain.settlement.metering import Span, used_in
from waermekonto.domain.settlement.pricing import sizes_on
from waermekonto.domain.settlement.worked_lines import (
    AverageLine,
    DiscountLine,
    FlatLine,
    OneOffLine,
    ShortfallLine,
    TakenBackLine,
    TimeLine,
    UseLine,
    WorkedLine,
    pricing_of,
)
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import begun_by
from waermekonto.domain.tariffs.sizes import METER_COUNTS
from waermekonto.domain.tariffs.tier_choice import counted_size, stated_size


@frozen
class LineSteps:
    """Explains the lines of one settlement."""

    contract: Contract
    facts: ContractFacts

    def of(self, worked: WorkedLine) -> Step:
        """Return the steps from a line's sources to its amount."""
        line = worked.line
        label, factors = self._factors(worked)
        return net_step(
            f"{german.position(line_view(line))}, {german.days(line.period.start, line.period.last)}",
            line,
            step(label, "product", worked.exact, *factors),
            (*_tier_choice(worked), _vat_rule(worked)),
        )

    def _factors(self, worked: WorkedLine) -> tuple[str, list[Step]]:
        """Return the label of the product that gives a line's exact amount, and its factors."""
        match worked:
            case TimeLine():
                price = price_step(worked.pricing.price)
                euros = UNITS[worked.line.unit].euros
                converted = [] if euros == 1 else [given("Umrechnung in MW", euros)]
                return "Menge × Preis × Anteil", [self._size(worked), *converted, price, _share(worked.share)]
            case UseLine():
                price = price_step(worked.pricing.price)
                return "Menge × Preis", [self._used(worked), price, given("Umrechnung in Euro", worked.euros)]
            case OneOffLine():
                return "Menge × Preis", [_charged_quantity(worked), price_step(worked.pricing.price)]
            case FlatLine():
                amount = given("Betrag", worked.line.unit_price, worked.charge, unit="€")
                return "Menge × Preis", [_charged_quantity(worked), amount]
            case DiscountLine():
                full = amount_given(worked.full)
                return "Betrag × Nachlass", [full, given("Nachlass", -Fraction(worked.percent) / 100, worked.condition)]
            case ShortfallLine():
                in_euros = given("Umrechnung in Euro", worked.taken[-1].euros)
                return "Menge × Preis", [shortfall_step(worked), price_step(worked.pricing.price), in_euros]
            case AverageLine():
                return "Ausgleich zum Grenzpreis", average_factors(worked, self._measured)
            case TakenBackLine():
                label, factors = self._factors(worked.assumed)
                return label, [given("Rücknahme der zuvor angenommenen Stufe", -1), *factors]
            case _:
                assert_never(worked)

    def _size(self, worked: TimeLine) -> Step:
        line = worked.line
        price = worked.pricing.price
        size = counted_size(price.rule, price.tier)
        if size is None:
            return given("Menge", line.quantity)
        name, unit = price.clause.size(size).name, price.clause.size(size).unit
        day = line.period.start
        terms = next((t for t in reversed(begun_by(self.facts.terms, day)) if size in t.all_sizes), None)
        stated = stated_size(price.clause, price.rule, sizes_on(self.facts, day), size)
        if terms or size in METER_COUNTS:
            agreed = given(name, stated, terms, unit=unit)
        else:
            agreed = given(f"{name}, Vorgabe des Tarifs", stated, price.clause, unit=unit)
        if agreed.value == line.quantity:
            return agreed
        rule = price.rule
        reasons = []
        if rule.minimum_kw:
            reasons.append(f"mindestens {german.number(rule.minimum_kw)} kW")
        if rule.started_kw:
            reasons.append("je angefangenes kW")
        if rule.tier_mode == "zone":
            reasons.append("Anteil dieser Zone")
        return given(f"Berechnet: {', '.join(reasons)}", line.quantity, unit=unit, notes=(agreed,))

    def _measured(self, spans: Sequence[Span]) -> Step:
        meters = [MeterSteps(self.contract, self.facts, span.meter).used(span) for span in spans]
        return meters[0] if len(meters) == 1 else step("Verbrauch", "sum", used_in(spans), *meters, unit=meters[0].unit)

    def _used(self, worked: UseLine) -> Step:
        used = self._measured(worked.spans)
        unit = used.unit
        charged = worked.pricing.charged
        if worked.used_before is None or charged.top is None:
            return used
        before = given("Verbrauch der Tage davor", worked.used_before, unit=unit)
        reached = step("Verbrauch bis zum letzten Tag", "sum", before.value + used.value, before, used, unit=unit)
        top = step("bis", "min", min(reached.value, charged.top), reached, given("Ende der Zone", charged.top))
        bottom = step("ab", "max", max(before.value, charged.bottom), before, given("Beginn der Zone", charged.bottom))
        return step("Verbrauch in dieser Zone", "difference", worked.line.quantity, top, bottom, unit=unit)


def _share(share: TimeShare) -> Step:
    parts = [
        step(f"{days} von {whole} Tagen", "quotient", Fraction(days, whole), given("Tage", days), given("von", whole))
        for days, whole in share.parts
    ]
    total = parts[0] if len(parts) == 1 else step("Monate", "sum", share.value * share.divisor, *parts)
    if share.divisor == 1:
        return total
    return step("Anteil am Jahr", "quotient", share.value, total, given("Monate im Jahr", share.divisor))


def _charged_quantity(worked: OneOffLine | FlatLine) -> Step:
    return given("Menge", worked.line.quantity, worked.charge, unit=UNITS[worked.line.unit].counts)


def _tier_choice(worked: WorkedLine) -> list[Step]:
    pricing = pricing_of(worked)
    if pricing is None or not pricing.price.rule.tier_by or pricing.charged.size is None:
        return []
    tier = pricing.price.tier
    if tier.number is None:
        return []
    size = pricing.price.clause.size(pricing.price.rule.tier_by)
    name, unit = size.name, size.unit or ""
    if pricing.price.rule.tier_period == "year":
        name += " im Abrechnungsjahr"
    prorated = f" im Jahr, anteilig × {german.figure(pricing.years)}" if pricing.years else ""
    limit = f" (bis {german.number(tier.up_to)} {unit}{prorated})" if tier.up_to else ""
    return [given(f"Stufe {tier.number}{limit} nach {name}", pricing.charged.size, unit=unit)]


def _is_taxed_by_its_days(worked: WorkedLine) -> bool:
    """Whether a line takes the VAT rate of its own days. A charge takes that of the contract's nearest day."""
    match worked:
        case TimeLine() | UseLine() | DiscountLine() | TakenBackLine():
            return True
        case OneOffLine() | FlatLine() | ShortfallLine() | AverageLine():
            return False
        case _:
            assert_never(worked)


def _vat_rule(worked: WorkedLine) -> Step:
    change = worked.vat
    if change is None:
        return given("Umsatzsteuer: eigener Satz dieser Position", worked.line.vat_rate, unit="%")
    later = change.valid_from > worked.line.period.start and _is_taxed_by_its_days(worked)
    rule = "Satz am Ende des Zeitraums (Stichtagsmodell)" if later else "Satz an diesen Tagen"
    label = f"Umsatzsteuer: {rule}, gültig ab {german.day(change.valid_from)}"
    return given(label, change.rate, unit="%", source=str(change.source))
