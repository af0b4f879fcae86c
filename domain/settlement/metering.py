"""What all of a contract's meters measured over the days of one bill."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from attrs import frozen

from waermekonto.domain.kernel.days import Period, day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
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
        """What the meter measured on those days."""
        return self.closing.value.total - self.opening.value.total


def used_in(spans: Iterable[Span]) -> Decimal:
    """Return what several meters measured together."""
    return sum((span.used for span in spans), Decimal(0))


class Metering:
    """A contract's meters over one bill. Heat is always measured; water only if a price asks for it."""

    def __init__(self, facts: ContractFacts, period: Period, weights: DayWeights) -> None:
        self.period = period
        self.weights = weights
        self._facts = facts
        self._curves: dict[Medium, list[MeterCurve]] = {}
        self.spans("heat", period)

    @property
    def curves(self) -> list[MeterCurve]:
        """The curves of all meters that have been asked so far."""
        return [curve for curves in self._curves.values() for curve in curves]

    def spans(self, medium: Medium, days: Period) -> tuple[Span, ...]:
        """Return what each meter of a medium showed around some days. Raises RefusedError if a day has no meter."""
        return self.spans_of((medium,), days)

    def spans_of(self, media: Sequence[Medium], days: Period) -> tuple[Span, ...]:
        """Return the spans of the meters of several media. Raises RefusedError if a day has a meter of none."""
        curves: list[MeterCurve] = []
        for medium in media:
            if medium not in self._curves:
                self._curves[medium] = self._curves_of(medium)
            curves += self._curves[medium]
        if len(curves) == 1 and curves[0].period.start <= days.start < days.stop <= curves[0].period.stop:
            return (span_of(curves[0], days),)
        gaps = days.without(curve.period for curve in curves)
        if gaps:
            raise RefusedError(_no_meter(media[0], gaps[0]))
        served = ((curve, curve.period.overlap(days)) for curve in curves)
        return tuple(span_of(curve, part) for curve, part in served if part)

    def _curves_of(self, medium: Medium) -> list[MeterCurve]:
        facts = self._facts
        weights = self.weights if medium == "heat" else DayWeights()
        meters = sorted((meter for meter in facts.meters if meter.medium == medium), key=lambda meter: meter.slot)
        serving = ((meter, meter.period(facts.supply.start).overlap(self.period)) for meter in meters)
        return [MeterCurve(facts, meter, days, weights) for meter, days in serving if days]


def span_of(curve: MeterCurve, days: Period) -> Span:
    """Return a meter's values around some days."""
    return Span(curve.meter, curve.at(day_before(days.start)), curve.at(days.last))


def _no_meter(medium: Medium, days: Period) -> Message:
    if medium == "cold_water":
        return Message("shapes.no-cold-water-meter", period=days)
    return Message("metering.no-heat-meter" if medium == "heat" else "metering.no-water-meter", period=days)
