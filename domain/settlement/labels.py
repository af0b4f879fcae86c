"""The labels of lines. They are wording: no comparison looks at them, and an issued bill keeps its own."""

from collections.abc import Sequence
from decimal import Decimal
from typing import assert_never

from attrs import evolve

from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.worked_lines import DiscountLine, FlatLine, OneOffLine, TimeLine, UseLine, WorkedLine

DISCOUNT = "Nachlass {percent} % auf {label}"


def discount_label(percent: Decimal, full: Line) -> str:
    """Return the label of a discount on a line."""
    return DISCOUNT.format(percent=f"{percent:f}".replace(".", ","), label=full.name)


def relabelled(worked: Sequence[WorkedLine], stored: Sequence[Line]) -> tuple[WorkedLine, ...]:
    """Return recomputed lines with the labels of the stored lines that they equal, one by one."""
    stored_for = {id(entry.line): line for entry, line in zip(worked, stored, strict=True)}

    def with_label(entry: WorkedLine) -> WorkedLine:
        line = stored_for[id(entry.line)]
        match entry:
            case TimeLine() | UseLine() | OneOffLine() | FlatLine():
                return evolve(entry, line=line)
            case DiscountLine():
                return evolve(entry, line=line, full=stored_for[id(entry.full)])
            case _:
                assert_never(entry)

    return tuple(map(with_label, worked))
