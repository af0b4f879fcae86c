"""The labels of lines. They are wording: no comparison looks at them, and an issued bill keeps its own."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.worked_lines import DiscountLine, WorkedLine

DISCOUNT = "Nachlass {percent} % auf {label}"
SHORTFALL = "{label}, Mindermenge zur Mindestabnahme"
MADE_GOOD = "{label}, Jahresausgleich"
AVERAGE_PRICE_LABELS = {"at_least": "Ausgleich zum Mindestpreis", "at_most": "Begrenzung auf den Höchstpreis"}


def discount_label(percent: Decimal, full: Line) -> str:
    """Return the label of a discount on a line."""
    return DISCOUNT.format(percent=f"{percent:f}".replace(".", ","), label=full.name)


def relabelled(worked: Sequence[WorkedLine], stored: Sequence[Line]) -> tuple[WorkedLine, ...]:
    """Return recomputed lines with the labels of the stored lines that they equal, one by one."""
    result: list[WorkedLine] = []
    for entry, line in zip(worked, stored, strict=True):
        if isinstance(entry, DiscountLine):
            # A discount follows its line.
            entry = evolve(entry, full=result[-1].line)
        result.append(evolve(entry, line=line))
    return tuple(result)
