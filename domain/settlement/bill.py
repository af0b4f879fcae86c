"""The result of settling a period."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from attrs import evolve, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import cents, euros, product
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.supply.meters import MeterValue

RULES_VERSION = 1
"""Raise it when the same facts would give another bill, and keep the old rules for old bills."""
_PERCENT = Fraction(1, 100)


@frozen(kw_only=True)
class Line:
    price: str
    name: str
    tier: int | None
    period: Period
    quantity: Decimal
    unit: str
    unit_price: Decimal
    vat_rate: Decimal
    net: Decimal

    def reversed(self) -> "Line":
        return evolve(self, quantity=-self.quantity, net=-self.net)


@frozen
class VatTotal:
    rate: Decimal
    net: Decimal
    vat: Decimal


@frozen
class Advance:
    """An advance as a bill deducts it."""

    paid_on: Date
    gross: Decimal
    vat_rate: Decimal
    vat: Decimal


@frozen(order=True)
class Awaited:
    """An index value whose final figure is still to come."""

    series: str
    period: str


@frozen
class Consumption:
    meter: str
    unit: str
    opening: MeterValue
    closing: MeterValue

    @property
    def used(self) -> Decimal:
        return self.closing.total - self.opening.total


@frozen(kw_only=True)
class Bill:
    period: Period
    inputs: dict[str, tuple[int, ...]]
    fixed: tuple[MeterValue, ...] = ()
    """The values of earlier bills that were inputs too."""
    rules: int = RULES_VERSION
    lines: tuple[Line, ...] = ()
    vat: tuple[VatTotal, ...] = ()
    meters: tuple[Consumption, ...] = ()
    """Empty if the contract has no day in the period."""
    advances: tuple[Advance, ...] = ()
    awaited: tuple[Awaited, ...] = ()

    @property
    def provisional(self) -> bool:
        return bool(self.awaited)

    @property
    def net(self) -> Decimal:
        return euros(total.net for total in self.vat)

    @property
    def gross(self) -> Decimal:
        return self.net + euros(total.vat for total in self.vat)

    @property
    def ends(self) -> tuple[MeterValue, ...]:
        return tuple(end for meter in self.meters for end in (meter.opening, meter.closing))

    @property
    def kwh(self) -> Decimal:
        return sum((meter.used for meter in self.meters if meter.unit == "kWh"), Decimal(0))

    @property
    def closes_estimated(self) -> bool:
        return any(meter.closing.origin == "estimated" for meter in self.meters)


def vat_totals(lines: Iterable[Line]) -> tuple[VatTotal, ...]:
    """Compute VAT once per rate, on the sum of that rate's lines."""
    nets: dict[Decimal, list[Decimal]] = {}
    for line in lines:
        nets.setdefault(line.vat_rate, []).append(line.net)
    sums = sorted((rate, euros(amounts)) for rate, amounts in nets.items())
    return tuple(VatTotal(rate, net, cents(product(net, rate, _PERCENT))) for rate, net in sums)
