"""Master data and entries as the HTTP API lists them. Each query reads only the streams that it shows."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Generic, TypeVar

from attrs import frozen
from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.billing.numbering import number_range
from waermekonto.application.billing.summaries import run_summary
from waermekonto.application.context import Context
from waermekonto.application.queries.entries import (
    ClauseEntry,
    ContractEntry,
    MeterEntry,
    PaymentEntry,
    ReadingEntry,
    SeriesEntry,
    TariffEntry,
)
from waermekonto.application.queries.issued_invoices import IssuedInvoice, with_standing
from waermekonto.application.queries.search import addressee_on
from waermekonto.application.queries.tariffs import clauses_in_order
from waermekonto.application.results import Addressee, RunSummary
from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.tariffs.tariff import Tariff

T = TypeVar("T")


@frozen
class Slice(Generic[T]):
    """A part of a long list. What was not known on the day is left out, so a short part need not be the last."""

    items: Sequence[T]
    last_key: str | None
    """The key after which the next part begins, or None at the end."""


@frozen(kw_only=True)
class ListSlice:
    """A request for the part of a list that follows a key."""

    after: str = ""
    limit: int = 100
    on: Day | None = None


@frozen(kw_only=True)
class ListOfContract:
    """A request for what is recorded about one contract."""

    contract: str
    on: Day | None = None


@use_case(ListSlice)
def list_contracts(context: Context, request: ListSlice) -> Slice[ContractEntry]:
    """Return contracts by name, with the terms of the day."""
    names, last_key = _names(context.store, Contract, request)
    return Slice(list(_contracts(context.store, names, context.day(request.on))), last_key)


@use_case(ListOfContract)
def show_contract(context: Context, request: ListOfContract) -> ContractEntry:
    """Return one contract as `list_contracts` does."""
    name = arguments.name(request.contract, "contract")
    on = context.day(request.on)
    entry = next(_contracts(context.store, [name], on), None)
    if entry is None:
        raise NotFoundError(Message("queries.contract-not-known", name=name, day=on))
    return entry


def _contracts(store: Store, names: Sequence[str], on: Date) -> Iterator[ContractEntry]:
    """Yield those that were known by a day, with that day's terms. Bank details are left out."""
    customers = store.load_all(Customer, names)
    for name, contract in store.load_all(Contract, names).items():
        if not contract.is_known_by(on):
            continue
        facts = contract.metering_known_by(on)
        to = addressee_on(customers[name], on)
        supply = facts.supply
        terms = facts.terms_on(supply.nearest_day(on))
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


@use_case(ListOfContract)
def list_readings(context: Context, request: ListOfContract) -> dict[str, ReadingEntry]:
    """Return the readings that count, under keys that sort them by day."""
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
    facts = contract.metering_known_by(context.day(request.on))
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


@use_case(ListOfContract)
def list_payments(context: Context, request: ListOfContract) -> dict[str, PaymentEntry]:
    """Return the payments that count, under keys that sort them by day."""
    contract = context.store.require(Contract, arguments.name(request.contract, "contract"))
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
        for payment in contract.payments.current(context.day(request.on)).values()
    }


@use_case(ListSlice)
def list_tariffs(context: Context, request: ListSlice) -> Slice[TariffEntry]:
    """Return tariffs by name, with the versions of their clause."""
    names, last_key = _names(context.store, Tariff, request)
    on = context.day(request.on)
    entries = []
    for name, tariff in context.store.load_all(Tariff, names).items():
        versions = tuple(
            ClauseEntry(
                name=clause.name,
                valid_from=clause.valid_from,
                valid_to=clause.valid_to,
                prices=tuple(clause.prices),
                series=tuple(sorted(clause.series_as_written)),
                known_on=clause.known_on,
            )
            for clause in clauses_in_order(tariff, on)
        )
        if versions:
            entries.append(TariffEntry(tariff=name, versions=versions))
    return Slice(entries, last_key)


@use_case(ListSlice)
def list_series(context: Context, request: ListSlice) -> Slice[SeriesEntry]:
    """Return index series by name."""
    names, last_key = _names(context.store, IndexSeries, request)
    on = context.day(request.on)
    entries = []
    for name, stream in context.store.load_all(IndexSeries, names).items():
        if known := stream.publications.known_by(on):
            entries.append(SeriesEntry(series=name, last_published_on=max(value.known_on for value in known)))
    return Slice(entries, last_key)


@frozen(kw_only=True)
class ReadFeed:
    """A request for the invoices that follow the one with a counter."""

    after: int = 0
    limit: int = 100


@use_case(ReadFeed)
def invoice_feed(context: Context, request: ReadFeed) -> list[IssuedInvoice]:
    """Return the invoices that follow a counter, of any date. Numbers are saved in order, so none is missed."""
    store = context.store
    counter = request.after
    series = number_range(store).series
    numbers = [series.number(each) for each in range(counter + 1, counter + request.limit + 1)]
    holders = store.find(By.INVOICE, [series.number(counter), *numbers])
    if counter and not holders[series.number(counter)]:
        raise RefusedError(Message("queries.cursor-beyond-end", number=series.number(counter)))
    # The look-ups are read in several queries, and a run may save between two of them.
    issued = [(number, holders[number][0]) for number in takewhile(lambda number: holders[number], numbers)]
    holding = store.load_all(Contract, [name for _, name in issued])
    return with_standing(store, {number: holding[name] for number, name in issued}, context.today(), EVER)


@use_case(ListSlice)
def list_runs(context: Context, request: ListSlice) -> Slice[RunSummary]:
    """Return the summaries of runs, newest first. A run's id begins with its time, and is its key."""
    runs = context.store.recorder.select_runs(request.limit + 1, request.after or None)
    shown, last_key = _cut(list(runs), request.limit)
    return Slice([run_summary(context.store, run) for run in shown], last_key)


def _names(store: Store, kind: type[Stream], request: ListSlice) -> tuple[list[str], str | None]:
    names = store.recorder.select_names_after(By.KIND, kind.KIND, request.after, request.limit + 1)
    return _cut(list(names), request.limit)


def _cut(keys: list[str], limit: int) -> tuple[list[str], str | None]:
    """Return the first keys, and the last of those if more follow."""
    return keys[:limit], keys[limit - 1] if len(keys) > limit else None
