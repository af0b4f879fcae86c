"""Exact numbers, and the only ways in which they lose digits."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

ZERO_EUROS = Decimal("0.00")
EXACT = Context(prec=200, rounding=ROUND_HALF_UP)
"""A decimal context with so many digits that no sum or product of amounts is rounded."""


def rounded(value: Fraction, places: int) -> Decimal:
    """Round half away from zero (kaufmännisch)."""
    numerator, denominator = value.as_integer_ratio()
    units = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return Decimal(f"{-units if numerator < 0 else units}E-{places}")


def product(*factors: Decimal | Fraction | int) -> Fraction:
    """Multiply exactly. Reducing once is several times faster than at each step."""
    numerator = denominator = 1
    for factor in factors:
        above, below = factor.as_integer_ratio()
        numerator *= above
        denominator *= below
    return Fraction(numerator, denominator)


def truncated(value: Fraction, places: int) -> Decimal:
    """Drop the digits after `places`."""
    return Decimal(f"{int(value * 10**places)}E-{places}")


def cents(value: Fraction) -> Decimal:
    """Round an amount of euros to whole cents."""
    return rounded(value, 2)


def euros(amounts: Iterable[Decimal]) -> Decimal:
    """Add up amounts of money."""
    return sum(amounts, ZERO_EUROS)


def trimmed(value: Decimal) -> Decimal:
    """Return the same number without zeros at the end of its decimals."""
    text = f"{value:f}"
    return Decimal(text.rstrip("0").rstrip(".")) if "." in text else Decimal(text)


def shown(value: Fraction) -> str:
    """Write an exact value for people; an ellipsis marks digits left out."""
    short = truncated(value, 6)
    return f"{trimmed(short):f}" if short == value else f"{short:f}…"
