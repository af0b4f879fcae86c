"""Meters, their readings, and their values on days without one."""

from datetime import time
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from attrs import field, frozen
from pendulum import Date

from waermekonto.domain.kernel.amounts import rounded, trimmed
from waermekonto.domain.kernel.days import Period, day_after, day_before
from waermekonto.domain.kernel.facts import EVER, Fact
from waermekonto.domain.kernel.units import Medium, Water

MeterUnit = Literal["kWh", "MWh", "GJ", "m3"]
FIRST_SLOT = 1


@frozen(kw_only=True)
class Reading(Fact):
    """A meter at the end of a day."""

    day: Date
    value: Decimal
    meter: int = FIRST_SLOT
    """The meter's slot, so that the reading follows if the meter's number is put right."""
    unit: MeterUnit | None = None
    """None for the meter's own unit, for the same reason."""
    at: time | None = field(default=None, eq=False)
    """The time in Berlin, if it was taken before the day was over."""
    agreed: bool = False
    """Not read: the final bill's own value, at which the next customer started."""

    @property
    def key(self) -> tuple[int, Date]:
        return self.meter, self.day


@frozen
class MeterValue:
    """What a meter's register shows at the end of a day, in kWh or, for water, in m³."""

    meter: int
    day: Date
    amount: Decimal
    origin: Literal["read", "agreed", "interpolated", "estimated"] = "read"
    basis: tuple["MeterValue", ...] = ()
    """The values that it was interpolated between, or the reading that it was estimated from."""
    overflow: Decimal = field(default=Decimal(0), eq=False)
    """What the register has lost by rolling over since the first reading of one bill."""

    @property
    def key(self) -> tuple[int, Date]:
        return self.meter, self.day

    @property
    def is_derived(self) -> bool:
        """Whether it has to be fixed for the next bill, because no recorded reading holds it."""
        return self.origin in ("interpolated", "estimated")

    @property
    def total(self) -> Decimal:
        """The amount as it would be, had the register not rolled over."""
        return self.amount + self.overflow


@frozen(kw_only=True)
class Meter(Fact):
    """A heat or water meter, for as long as it serves one contract."""

    slot: int
    """Counts a contract's meters from 1."""
    number: str
    start_reading: Decimal
    unit: MeterUnit = "kWh"
    digits: int | None = None
    """Before the decimal mark. Only a meter whose digits are known can roll over."""
    first_day: Date | None = None
    """None for one that is there from the contract's start."""
    last_day: Date | None = None
    follows: int | None = None
    """The slot of the meter that it was exchanged for."""
    water: Water | None = None
    """What a meter in m³ measures. If that is not stated, it is hot water."""

    @property
    def key(self) -> int:
        return self.slot

    @property
    def medium(self) -> Medium:
        """What the meter measures."""
        return (self.water or "hot_water") if self.unit == "m3" else "heat"

    @property
    def billed_in(self) -> str:
        """The unit of its amounts on a bill."""
        return "m³" if self.unit == "m3" else "kWh"

    @property
    def capacity(self) -> Decimal | None:
        """The amount at which the register starts again from 0."""
        return None if self.digits is None else self.amount(Decimal(10**self.digits))

    def period(self, contract_start: Date) -> Period:
        """Return the days on which the meter serves."""
        return Period(self.first_day or contract_start, day_after(self.last_day) if self.last_day else EVER)

    def first_reading(self, contract_start: Date) -> Reading:
        """Return the start reading, as a reading at the end of the day before the meter's first."""
        day = day_before(self.first_day or contract_start)
        return Reading(day=day, value=self.start_reading, meter=self.slot, known_on=self.known_on, source=self.source)

    def amount(self, value: Decimal, unit: MeterUnit | None = None) -> Decimal:
        """Convert a value in some unit, by default the meter's own, to kWh or m³."""
        match unit or self.unit:
            case "MWh":
                return trimmed(value * 1000)
            case "GJ":
                # A GJ is 277.7… kWh. Rounding the reading, not the difference, keeps bills adding up.
                return trimmed(rounded(Fraction(value) * Fraction(2500, 9), 3))
        return value

    def value_of(self, reading: Reading) -> MeterValue:
        """Return what the register shows by a reading."""
        return MeterValue(
            self.slot, reading.day, self.amount(reading.value, reading.unit), "agreed" if reading.agreed else "read"
        )

    def overflow(self, earlier: Decimal, later: Decimal) -> Decimal | None:
        """Return what the register lost between two amounts, or None if it fell.

        A fall is a rollover only if that means less than half a turn; a slip in a reading means nearly a whole one.
        """
        if earlier <= later:
            return Decimal(0)
        capacity = self.capacity
        return capacity if capacity and capacity < 2 * (earlier - later) < 2 * capacity else None


def meter_key(number: str) -> str:
    """Return a meter's number without its leading zeros, which spreadsheets drop."""
    return number.lstrip("0") or "0"
