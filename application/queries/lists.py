"""Master data and entries as the HTTP API lists them. Each query reads only the streams that it shows."""

import datetime
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import takewhile

from attrs import frozen
from pendulum import Date

from waermekonto.application.results import Addressee, Invoice
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.billing.numbers import invoice_number
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.tariffs.tariff import Tariff


@frozen(kw_only=True)
class MeterEntry:
    meter: str
    unit: str
    start_reading: Decimal
    first_day: datetime.date
    last_day: datetime.date | None


@frozen(kw_only=True)
class ContractEntry:
    contract: str
    start: datetime.date
    end: datetime.date | None
    supply_start: datetime.date
    follows: str | None
    tariff: str
    cycle: str
    capacity_kw: Decimal | None
    flow_m3h: Decimal | None
    flow_lh: Decimal | None
    area_m2: Decimal | None
    addressee: Addressee | None
    meters: tuple[MeterEntry, ...]


@frozen(kw_only=True)
class ReadingEntry:
    meter: str
    date: datetime.date
    reading: Decimal
    unit: str
    origin: str
    """`read`, or `agreed` at a handover."""
    known_on: datetime.date
    source: str


@frozen(kw_only=True)
class PaymentEntry:
    id: str | None
    date: datetime.date
    amount: Decimal
    kind: str
    for_date: datetime.date
    vat_rate: Decimal | None
    origin: str
    """`paid`, `returned` or `offset`."""
    known_on: datetime.date
    source: str


@frozen(kw_only=True)
class ClauseEntry:
    name: str
    valid_from: datetime.date
    valid_to: datetime.date | None
    prices: tuple[str, ...]
    series: tuple[str, ...]
    known_on: datetime.date


@frozen(kw_only=True)
class TariffEntry:
    tariff: str
    versions: tuple[ClauseEntry, ...]


@frozen(kw_only=True)
class SeriesEntry:
    series: str
    last_published_on: datetime.date


def contracts(store: Store, names: Sequence[str], on: Date) -> Iterator[ContractEntry]:
    """Yield those that were known by a day, with that day's terms. Bank details are left out."""
    customers = store.load_all(Customer, names)
    for name, contract in store.load_all(Contract, names).items():
        if not contract.is_known_by(on):
            continue
        facts, to = contract.metering_known_by(on), customers[name].addressee(customers[name].serials_on(on))
        supply, terms = facts.supply, facts.terms_on(facts.supply.nearest_day(on))
        yield ContractEntry(
            contract=name,
            start=supply.start,
            end=supply.end,
            supply_start=supply.began,
            follows=supply.follows,
            tariff=terms.tariff_id,
            cycle=terms.cycle or "annual",
            capacity_kw=terms.capacity_kw,
            flow_m3h=terms.flow_m3h,
            flow_lh=terms.flow_lh,
            area_m2=terms.area_m2,
            addressee=Addressee(name=to.name, street=to.street, postcode=to.postcode, city=to.city) if to else None,
            meters=tuple(
                MeterEntry(
                    meter=meter.number,
                    unit=meter.unit,
                    start_reading=meter.start_reading,
                    first_day=meter.first_day or supply.start,
                    last_day=meter.last_day,
                )
                for meter in sorted(facts.meters, key=lambda meter: meter.slot)
            ),
        )


def readings(store: Store, name: str, on: Date) -> dict[str, ReadingEntry]:
    """Return the readings that count, under keys that sort them by day."""
    facts = store.require(Contract, name).metering_known_by(on)
    meters = {meter.slot: meter for meter in facts.meters}
    return {
        f"{reading.day} {reading.meter:09}": ReadingEntry(
            meter=meters[reading.meter].number,
            date=reading.day,
            reading=reading.value,
            unit=reading.unit or meters[reading.meter].unit,
            origin="agreed" if reading.agreed else "read",
            known_on=reading.known_on,
            source=str(reading.source),
        )
        for reading in facts.readings
        if reading.meter in meters
    }


def payments(store: Store, name: str, on: Date) -> dict[str, PaymentEntry]:
    """Return the payments that count, under keys that sort them by day."""
    return {
        f"{payment.day} {payment.serial:09}": PaymentEntry(
            id=payment.id,
            date=payment.day,
            amount=payment.amount,
            kind=payment.kind,
            for_date=payment.for_date,
            vat_rate=payment.vat_rate,
            origin=payment.origin,
            known_on=payment.known_on,
            source=str(payment.source),
        )
        for payment in store.require(Contract, name).payments.current(on).values()
    }


def tariffs(store: Store, names: Sequence[str], on: Date) -> Iterator[TariffEntry]:
    for name, tariff in store.load_all(Tariff, names).items():
        versions = tuple(
            ClauseEntry(
                name=clause.name,
                valid_from=clause.valid_from,
                valid_to=clause.valid_to,
                prices=tuple(clause.prices),
                series=tuple(sorted(clause.series)),
                known_on=clause.known_on,
            )
            for clause in sorted(tariff.clauses.current(on).values(), key=lambda clause: clause.valid_from)
        )
        if versions:
            yield TariffEntry(tariff=name, versions=versions)


def series(store: Store, names: Sequence[str], on: Date) -> Iterator[SeriesEntry]:
    for name, stream in store.load_all(IndexSeries, names).items():
        if known := stream.publications.known_by(on):
            yield SeriesEntry(series=name, last_published_on=max(value.known_on for value in known))


def invoices_after(store: Store, counter: int, most: int) -> list[Invoice]:
    """Return the invoices that follow a counter, of any date. Numbers are saved in order, so none is missed."""
    numbers = [invoice_number(each) for each in range(counter + 1, counter + most + 1)]
    holders = store.find(By.INVOICE, [invoice_number(counter), *numbers])
    if counter and not holders[invoice_number(counter)]:
        raise RefusedError(
            f"The cursor stands after {invoice_number(counter)}, which this store has not issued. It is another "
            "store's, or this one was restored from a backup. Compare your invoices with the feed from its start."
        )
    # The look-ups are read in several queries, and a run may save between two of them.
    issued = [(number, holders[number][0]) for number in takewhile(lambda number: holders[number], numbers)]
    names = [name for _, name in issued]
    holding, customers = store.load_all(Contract, names), store.load_all(Customer, names)
    return [
        invoice_view(holding[name].invoices[number], holding[name], customers[name], EVER) for number, name in issued
    ]
