"""The steps that lines of several kinds share: rounding an amount, and taking the VAT out of it."""

from fractions import Fraction

from waermekonto.application.results import Step
from waermekonto.application.tariffs.steps import given, step
from waermekonto.domain.kernel.amounts import cents
from waermekonto.domain.settlement.bill import Line


def net_step(label: str, line: Line, exact: Step, notes: tuple[Step, ...]) -> Step:
    """Return the steps from a line's exact amount to its net one."""
    if line.gross is None:
        return step(label, "round", line.net, exact, places=2, unit="€", notes=notes)
    gross = step("Betrag brutto", "round", line.gross, exact, places=2, unit="€")
    share = Fraction(line.vat_rate) / (100 + Fraction(line.vat_rate))
    held = Fraction(line.gross) * share
    factors = (given("Betrag brutto", line.gross, unit="€"), given("Satz / (100 + Satz)", share))
    worked = step("Brutto × Steueranteil", "product", held, *factors)
    taken_out = [step("enthaltene Umsatzsteuer", "round", cents(held), worked, places=2, unit="€")]
    if missed := line.gross - cents(held) - line.net:
        taken_out.append(given("Rundungsausgleich zur Steuer aus der Summe aller Positionen", missed, unit="€"))
    return step(label, "difference", line.net, gross, *taken_out, unit="€", notes=notes)


def amount_given(line: Line) -> Step:
    """Return a line's amount as a value that another step uses."""
    return given(line.name, line.amount, unit="€")
