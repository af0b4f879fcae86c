"""A line, down to its price, its days, its readings and its VAT rule."""

from fractions import Fraction

from attrs import frozen

from waermekonto.application.disputes.meter_steps import MeterSteps
from waermekonto.application.results import Step
from waermekonto.application.results.views import line_view
from waermekonto.application.tariffs.price_steps import price_step
from waermekonto.application.tariffs.steps import given, step
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.units import UNITS, TimeShare
from waermekonto.domain.settlement.lines import WorkedLine
from waermekonto.domain.settlement.metering import used_in
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.terms import begun_by


@frozen
class LineSteps:
    """Explains the lines of one settlement."""

    contract: Contract
    facts: ContractFacts

    def of(self, worked: WorkedLine) -> Step:
        line = worked.line
        label, factors = self._factors(worked)
        return step(
            f"{german.position(line_view(line))}, {german.days(line.period.start, line.period.last)}",
            "round",
            line.net,
            step(label, "product", worked.exact, *factors),
            places=2,
            unit="€",
            notes=(*_tier_choice(worked), _vat_rule(worked)),
        )

    def _factors(self, worked: WorkedLine) -> tuple[str, list[Step]]:
        line, condition = worked.line, worked.condition
        if worked.discounted and condition and condition.discount:
            full = given(worked.discounted.name, worked.discounted.net, unit="€")
            return "Betrag × Nachlass", [full, given("Nachlass", -Fraction(condition.discount) / 100, condition)]
        price = price_step(worked.price) if worked.price else given("Betrag", line.unit_price, worked.charge, unit="€")
        if worked.charge:
            return "Menge × Preis", [given("Menge", line.quantity, worked.charge, unit=UNITS[line.unit].counts), price]
        if worked.share:
            return "Menge × Preis × Anteil", [self._size(worked), price, _share(worked.share)]
        return "Menge × Preis", [self._used(worked), price, given("Umrechnung in Euro", worked.factor)]

    def _size(self, worked: WorkedLine) -> Step:
        line, size = worked.line, UNITS[worked.line.unit].size
        if size is None or worked.price is None:
            return given("Menge", line.quantity)
        rule, (name, unit) = worked.price.rule, german.SIZES[size]
        terms = next(t for t in reversed(begun_by(self.facts.terms, line.period.start)) if size in t.said)
        agreed = given(name, terms.said[size], terms, unit=unit)
        if agreed.value == line.quantity:
            return agreed
        rules = [
            rule.minimum_kw and f"mindestens {german.number(rule.minimum_kw)} kW",
            rule.started_kw and "je angefangenes kW",
            rule.tier_mode == "zone" and "Anteil dieser Zone",
        ]
        return given(
            f"Berechnet: {', '.join(str(each) for each in rules if each)}", line.quantity, unit=unit, notes=(agreed,)
        )

    def _used(self, worked: WorkedLine) -> Step:
        meters = [MeterSteps(self.contract, self.facts, span.meter).used(span) for span in worked.spans]
        unit, charged = meters[0].unit, worked.charged
        used = meters[0] if len(meters) == 1 else step("Verbrauch", "sum", used_in(worked.spans), *meters, unit=unit)
        if worked.used_before is None or charged is None or charged.top is None:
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


def _tier_choice(worked: WorkedLine) -> list[Step]:
    if not worked.price or not worked.price.rule.tier_by or not worked.charged or worked.charged.size is None:
        return []
    tier, (name, unit) = worked.price.tier, german.SIZES[worked.price.rule.tier_by]
    prorated = f" im Jahr, anteilig × {german.figure(worked.years)}" if worked.years else ""
    limit = f" (bis {german.number(tier.up_to)} {unit}{prorated})" if tier.up_to else ""
    return [given(f"Stufe {tier.number}{limit} nach {name}", worked.charged.size, unit=unit)]


def _vat_rule(worked: WorkedLine) -> Step:
    change = worked.vat
    if change is None:
        return given("Umsatzsteuer: eigener Satz dieser Position", worked.line.vat_rate, unit="%")
    later = change.valid_from > worked.line.period.start and not worked.charge
    rule = "Satz am Ende des Zeitraums (Stichtagsmodell)" if later else "Satz an diesen Tagen"
    label = f"Umsatzsteuer: {rule}, gültig ab {german.day(change.valid_from)}"
    return given(label, change.rate, unit="%", source=str(change.source))
