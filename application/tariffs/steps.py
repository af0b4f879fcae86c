"""Building the steps of an explanation. Every value is handed in from the calculation; none is worked out here."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from waermekonto.application.results import Step
from waermekonto.application.results.prices import Operation
from waermekonto.domain.kernel.amounts import rounded, trimmed
from waermekonto.domain.kernel.facts import Fact

_SHOWN_PLACES = 20


def step(label: str, operation: Operation, value: Fraction | Decimal | int, *operands: Step, **details: Any) -> Step:
    """Return the step in which an operation gives a value. A fraction that no decimal holds is kept as `exact`."""
    exact = None
    if isinstance(value, Fraction):
        written = trimmed(rounded(value, _SHOWN_PLACES))
        if written != value:
            exact = str(value)
        value = written
    return Step(label=label, operation=operation, value=Decimal(value), exact=exact, operands=operands, **details)


def given(label: str, value: Fraction | Decimal | int, fact: Fact | None = None, **details: Any) -> Step:
    """Return the step for a value that is not computed, with the source of its fact if it has one."""
    origin = {"source": str(fact.source), "known_on": fact.known_on} if fact else {}
    return step(label, "given", value, **origin, **details)
