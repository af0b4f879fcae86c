"""The result of settling a period."""

from collections.abc import Iterable
from decimal import Decimal

from attrs import evolve, field, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.units import Medium
from waermekonto.domain.settlement.rules import Rules
from waermekonto.domain.supply.meters import MeterValue


@frozen(kw_only=True)
class Line:
    """One position of a bill: a quantity at a price, over some days."""

    price: str
    name: str = field(eq=False)
    """The label. It is wording, so two lines that differ only in it are equal."""
    tier: int | None
    period: Period
    quantity: Decimal
    unit: str
    unit_price: Decimal
    vat_rate: Decimal
    net: Decimal
    gross: Decimal | None = None
    """The amount with VAT, only where `unit_price` holds the VAT too."""
    per: str | None = field(default=None, eq=False)
    """What the quantity counts, where the unit does not say. It is wording, like the label."""

    @property
    def amount(self) -> Decimal:
        """What the quantity at the unit price comes to: the gross amount for a gross price, and else the net one."""
        return self.net if self.gross is None else self.gross

    @property
    def as_charged(self) -> "Line":
        """The line without what other lines can move: the net of a gross price, which may hold a cent of theirs."""
        return self if self.gross is None else evolve(self, net=self.gross)

    def reversed(self) -> "Line":
        """Return the line that takes this one back."""
        return evolve(self, quantity=-self.quantity, net=-self.net, gross=None if self.gross is None else -self.gross)


@frozen
class VatTotal:
    """The net sum of one rate's lines, and the VAT on it."""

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
    """One meter's values at the two ends of a bill."""

    meter: str
    unit: str
    opening: MeterValue
    closing: MeterValue
    cold_water: bool = False

    @property
    def medium(self) -> Medium:
        """What the meter measures."""
        if self.unit == "kWh":
            return "heat"
        return "cold_water" if self.cold_water else "hot_water"

    @property
    def used(self) -> Decimal:
        """What the meter measured, rollovers included."""
        return self.closing.total - self.opening.total


@frozen(kw_only=True)
class Bill:
    """A period as it was settled, with the inputs from which it can be settled again."""

    period: Period
    inputs: dict[str, tuple[int, ...]]
    """The serials of the facts that it rests on, by the name of their log."""
    fixed: tuple[MeterValue, ...] = ()
    """The values of earlier bills that were inputs too."""
    year_began: Date | None = None
    """The first day of the billing year, if tiers go by it and an earlier bill may have set it."""
    one_off: bool = False
    """Whether it holds only the charges of one day that have an invoice of their own. It covers no day of supply."""
    rules: int = Rules.version
    """The version of the rules that made it."""
    lines: tuple[Line, ...] = ()
    vat: tuple[VatTotal, ...] = ()
    meters: tuple[Consumption, ...] = ()
    """Empty if the contract has no day in the period."""
    advances: tuple[Advance, ...] = ()
    awaited: tuple[Awaited, ...] = ()

    @property
    def provisional(self) -> bool:
        """Whether an index value is still to come."""
        return bool(self.awaited)

    @property
    def net(self) -> Decimal:
        """The sum of the lines."""
        return euros(total.net for total in self.vat)

    @property
    def gross(self) -> Decimal:
        """The sum of the lines and their VAT, before advances."""
        return self.net + euros(total.vat for total in self.vat)

    @property
    def ends(self) -> tuple[MeterValue, ...]:
        """Each meter's opening and closing value."""
        return tuple(end for meter in self.meters for end in (meter.opening, meter.closing))

    @property
    def kwh(self) -> Decimal:
        """The heat that all meters measured."""
        return sum((meter.used for meter in self.meters if meter.unit == "kWh"), Decimal(0))

    @property
    def closes_estimated(self) -> bool:
        """Whether a meter's closing value is an estimate."""
        return any(meter.closing.origin == "estimated" for meter in self.meters)


def vat_totals(lines: Iterable[Line], rules: Rules) -> tuple[VatTotal, ...]:
    """Compute VAT once per rate: on the sum of its net lines, and within the sum of its gross ones."""
    by_rate: dict[Decimal, list[Line]] = {}
    for line in lines:
        by_rate.setdefault(line.vat_rate, []).append(line)
    totals = []
    for rate in sorted(by_rate):
        net = euros(line.net for line in by_rate[rate] if line.gross is None)
        vat = rules.vat_on(net, rate)
        for line in by_rate[rate]:
            if line.gross is not None:
                net += line.net
                vat += line.gross - line.net
        totals.append(VatTotal(rate, net, vat))
    return tuple(totals)
