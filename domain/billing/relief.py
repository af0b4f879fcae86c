"""The state's price brake of 2023, which rose and fell with the price and is not computed here."""

from pendulum import Date

from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.units import FLAT
from waermekonto.domain.settlement.bill import Bill, Line

BRAKE = Period(Date(2023, 1, 1), Date(2024, 1, 1))
"""The days for which the EWPBG granted relief."""


def changes_a_braked_price(before: Bill, after: Bill) -> bool:
    """Tell whether a price is added, dropped or different on a day of 2023. Other quantities alone are no change."""
    old = _braked_lines(before)
    new = _braked_lines(after)
    if not old or not new:
        return False
    if {line.price for line in old} != {line.price for line in new}:
        return True
    return any(_differs(line, old) for line in new)


def _braked_lines(bill: Bill) -> list[Line]:
    return [line for line in bill.lines if line.unit != FLAT and line.period.overlap(BRAKE)]


def _differs(line: Line, others: list[Line]) -> bool:
    same_days = [other for other in others if other.price == line.price and other.period.overlap(line.period)]
    # Where the tier is new, the days were billed in another one.
    compared = [other for other in same_days if other.tier == line.tier] or same_days
    return any((other.unit, other.unit_price) != (line.unit, line.unit_price) for other in compared)
