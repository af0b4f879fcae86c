"""The facts of one contract."""

from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.domain.amounts import rounded, trimmed
from waermekonto.domain.days import Period, day_after, day_before
from waermekonto.domain.facts import EVER, Fact

MeterUnit = Literal["kWh", "MWh", "GJ"]
Cycle = Literal["annual", "quarterly"]
SUPPLY_LOG, TERMS_LOG, READINGS_LOG, PAYMENTS_LOG = "supply", "terms", "readings", "payments"


@frozen(kw_only=True)
class Reading(Fact):
    """The meter at the end of a day."""

    day: Date
    value: Decimal
    unit: MeterUnit | None = None
    """None for the meter's own unit, so that the reading follows if that unit is put right."""

    @property
    def key(self) -> Date:
        return self.day

    def kwh(self, meter_unit: MeterUnit) -> Decimal:
        match self.unit or meter_unit:
            case "kWh":
                return self.value
            case "MWh":
                return trimmed(self.value * 1000)
            case "GJ":
                # A GJ is 277.7… kWh. Rounding the reading, not the difference, keeps bills adding up.
                return trimmed(rounded(Fraction(self.value) * Fraction(2500, 9), 3))


@frozen(kw_only=True)
class Supply(Fact):
    """What holds for a contract's whole life."""

    start: Date
    """The first day to bill."""
    meter: str
    start_reading: Decimal
    meter_unit: MeterUnit = "kWh"
    end: Date | None = None
    supply_start: Date | None = None

    @property
    def key(self) -> None:
        return None

    @property
    def period(self) -> Period:
        return Period(self.start, day_after(self.end) if self.end else EVER)

    @property
    def began(self) -> Date:
        return self.supply_start or self.start

    @property
    def first_reading(self) -> Reading:
        return Reading(day=day_before(self.start), value=self.start_reading, known_on=self.known_on, source=self.source)


@frozen(kw_only=True)
class Terms(Fact):
    """What may change during a contract's life."""

    valid_from: Date | None
    """None for the terms that the contract starts with."""
    tariff: str
    capacity_kw: Decimal | None = None
    flow_m3h: Decimal | None = None
    cycle: Cycle = "annual"

    @property
    def key(self) -> Date | None:
        return self.valid_from


@frozen(kw_only=True)
class Payment(Fact):
    day: Date
    amount: Decimal
    """Gross; negative for money that went back."""
    for_date: Date
    kind: Literal["advance", "bill"] = "advance"
    vat_rate: Decimal | None = None
    id: str | None = None
    occurrence: int = 1
    """Tells equal payments without an id apart: the second in a file is another payment."""

    @property
    def key(self) -> Hashable:
        return self.id or (self.day, self.amount, self.kind, self.for_date, self.occurrence)


@frozen
class MeterValue:
    """The meter in kWh at the end of a day."""

    day: Date
    kwh: Decimal
    between: tuple["MeterValue", ...] = ()
    """The two readings around it, if it was not read but interpolated."""


@frozen(kw_only=True)
class ContractFacts:
    """A contract as known at some time."""

    supply: Supply
    terms: Sequence[Terms]
    readings: Sequence[Reading]
    advances: Sequence[Payment] = ()
    """Those that no bill has deducted."""
    fixed: Sequence[MeterValue] = ()
    """Interpolated values at which issued bills open or close."""

    def __iter__(self) -> Iterator[Fact]:
        return iter([self.supply, *self.terms, *self.readings, *self.advances])

    def terms_on(self, day: Date) -> Terms:
        begun = (terms for terms in self.terms if terms.valid_from is None or terms.valid_from <= day)
        return max(begun, key=lambda terms: terms.valid_from or Date.min)

    def terms_over(self, period: Period) -> list[tuple[Period, Terms]]:
        pieces = period.split(terms.valid_from for terms in self.terms if terms.valid_from)
        return [(piece, self.terms_on(piece.start)) for piece in pieces]
