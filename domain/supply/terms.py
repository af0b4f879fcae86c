"""What a contract has agreed: its days, its terms, its own prices and its one-off charges."""

from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any, Literal, TypeVar, get_args

from attrs import evolve, field, fields, frozen
from pendulum import Date

from waermekonto.domain.kernel.days import Period, day_after
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import ALWAYS, EVER, Fact
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import Size

Cycle = Literal["annual", "quarterly"]
Delivery = Literal["post", "email"]
_SIZES: tuple[str, ...] = get_args(Size)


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
        """The days to bill."""
        return Period(self.start, day_after(self.end) if self.end else EVER)

    @property
    def began(self) -> Date:
        """The first day of supply, which another system may have billed."""
        return self.supply_start or self.start

    def nearest_day(self, day: Date) -> Date:
        """Return the contract's day for which something counts: its first or last for what is dated outside it."""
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
        """The values that this change gives, by field."""
        values = ((f.name, getattr(self, f.name)) for f in fields(type(self)) if f.eq and f.name != "valid_from")
        return {name: value for name, value in values if value is not None}


D = TypeVar("D", bound=Dated)


def begun_by(changes: Iterable[D], day: Date) -> list[D]:
    """Return the changes that have begun by a day, earliest first."""
    begun = (change for change in changes if (change.valid_from or day) <= day)
    return sorted(begun, key=lambda change: change.valid_from or ALWAYS)


def merged(changes: Sequence[D]) -> D:
    """Return the last of some ordered changes, completed with what the earlier ones said."""
    if len(changes) == 1:
        return changes[0]
    said: dict[str, Any] = {}
    for change in changes:
        for name, value in change.said.items():
            said[name] = said.get(name, {}) | value if isinstance(value, dict) else value
    return evolve(changes[-1], **said)


@frozen(kw_only=True)
class Terms(Dated):
    """The tariff, sizes and billing cycle of a contract."""

    tariff: str | None = None
    capacity_kw: Decimal | None = None
    flow_m3h: Decimal | None = None
    """The meter's size."""
    flow_lh: Decimal | None = None
    """The contracted flow of heating water."""
    area_m2: Decimal | None = None
    cycle: Cycle | None = None
    """None is annual."""
    sizes: dict[str, Decimal] | None = None
    """The sizes that tariffs declare, by name."""
    billing_year: str | None = None
    """The month and day on which the billing year begins, such as 07-01. None is the calendar year."""
    read_window: int | None = None
    """A reading that is at most so many days from the end of the billing year ends the year's bill."""

    @property
    def all_sizes(self) -> dict[str, Decimal]:
        """The built-in and the declared sizes that these terms give, by name."""
        built_in = {name: size for name in _SIZES if (size := getattr(self, name)) is not None}
        return built_in | self.sizes if self.sizes else built_in

    @property
    def tariff_id(self) -> str:
        """The tariff of the terms in force."""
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
        """Return the own base price, if any. It ends with the tariff that it was agreed for; a discount goes on."""
        if self.base is None or tariff != self.tariff:
            return None
        if unit != self.unit:
            raise RefusedError(Message("contracts.base-in-other-unit", price=self.price, agreed=self.unit, unit=unit))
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
    own_invoice: bool = False
    """Whether it is invoiced at once, with the other such charges of its day, and stays off the bill for the heat."""
    quantity_given: bool = field(default=False, eq=False)
    """Whether `quantity` was stated. Then it stands for the contract's size in a price that counts one."""

    @property
    def key(self) -> Hashable:
        return self.id or (self.day, self.text, self.price, self.occurrence)
