"""The routes that list facts.

Names that users chose go in the query. In a path, clients and proxies would rewrite `/`, `%` and `..`.
"""

from datetime import UTC
from itertools import groupby

from litestar import Response

from waermekonto.application.disputes.use_cases import ShowHistory, history
from waermekonto.application.queries import lists
from waermekonto.application.queries.lists import ListOfContract, ListSlice
from waermekonto.application.results import PriceList
from waermekonto.application.tariffs.prices import ListIndexValues, ListPrices, index, prices
from waermekonto.infrastructure.web.http_api import pages
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, get
from waermekonto.infrastructure.web.http_api.paging import Paging, cursor_of
from waermekonto.infrastructure.web.http_api.parameters import (
    On,
    OneContract,
    from_url,
)


@get("/contracts")
def list_contracts(
    call: Injected[Call], paging: Injected[Paging], on: On = None, contract: OneContract = None
) -> Response[pages.ContractPage]:
    """List contracts with their terms, addressee and meters, or only the one that `contract` names."""
    if contract is not None:
        entry = lists.show_contract(call.context, ListOfContract(contract=contract, on=on))
        return call.answer(pages.ContractPage([entry], None))
    found = lists.list_contracts(call.context, ListSlice(after=paging.after("contract"), limit=paging.limit, on=on))
    return call.answer(pages.ContractPage(found.items, cursor_of("contract", found.last_key)))


@get("/readings", dependencies=from_url(lists.list_readings))
def list_readings(
    call: Injected[Call], asked: Injected[ListOfContract], paging: Injected[Paging]
) -> Response[pages.ReadingPage]:
    """List a contract's readings by day."""
    return call.answer(pages.ReadingPage(*paging.cut("readings", lists.list_readings(call.context, asked))))


@get("/payments", dependencies=from_url(lists.list_payments))
def list_payments(
    call: Injected[Call], asked: Injected[ListOfContract], paging: Injected[Paging]
) -> Response[pages.PaymentPage]:
    """List a contract's payments by day."""
    return call.answer(pages.PaymentPage(*paging.cut("payments", lists.list_payments(call.context, asked))))


@get("/history", dependencies=from_url(history))
def list_history(
    call: Injected[Call], asked: Injected[ShowHistory], paging: Injected[Paging]
) -> Response[pages.HistoryPage]:
    """List a contract's timeline."""
    moments = groupby(
        history(call.context, asked),
        key=lambda entry: f"{entry.known_on} {entry.recorded_at.astimezone(UTC):%Y%m%d%H%M%S%f}",
    )
    entries = {f"{moment} {position:09}": entry for moment, group in moments for position, entry in enumerate(group)}
    return call.answer(pages.HistoryPage(*paging.cut("history", entries)))


@get("/tariffs")
def list_tariffs(call: Injected[Call], paging: Injected[Paging], on: On = None) -> Response[pages.TariffPage]:
    """List tariffs with the versions of their clause."""
    found = lists.list_tariffs(call.context, ListSlice(after=paging.after("tariff"), limit=paging.limit, on=on))
    return call.answer(pages.TariffPage(found.items, cursor_of("tariff", found.last_key)))


@get("/prices", dependencies=from_url(prices))
def get_prices(call: Injected[Call], asked: Injected[ListPrices]) -> Response[PriceList]:
    """Show the prices that are valid on a day."""
    return call.answer(prices(call.context, asked))


@get("/series")
def list_series(call: Injected[Call], paging: Injected[Paging], on: On = None) -> Response[pages.SeriesPage]:
    """List index series."""
    found = lists.list_series(call.context, ListSlice(after=paging.after("index"), limit=paging.limit, on=on))
    return call.answer(pages.SeriesPage(found.items, cursor_of("index", found.last_key)))


@get("/index-values", dependencies=from_url(index))
def list_index_values(
    call: Injected[Call], asked: Injected[ListIndexValues], paging: Injected[Paging]
) -> Response[pages.IndexValuePage]:
    """List a series' values, each in its latest publication."""
    values = {f"{value.period} {value.base_year or 0:04}": value for value in index(call.context, asked)}
    return call.answer(pages.IndexValuePage(*paging.cut("values", values)))


HANDLERS = [
    list_contracts,
    list_readings,
    list_payments,
    list_history,
    list_tariffs,
    get_prices,
    list_series,
    list_index_values,
]
