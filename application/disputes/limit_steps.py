"""The steps behind a minimum take and behind the limit of an average price."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from waermekonto.application.disputes.amount_steps import amount_given
from waermekonto.application.results import Step
from waermekonto.application.tariffs.price_steps import price_step
from waermekonto.application.tariffs.steps import given, step
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros, product
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.settlement.metering import Span
from waermekonto.domain.settlement.worked_lines import AverageLine, LimitedHeat, ShortfallLine


def shortfall_step(worked: ShortfallLine) -> Step:
    """Return how much heat is missing from the minimum."""
    parts = [
        step(
            _days(each.days),
            "product",
            product(each.kwh, each.years),
            given("Mindestabnahme im Jahr", each.kwh, worked.pricing.price.clause, unit="kWh"),
            given("Anteil am Jahr nach Tagesgewichten", each.years),
        )
        for each in worked.minima
    ]
    exact = step("anteilig", "sum", sum((product(m.kwh, m.years) for m in worked.minima), Fraction()), *parts)
    required = step("Mindestabnahme", "round", worked.required, exact, places=0, unit="kWh")
    taken = (given(f"berechnet für {_days(e.line.period)}", e.line.quantity, unit="kWh") for e in worked.taken)
    return step("Mindermenge", "difference", worked.line.quantity, required, *taken, unit="kWh")


def average_factors(worked: AverageLine, used: Callable[[Sequence[Span]], Step]) -> list[Step]:
    """Return the factors of what one VAT rate bears of the difference to the limit."""
    parts = [_at_limit(heat, used(heat.spans)) for heat in worked.heat]
    exact = step("Summe", "sum", sum((heat.amount for heat in worked.heat), Fraction()), *parts)
    limit = step("Betrag zum Grenzpreis", "round", worked.limit, exact, places=2, unit="€")
    lines = [entry.line for entry in worked.limited]
    billed = step("berechnet", "sum", euros(line.amount for line in lines), *map(amount_given, lines), unit="€")
    difference = step("Unterschied", "difference", worked.limit - billed.value, limit, billed, unit="€")
    if worked.share is not None:
        return [difference, given("Anteil dieses Steuersatzes an den Positionen", worked.share)]
    if not worked.others:
        return [difference]
    others = given("bei anderen Steuersätzen", worked.others, unit="€")
    return [step("Rest", "difference", worked.exact, difference, others, unit="€")]


def _at_limit(heat: LimitedHeat, used: Step) -> Step:
    limit = price_step(heat.term) if heat.term else given("Grenzpreis", heat.limit, heat.clause, unit=heat.unit)
    in_euros = given("Umrechnung in Euro", UNITS[heat.unit].euros)
    return step(f"Verbrauch × Grenzpreis, {_days(heat.days)}", "product", heat.amount, used, limit, in_euros)


def _days(period: Period) -> str:
    return german.days(period.start, period.last)
