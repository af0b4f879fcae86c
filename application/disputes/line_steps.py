"""A line, down to its price, its days, its readings and its VAT rule."""

from fractions import Fraction

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application import german
from waermekonto.application.disputes.price_steps import price_step
from waermekonto.application.disputes.steps import given, step
from waermekonto.application.results import Step
from waermekonto.application.views import line_view
from waermekonto.domain.amounts import rounded
from waermekonto.domain.billing.lines import WorkedLine
from waermekonto.domain.billing.metering import Interpolation, Metered
from waermekonto.domain.billing.weights import DayWeights
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.facts import ContractFacts, MeterValue
from waermekonto.domain.days import Period, day_after, day_before
from waermekonto.domain.tariffs.units import UNITS, TimeShare

_SIZES = {"capacity_kw": ("Anschlussleistung", "kW"), "flow_m3h": ("Nenndurchfluss", "m³/h")}


@frozen
class LineSteps:
    """Explains the lines of one settlement."""

    contract: Contract
    facts: ContractFacts

    def of(self, worked: WorkedLine) -> Step:
        line = worked.line
        factor = _share(worked.share) if worked.share else given("Umrechnung in Euro", worked.factor)
        product = step(
            "Menge × Preis × Anteil" if worked.share else "Menge × Preis",
            "product",
            worked.exact,
            self._quantity(worked),
            price_step(worked.price),
            factor,
        )
        return step(
            f"{german.position(line_view(line))}, {german.days(line.period.start, line.period.last)}",
            "round",
            line.net,
            product,
            places=2,
            unit="€",
            notes=(*_tier_choice(worked), _vat_rule(worked)),
        )

    def _quantity(self, worked: WorkedLine) -> Step:
        quantity = worked.line.quantity
        if worked.metered:
            opening, closing = map(self._metered, worked.metered)
            return step("Verbrauch", "difference", quantity, closing, opening, unit="kWh")
        if UNITS[worked.line.unit].quantity is None:
            return given("Menge", quantity)
        label = "Leistung in dieser Zone" if worked.price.rule.tier_mode == "zone" else "Anschlussleistung"
        return given(label, quantity, worked.terms, unit="kW")

    def _metered(self, metered: Metered) -> Step:
        return (
            self._interpolated(metered.value, metered.interpolation)
            if metered.interpolation
            else self._known(metered.value)
        )

    def _known(self, value: MeterValue) -> Step:
        label = f"Zählerstand am {german.day(value.day)}"
        if value.between:
            fixers = (i.number for i in self.contract.invoices.values() if value in i.bill.ends)
            basis = (given(f"abgelesen am {german.day(end.day)}", end.kwh, unit="kWh") for end in value.between)
            fixed = f"{label}, rechnerisch ermittelt und festgelegt mit {next(fixers, 'einer früheren Abrechnung')}"
            return given(fixed, value.kwh, unit="kWh", notes=tuple(basis))
        supply = self.facts.supply
        reading = next(r for r in (supply.first_reading, *self.facts.readings) if r.day == value.day)
        unit = reading.unit or supply.meter_unit
        shown = "" if unit == "kWh" else f" ({german.number(reading.value)} {unit})"
        return given(f"{label}, abgelesen{shown}", value.kwh, reading, unit="kWh")

    def _interpolated(self, value: MeterValue, share: Interpolation) -> Step:
        before, after = self._known(share.before), self._known(share.after)
        heat = step("Verbrauch dazwischen", "difference", after.value - before.value, after, before, unit="kWh")
        weights = step(
            f"Anteil nach {_weighting(share.weights)}",
            "quotient",
            share.part / share.whole,
            _weight(share, value.day, share.part),
            _weight(share, share.after.day, share.whole),
        )
        exact = step("Verbrauch × Anteil", "product", share.exact, heat, weights)
        part = step(
            f"Verbrauch bis {german.day(value.day)}", "round", rounded(share.exact, 0), exact, places=0, unit="kWh"
        )
        label = f"Zählerstand am {german.day(value.day)}, rechnerisch ermittelt"
        total = step(label, "sum", before.value + part.value, before, part, unit="kWh")
        if total.value == value.kwh:
            return total
        return step(label, "min", value.kwh, evolve(total, label="gerundet"), after, unit="kWh")


def _weighting(weights: DayWeights) -> str:
    if weights.weighting == "days":
        return "Tagen"
    table = "Gradtagszahlen" if weights.weighting == "degree_days" else "der Tabelle des Tarifs"
    return f"{table} in Promille" + (f", Grundlast {german.number(weights.base_load)}" if weights.base_load else "")


def _weight(share: Interpolation, through: Date, weight: Fraction) -> Step:
    days = Period.inclusive(day_after(share.before.day), through)
    months = (share.weights.between(day_before(piece.start), piece.last) for piece in days.by_months(1))
    return given(f"{german.days(days.start, days.last)}: {' + '.join(map(german.figure, months))}", weight)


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
    rule, tier = worked.price.rule, worked.price.tier
    if rule.tier_by is None:
        return []
    name, unit = _SIZES[rule.tier_by]
    limit = f" (bis {german.number(tier.up_to)} {unit})" if tier.up_to else ""
    return [
        given(f"Stufe {tier.number}{limit} nach {name}", getattr(worked.terms, rule.tier_by), worked.terms, unit=unit)
    ]


def _vat_rule(worked: WorkedLine) -> Step:
    change = worked.vat
    later = change.valid_from > worked.line.period.start
    rule = "Satz am Ende des Zeitraums (Stichtagsmodell)" if later else "Satz an diesen Tagen"
    return given(
        f"Umsatzsteuer: {rule}, gültig ab {german.day(change.valid_from)}",
        change.rate,
        unit="%",
        source=str(change.source),
    )
