"""The facts of one contract."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, Literal, TypeVar

from attrs import evolve, field, fields, frozen
from pendulum import Date

from waermekonto.domain.contracts.meters import Meter, MeterValue, Reading
from waermekonto.domain.days import Period, day_after
from waermekonto.domain.errors import RefusedError
from waermekonto.domain.facts import ALWAYS, EVER, Fact

Cycle = Literal["annual", "quarterly"]
Size = Literal["capacity_kw", "flow_m3h", "flow_lh", "area_m2"]
SUPPLY_LOG, TERMS_LOG, METERS_LOG, READINGS_LOG = "supply", "terms", "meters", "readings"
CONDITIONS_LOG, CHARGES_LOG, PAYMENTS_LOG, PLANS_LOG = "conditions", "charges", "payments", "plans"


@frozen(kw_only=True)
class Supply(Fact):
    """What holds for a contract's whole life."""

    start: Date
    """The first day to bill."""
    end: Date | None = None
    supply_start: Date | None = None
    follows: str | None = None
    """The contract whose meters this one took over."""

    @property
    def key(self) -> None:
        return None

    @property
    def period(self) -> Period:
        return Period(self.start, day_after(self.end) if self.end else EVER)

    @property
    def began(self) -> Date:
        return self.supply_start or self.start

    def nearest_day(self, day: Date) -> Date:
        """What is dated before the contract's first day or after its last counts for that day."""
        return max(min(day, self.end or day), self.start)


@frozen(kw_only=True)
class Dated(Fact):
    """A fact that holds only what changes on its day, so that an earlier change can be recorded later."""

    valid_from: Date | None
    """None for what the contract starts with."""

    @property
    def key(self) -> Date | None:
        return self.valid_from

    @property
    def said(self) -> dict[str, Any]:
        values = ((f.name, getattr(self, f.name)) for f in fields(type(self)) if f.eq and f.name != "valid_from")
        return {name: value for name, value in values if value is not None}


D = TypeVar("D", bound=Dated)


def begun_by(changes: Iterable[D], day: Date) -> list[D]:
    return sorted((c for c in changes if (c.valid_from or day) <= day), key=lambda c: c.valid_from or ALWAYS)


def merged(changes: Sequence[D]) -> D:
    """Return the last of some ordered changes, completed with what the earlier ones said."""
    if len(changes) == 1:
        return changes[0]
    return evolve(changes[-1], **{name: value for change in changes for name, value in change.said.items()})


@frozen(kw_only=True)
class Terms(Dated):
    tariff: str | None = None
    capacity_kw: Decimal | None = None
    flow_m3h: Decimal | None = None
    """The meter's size."""
    flow_lh: Decimal | None = None
    """The contracted flow of heating water."""
    area_m2: Decimal | None = None
    cycle: Cycle | None = None
    """None is annual."""

    @property
    def tariff_id(self) -> str:
        assert self.tariff is not None, "the terms in force always name a tariff"
        return self.tariff


@frozen(kw_only=True)
class Condition(Fact):
    """A contract's own base price or discount. One with neither goes back to the tariff."""

    price: str
    tier: int | None = None
    valid_from: Date | None = None
    base: Decimal | None = None
    discount: Decimal | None = None
    """In percent."""
    tariff: str | None = field(default=None, eq=False)
    unit: str | None = field(default=None, eq=False)

    @property
    def key(self) -> Hashable:
        return self.price, self.tier, self.valid_from

    def base_for(self, tariff: str, unit: str) -> Decimal | None:
        """A base price ends with the tariff that it was agreed for; a discount goes on."""
        if self.base is None or tariff != self.tariff:
            return None
        if unit != self.unit:
            raise RefusedError(
                f"The contract's own base price for {self.price} is in {self.unit}, and the tariff now has "
                f"{unit}. Record a new condition."
            )
        return self.base


@frozen(kw_only=True)
class Charge(Fact):
    """A one-off amount, or a quantity of one of the tariff's one-off prices."""

    day: Date
    text: str | None = None
    amount: Decimal | None = None
    """Net, for each of `quantity`; negative for a credit."""
    price: str | None = None
    quantity: Decimal = Decimal(1)
    vat_rate: Decimal | None = None
    """None for the price's own rate, or else that of heat on its day."""
    id: str | None = None
    occurrence: int = 1

    @property
    def key(self) -> Hashable:
        return self.id or (self.day, self.text, self.price, self.occurrence)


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
    origin: Literal["paid", "returned", "offset"] = "paid"

    @property
    def key(self) -> Hashable:
        return self.id or (self.day, self.amount, self.kind, self.for_date, self.occurrence)


@frozen(kw_only=True)
class AdvancePlan(Fact):
    """Monthly advances. A plan with a later first day takes over from there."""

    first_due: Date
    instalments: int
    amount: Decimal
    expected_kwh: Decimal | None = None
    expected_gross: Decimal | None = None
    after_bill: str | None = None

    @property
    def key(self) -> Date:
        return self.first_due


@frozen(kw_only=True)
class Debit(Fact):
    """An amount that was handed to the bank for collection. Its source is the file that it went in."""

    due_on: Date
    amount: Decimal
    number: str | None = None
    """The invoice; None for the advance of that day."""

    @property
    def key(self) -> Hashable:
        return self.number or self.due_on


@frozen(kw_only=True)
class ContractFacts:
    """A contract as known at some time."""

    supply: Supply
    terms: Sequence[Terms]
    meters: Sequence[Meter]
    readings: Sequence[Reading]
    conditions: Sequence[Condition] = ()
    charges: Sequence[Charge] = ()
    advances: Sequence[Payment] = ()
    """Those that no bill has deducted."""
    fixed: Sequence[MeterValue] = ()
    """Interpolated and estimated values at which issued bills open or close."""
    estimate: bool = False
    """Whether a missing reading may be estimated."""

    def __iter__(self) -> Iterator[Fact]:
        own = (self.terms, self.meters, self.readings, self.conditions, self.charges, self.advances)
        return iter([self.supply, *(fact for facts in own for fact in facts)])

    def terms_on(self, day: Date) -> Terms:
        return self.terms[0] if len(self.terms) == 1 else merged(begun_by(self.terms, day))

    def terms_over(self, period: Period) -> list[tuple[Period, Terms]]:
        pieces = period.split(terms.valid_from for terms in self.terms if terms.valid_from)
        return [(piece, self.terms_on(piece.start)) for piece in pieces]

    def condition_on(self, day: Date, price: str, tier: int | None) -> Condition | None:
        """Return the latest condition for a tier, or for its whole price."""
        if not self.conditions:
            return None
        begun = (
            c for c in self.conditions if c.price == price and c.tier in (None, tier) and (c.valid_from or day) <= day
        )
        return max(begun, key=lambda c: (c.valid_from or ALWAYS, c.tier or 0), default=None)

    def meter(self, slot: int) -> Meter:
        return next(meter for meter in self.meters if meter.slot == slot)

    def readings_of(self, meter: Meter) -> list[Reading]:
        """Return a meter's readings in order, beginning with its start reading."""
        life = meter.period(self.supply.start)
        own = (reading for reading in self.readings if reading.meter == meter.slot and reading.day in life)
        return [meter.first_reading(self.supply.start), *sorted(own, key=lambda reading: reading.day)]
