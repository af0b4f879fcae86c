"""The operations that record facts and list them.

Names that users chose go in the query. In a path, clients and proxies would rewrite `/`, `%` and `..`.
"""

import datetime
from itertools import groupby
from typing import Annotated, Literal

from msgspec import Meta

from waermekonto.application.arguments import name
from waermekonto.application.queries import lists
from waermekonto.application.results import HistoryEntry, ImportResult, IndexValue, PriceList
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.infrastructure.web.http_api.operations import Call, Input, Name, OnDay, Routes
from waermekonto.infrastructure.web.http_api.paging import Page, PagedOnDay, page_of, page_of_streams
from waermekonto.infrastructure.web.uploads import as_files

routes = Routes()
TableKind = Literal[
    "index", "weather", "contracts", "readings", "payments", "meters", "charges", "conditions", "plans", "vat"
]
FileKind = Literal[TableKind, "tariff", "supplier", "network"]


class Recording(OnDay, kw_only=True):
    replace: bool = False
    reason: Name | None = None
    source: Annotated[Name, Meta(description="What faults and the history call the input.")] = "api"


class RecordingFile(Recording, kw_only=True):
    decimal: Literal["comma", "point"] | None = None
    series: Name | None = None


class Rows(Input, kw_only=True):
    rows: Annotated[
        list[dict[str, str | int | None]],
        Meta(description="The keys are a table's columns. A decimal is a string with a point."),
    ]


class Contracts(PagedOnDay, kw_only=True):
    contract: Annotated[Name, Meta(description="List only this one.")] | None = None


class OfContract(PagedOnDay, kw_only=True):
    contract: Name


class OfSeries(PagedOnDay, kw_only=True):
    series: Name


class Prices(OnDay, kw_only=True):
    tariff: Name
    date: datetime.date
    contract: Name | None = None
    explain: bool = False


@routes.post("/imports/{kind}/rows")
def import_rows(call: Call, kind: TableKind, query: Recording, body: Rows) -> ImportResult:
    """Record rows: all of them, or none."""
    return call.konto.import_rows(
        kind, body.rows, on=query.on, replace=query.replace, reason=query.reason, source=query.source
    )


@routes.post("/imports/{kind}/file")
def import_file(call: Call, kind: FileKind, query: RecordingFile, body: bytes) -> ImportResult:
    """Record the file that is the request's body: all of it, or nothing."""
    with as_files(kind, [(query.source, body)]) as paths:
        return call.konto.import_files(
            kind,
            *paths,
            on=query.on,
            replace=query.replace,
            reason=query.reason,
            decimal=query.decimal,
            series=query.series,
        )


@routes.get("/contracts", listed="contracts")
def list_contracts(call: Call, query: Contracts) -> Page[lists.ContractEntry]:
    """List contracts with their terms, addressee and meters."""
    if query.contract is None:
        return page_of_streams(call, Contract, lists.contracts, query)
    contract, day = name(query.contract, "contract"), call.day(query.on)
    if not (found := list(lists.contracts(call.service.store, [contract], day))):
        raise NotFoundError(f"No contract {contract!r} is known on {day}. Check the name, or import it first.")
    return Page(found, None)


@routes.get("/readings", listed="readings")
def list_readings(call: Call, query: OfContract) -> Page[lists.ReadingEntry]:
    """List a contract's readings by day."""
    readings = lists.readings(call.service.store, name(query.contract, "contract"), call.day(query.on))
    return page_of("readings", readings, query)


@routes.get("/payments", listed="payments")
def list_payments(call: Call, query: OfContract) -> Page[lists.PaymentEntry]:
    """List a contract's payments by day."""
    payments = lists.payments(call.service.store, name(query.contract, "contract"), call.day(query.on))
    return page_of("payments", payments, query)


@routes.get("/history", listed="entries")
def list_history(call: Call, query: OfContract) -> Page[HistoryEntry]:
    """List a contract's timeline."""
    moments = groupby(
        call.konto.history(query.contract, on=query.on),
        key=lambda entry: f"{entry.known_on} {entry.recorded_at.astimezone(datetime.UTC):%Y%m%d%H%M%S%f}",
    )
    entries = {f"{moment} {position:09}": entry for moment, group in moments for position, entry in enumerate(group)}
    return page_of("history", entries, query)


@routes.get("/tariffs", listed="tariffs")
def list_tariffs(call: Call, query: PagedOnDay) -> Page[lists.TariffEntry]:
    """List tariffs with the versions of their clause."""
    return page_of_streams(call, Tariff, lists.tariffs, query)


@routes.get("/prices")
def get_prices(call: Call, query: Prices) -> PriceList:
    """Show the prices that are valid on a day."""
    return call.konto.prices(query.tariff, day=query.date, contract=query.contract, explain=query.explain, on=query.on)


@routes.get("/series", listed="series")
def list_series(call: Call, query: PagedOnDay) -> Page[lists.SeriesEntry]:
    """List index series."""
    return page_of_streams(call, IndexSeries, lists.series, query)


@routes.get("/index-values", listed="values")
def list_index_values(call: Call, query: OfSeries) -> Page[IndexValue]:
    """List a series' values, each in its latest publication."""
    values = call.konto.index(query.series, on=query.on)
    return page_of("values", {f"{value.period} {value.base_year or 0:04}": value for value in values}, query)
