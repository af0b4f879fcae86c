"""The kinds of line, each with the steps that led to it.

Whoever reads a `WorkedLine` matches on its kind and ends in `assert_never`. So once a new kind is added to the union,
mypy names every reader that has to learn it.
"""

from decimal import Decimal
from fractions import Fraction
from typing import assert_never

from attrs import frozen

from waermekonto.domain.kernel.units import TimeShare
from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.metering import Span
from waermekonto.domain.settlement.tiers import Charged
from waermekonto.domain.supply.terms import Charge, Condition
from waermekonto.domain.tariffs.prices import Price
from waermekonto.domain.vat import VatChange


@frozen
class Pricing:
    """A tariff's price as it applies to one contract."""

    price: Price
    charged: Charged
    condition: Condition | None
    """The contract's own base price or discount."""
    years: Fraction | None
    """For tiers by consumption: what their limits were multiplied by."""


@frozen(kw_only=True)
class _Worked:
    """What every kind of line has."""

    line: Line
    exact: Fraction
    """The amount before it was rounded."""
    vat: VatChange | None
    """None where the line has a rate of its own."""


@frozen(kw_only=True)
class TimeLine(_Worked):
    """A price per year or month: quantity × price × share of that time."""

    pricing: Pricing
    share: TimeShare


@frozen(kw_only=True)
class UseLine(_Worked):
    """A price per kWh or m³: what the meters measured × price × the unit's worth in euros."""

    pricing: Pricing
    spans: tuple[Span, ...]
    euros: Fraction
    """What a price of 1 asks for a quantity of 1: a hundredth for ct/kWh."""
    used_before: Decimal | None
    """For a zone of consumption: the heat of the bill's earlier days."""


@frozen(kw_only=True)
class OneOffLine(_Worked):
    """A charge at one of the tariff's one-off prices."""

    pricing: Pricing
    charge: Charge


@frozen(kw_only=True)
class FlatLine(_Worked):
    """A charge that names its own amount."""

    charge: Charge


@frozen(kw_only=True)
class DiscountLine(_Worked):
    """A percentage off another line."""

    full: Line
    percent: Decimal
    condition: Condition


WorkedLine = TimeLine | UseLine | OneOffLine | FlatLine | DiscountLine


def pricing_of(worked: WorkedLine) -> Pricing | None:
    """Return the tariff's price that a line is billed at, if it has one."""
    match worked:
        case TimeLine() | UseLine() | OneOffLine():
            return worked.pricing
        case FlatLine() | DiscountLine():
            return None
        case _:
            assert_never(worked)


def share_of(worked: WorkedLine) -> TimeShare | None:
    """Return the share of a year or month that a line bears, if it is billed by time."""
    match worked:
        case TimeLine():
            return worked.share
        case UseLine() | OneOffLine() | FlatLine() | DiscountLine():
            return None
        case _:
            assert_never(worked)
