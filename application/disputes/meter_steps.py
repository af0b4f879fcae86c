"""What a meter measured, down to its readings and day weights."""

from fractions import Fraction

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.application.results import Step
from waermekonto.application.tariffs.steps import given, step
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import rounded
from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.settlement.curve import Interpolation, Metered
from waermekonto.domain.settlement.estimates import Estimate
from waermekonto.domain.settlement.metering import Span
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter, MeterValue


@frozen
class MeterSteps:
    """Explains the values of one meter."""

    contract: Contract
    facts: ContractFacts
    meter: Meter

    def used(self, span: Span) -> Step:
        """Return the steps from the meter's readings to what it measured on some days."""
        ends = map(self._metered, (span.closing, span.opening))
        return step(f"Verbrauch, Zähler {self.meter.number}", "difference", span.used, *ends, unit=self.meter.billed_in)

    def _label(self, value: MeterValue) -> str:
        return f"Zählerstand am {german.day(value.day)}, {german.ORIGINS[value.origin]}"

    def _metered(self, metered: Metered) -> Step:
        match metered.source:
            case Interpolation():
                return self._interpolated(metered.value, metered.source)
            case Estimate():
                return self._estimated(metered.value, metered.source)
        return self._known(metered.value)

    def _known(self, value: MeterValue) -> Step:
        unit = self.meter.billed_in
        if not value.is_derived:
            reading = next(r for r in self.facts.readings_of(self.meter) if r.day == value.day)
            as_read = reading.unit or self.meter.unit
            shown = f" ({german.number(reading.value)} {as_read})" if as_read in ("MWh", "GJ") else ""
            register = given(self._label(value) + shown, value.amount, reading, unit=unit)
        else:
            fixers = (invoice.number for invoice in self.contract.invoices.values() if value in invoice.bill.ends)
            basis = tuple(given(self._label(end), end.amount, unit=unit) for end in value.basis)
            label = f"{self._label(value)} und festgelegt mit {next(fixers, 'einer Abrechnung')}"
            register = given(label, value.amount, unit=unit, notes=basis)
        if not value.overflow:
            return register
        return step("mit Zählerüberlauf", "sum", value.total, register, given("Überlauf", value.overflow), unit=unit)

    def _interpolated(self, value: MeterValue, share: Interpolation) -> Step:
        unit = self.meter.billed_in
        before = self._known(share.before)
        after = self._known(share.after)
        used = step("Verbrauch dazwischen", "difference", after.value - before.value, after, before, unit=unit)
        part = _weight(share.weights, share.before.day, value.day, share.part)
        whole = _weight(share.weights, share.before.day, share.after.day, share.whole)
        total = self._carried(
            value, before, used, _ratio(share.weights, share.part / share.whole, part, whole), share.exact, share.places
        )
        if total.value == value.total:
            return total
        return step(total.label, "min", value.total, evolve(total, label="gerundet"), after, unit=unit)

    def _estimated(self, value: MeterValue, guess: Estimate) -> Step:
        days = german.days(day_after(guess.history_after), guess.history_through)
        readings = tuple(given(f"abgelesen am {german.day(r.day)}", r.value, r) for r in dict.fromkeys(guess.readings))
        earlier = tuple(
            given(f"früherer Verbrauch {german.days(use.first_day, use.last_day)}", use.kwh, use)
            for use in guess.earlier_use
        )
        used = given(f"Verbrauch {days}", guess.history_used, unit=self.meter.billed_in, notes=earlier + readings)
        part = _weight(guess.weights, guess.start.day, value.day, guess.weight)
        whole = _weight(guess.weights, guess.history_after, guess.history_through, guess.history_weight)
        start = self._known(evolve(guess.start, overflow=value.total - guess.used - guess.start.amount))
        ratio = _ratio(guess.weights, guess.weight / guess.history_weight, part, whole)
        return self._carried(value, start, used, ratio, guess.exact, guess.places)

    def _carried(self, value: MeterValue, start: Step, used: Step, ratio: Step, exact: Fraction, places: int) -> Step:
        unit = self.meter.billed_in
        product = step("Verbrauch × Anteil", "product", exact, used, ratio)
        part = step(
            f"Verbrauch bis {german.day(value.day)}", "round", rounded(exact, places), product, places=places, unit=unit
        )
        return step(self._label(value), "sum", start.value + part.value, start, part, unit=unit)


def _ratio(weights: DayWeights, value: Fraction, part: Step, whole: Step) -> Step:
    table = "Gradtagszahlen" if weights.weighting == "degree_days" else "der Tabelle des Tarifs"
    base_load = f", Grundlast {german.number(weights.base_load)}" if weights.base_load else ""
    by = "Tagen" if weights.weighting == "days" else f"{table} in Promille{base_load}"
    return step(f"Anteil nach {by}", "quotient", value, part, whole)


def _weight(weights: DayWeights, after: Date, through: Date, weight: Fraction) -> Step:
    days = Period.inclusive(day_after(after), through)
    months = " + ".join(german.figure(weights.of(month)) for month in days.by_months(1))
    return given(f"{german.days(days.start, days.last)}: {months}", weight)
