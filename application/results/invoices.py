"""An invoice and its parts, as callers see them."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen

from waermekonto.domain.kernel.units import PriceUnit


@frozen(kw_only=True)
class Line:
    """One position of an invoice: a quantity at a price, over some days."""

    price: str
    name: str
    tier: int | None
    first_day: date
    last_day: date
    quantity: Decimal
    unit: PriceUnit
    unit_price: Decimal
    vat_rate: Decimal
    net: Decimal
    gross: Decimal | None = None
    """Only under a tariff with gross prices. Then `unit_price` holds the VAT too."""
    per: str | None = None
    """What the quantity counts, in German, where the unit does not say."""


@frozen(kw_only=True)
class VatTotal:
    """The net sum of one rate's lines, and the VAT on it."""

    rate: Decimal
    net: Decimal
    vat: Decimal


@frozen(kw_only=True)
class Advance:
    """An advance that an invoice deducts, with the VAT that it contained."""

    paid_on: date
    gross: Decimal
    vat_rate: Decimal
    vat: Decimal


@frozen(kw_only=True)
class MeterValue:
    """What a meter shows at the end of a day."""

    day: date
    value: Decimal
    origin: Literal["read", "agreed", "interpolated", "estimated"]
    """`read`, `interpolated`, `estimated`, or `agreed` at a handover."""


@frozen(kw_only=True)
class Consumption:
    """One meter's values at the two ends of a bill."""

    meter: str
    unit: Literal["kWh", "m³"]
    """`kWh`, or `m³` for water."""
    opening: MeterValue
    closing: MeterValue
    used: Decimal
    medium: Literal["heat", "hot_water", "cold_water"] = "heat"


@frozen(kw_only=True)
class Awaited:
    """An index value whose final figure is still to come."""

    series: str
    period: str


@frozen(kw_only=True)
class Cause:
    """Why a correction was issued."""

    kind: Literal["index", "reading", "clause", "vat", "meter", "charge", "contract", "rules"]
    """`index`, `reading`, `clause`, `vat`, `meter`, `charge`, `contract`, or `rules` for a new version of those."""
    subject: str
    applies_to: str
    value: Decimal | None
    known_on: date
    source: str
    dropped: bool
    prices: tuple[str, ...]


@frozen(kw_only=True)
class Addressee:
    """Who an invoice was sent to."""

    name: str | None
    street: str | None
    postcode: str | None
    city: str | None
    care_of: str | None = None
    country: str | None = None
    """As in ISO 3166. An address without one is in Germany."""


@frozen(kw_only=True)
class Invoice:
    """A bill, a correction or a cancellation. A draft has no number."""

    number: str | None
    kind: Literal["bill", "correction", "cancellation"]
    corrects: str | None
    contract: str
    first_day: date
    last_day: date
    issued_on: date
    provisional: bool
    lines: tuple[Line, ...]
    vat: tuple[VatTotal, ...]
    net: Decimal
    gross: Decimal
    paid: Decimal
    due: Decimal
    advances: tuple[Advance, ...]
    kwh: Decimal
    """The heat of the whole period, in a correction too."""
    meters: tuple[Consumption, ...]
    estimated: bool
    awaited: tuple[Awaited, ...]
    causes: tuple[Cause, ...]
    addressee: Addressee | None
    corrected_by: tuple[str, ...]
    confirmed_on: date | None
    cancelled_by: str | None
    reason: str | None
    """Why it was cancelled."""
    one_off: bool = False
    """Whether it is for one-off charges alone, and not for days of supply."""
