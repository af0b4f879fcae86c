"""The items of the lists of master data and entries."""

import datetime
from decimal import Decimal
from typing import Literal

from attrs import frozen

from waermekonto.application.results import Addressee
from waermekonto.domain.supply.meters import MeterUnit
from waermekonto.domain.supply.terms import Cycle


@frozen(kw_only=True)
class MeterEntry:
    """A meter, with the days on which it has served a contract."""

    meter: str
    unit: MeterUnit
    start_reading: Decimal
    first_day: datetime.date
    last_day: datetime.date | None


@frozen(kw_only=True)
class ContractEntry:
    """A contract with its terms on one day. Bank details are left out."""

    contract: str
    start: datetime.date
    end: datetime.date | None
    supply_start: datetime.date
    follows: str | None
    tariff: str
    cycle: Cycle
    capacity_kw: Decimal | None
    flow_m3h: Decimal | None
    flow_lh: Decimal | None
    area_m2: Decimal | None
    addressee: Addressee | None
    meters: tuple[MeterEntry, ...]


@frozen(kw_only=True)
class ReadingEntry:
    """A meter's value at the end of a day."""

    meter: str
    date: datetime.date
    reading: Decimal
    unit: MeterUnit
    origin: Literal["read", "agreed"]
    """`read`, or `agreed` at a handover."""
    known_on: datetime.date
    source: str


@frozen(kw_only=True)
class PaymentEntry:
    """A payment, a returned one or an offset."""

    id: str | None
    date: datetime.date
    amount: Decimal
    kind: Literal["advance", "bill"]
    for_date: datetime.date
    vat_rate: Decimal | None
    origin: Literal["paid", "returned", "offset"]
    """`paid`, `returned` or `offset`."""
    known_on: datetime.date
    source: str


@frozen(kw_only=True)
class ClauseEntry:
    """One version of a tariff's clause."""

    name: str
    valid_from: datetime.date
    valid_to: datetime.date | None
    prices: tuple[str, ...]
    series: tuple[str, ...]
    known_on: datetime.date


@frozen(kw_only=True)
class TariffEntry:
    """A tariff with the versions of its clause."""

    tariff: str
    versions: tuple[ClauseEntry, ...]


@frozen(kw_only=True)
class SeriesEntry:
    """An index series."""

    series: str
    last_published_on: datetime.date
