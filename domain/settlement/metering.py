"""What all of a contract's meters measured over the days of one bill."""

from collections.abc import Iterable
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.units import Medium
from waermekonto.domain.settlement.curve import MeterCurve, Metered
from waermekonto.domain.settlement.weights import DayWeights
from waermekonto.domain.supply.facts import ContractFacts
from waermekonto.domain.supply.meters import Meter


@frozen
class Span:
    """One meter before the first of some days and after the last."""

    meter: Meter
    opening: Metered
    closing: Metered

    @property
    def used(self) -> Decimal:
        return self.closing.value.total - self.opening.value.total


def used_in(spans: Iterable[Span]) -> Decimal:
    return sum((span.used for span in spans), Decimal(0))


class Metering:
    """Heat is always measured; hot water only if a price asks for it."""

    def __init__(self, facts: ContractFacts, period: Period, weights: DayWeights) -> None:
        self.period, self.weights, self._facts = period, weights, facts
        self._curves: dict[Medium, list[MeterCurve]] = {}
        self.spans("heat", period)

    @property
    def curves(self) -> list[MeterCurve]:
        return [curve for curves in self._curves.values() for curve in curves]

    def spans(self, medium: Medium, days: Period) -> tuple[Span, ...]:
        if medium not in self._curves:
            self._curves[medium] = self._curves_of(medium)
        curves = self._curves[medium]
        if len(curves) == 1 and curves[0].period.start <= days.start < days.stop <= curves[0].period.stop:
            return (span_of(curves[0], days),)
        for gap in days.without(curve.period for curve in curves):
            kind = "heat" if medium == "heat" else "hot water"
            raise RefusedError(f"The contract has no {kind} meter from {gap}. Record one with `import meters`.")
        return tuple(span_of(curve, part) for curve in curves if (part := curve.period.overlap(days)))

    def _curves_of(self, medium: Medium) -> list[MeterCurve]:
        facts = self._facts
        weights = self.weights if medium == "heat" else DayWeights()
        meters = sorted((meter for meter in facts.meters if meter.medium == medium), key=lambda meter: meter.slot)
        serving = ((meter, meter.period(facts.supply.start).overlap(self.period)) for meter in meters)
        return [MeterCurve(facts, meter, days, weights) for meter, days in serving if days]


def span_of(curve: MeterCurve, days: Period) -> Span:
    return Span(curve.meter, curve.at(day_before(days.start)), curve.at(days.last))
