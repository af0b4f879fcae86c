"""The kinds of line, each with the steps that led to it.

Whoever reads a `WorkedLine` matches on its kind and ends in `assert_never`. So once a new kind is added to the union,
mypy names every reader that has to learn it.
"""

from decimal import Decimal
from fractions import Fraction
from typing import assert_never

from attrs import frozen

from waermekonto.domain.kernel.amounts import product
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.units import UNITS, TimeShare
from waermekonto.domain.settlement.bill import Line
from waermekonto.domain.settlement.metering import Span, used_in
from waermekonto.domain.supply.terms import Charge, Condition
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import Price
from waermekonto.domain.tariffs.tier_choice import Charged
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


@frozen
class Minimum:
    """The heat that a contract has to take in a year, and the part of a year that some days are."""

    days: Period
    kwh: Decimal
    years: Fraction


@frozen(kw_only=True)
class ShortfallLine(_Worked):
    """The heat by which a price's lines fall short of its minimum, at its last price."""

    pricing: Pricing
    minima: tuple[Minimum, ...]
    required: Decimal
    taken: tuple[UseLine, ...]


@frozen
class LimitedHeat:
    """The heat of some days, with the limit of the average price on them."""

    days: Period
    clause: Clause
    spans: tuple[Span, ...]
    limit: Decimal
    term: Price | None

    @property
    def unit(self) -> str:
        """The limit's unit: its term's if that is a price of heat."""
        return self.term.tier.unit if self.term and self.term.tier.measure.medium == "heat" else "ct/kWh"

    @property
    def amount(self) -> Fraction:
        """What the heat costs at the limit."""
        return product(used_in(self.spans), self.limit, UNITS[self.unit].euros)


@frozen(kw_only=True)
class AverageLine(_Worked):
    """One VAT rate's part of what brings some prices to the limit of their average."""

    heat: tuple[LimitedHeat, ...]
    limit: Decimal
    """What all the heat costs at the limit."""
    limited: tuple["WorkedLine", ...]
    share: Fraction | None
    """None for the last rate, which takes what the others leave."""
    others: Decimal


@frozen(kw_only=True)
class TakenBackLine(_Worked):
    """A line of the billing year's earlier days, taken back because its tier turned out to be another."""

    assumed: "WorkedLine"


WorkedLine = TimeLine | UseLine | OneOffLine | FlatLine | DiscountLine | ShortfallLine | AverageLine | TakenBackLine


def pricing_of(worked: WorkedLine) -> Pricing | None:
    """Return the tariff's price that a line is billed at, if it has one."""
    match worked:
        case TimeLine() | UseLine() | OneOffLine() | ShortfallLine():
            return worked.pricing
        case TakenBackLine():
            return pricing_of(worked.assumed)
        case FlatLine() | DiscountLine() | AverageLine():
            return None
        case _:
            assert_never(worked)


def share_of(worked: WorkedLine) -> TimeShare | None:
    """Return the share of a year or month that a line bears, if it is billed by time."""
    match worked:
        case TimeLine():
            return worked.share
        case TakenBackLine():
            return share_of(worked.assumed)
        case UseLine() | OneOffLine() | FlatLine() | DiscountLine() | ShortfallLine() | AverageLine():
            return None
        case _:
            assert_never(worked)
