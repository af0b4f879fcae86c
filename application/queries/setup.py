"""What a store has been set up with, and what its bills still need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from attrs import frozen
from pendulum import Date

from waermekonto.application.context import Context
from waermekonto.application.queries.tariffs import clauses_in_order
from waermekonto.application.results import Awaited
from waermekonto.application.tariffs.prices import ListPrices, prices, series_in_use
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.disclosures.figures import CO2_PRICE
from waermekonto.domain.disclosures.network import Network, NetworkYear
from waermekonto.domain.disclosures.supplier import Supplier, SupplierBook
from waermekonto.domain.indices.publications import Publication, values_that_count
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatChange, VatSchedule


@frozen(kw_only=True)
class Setup:
    """The facts that all contracts share."""

    supplier: Supplier | None
    networks: Sequence[NetworkYear]
    clauses: dict[str, list[Clause]]
    """The versions of each tariff, the earliest first."""
    vat_changes: Sequence[VatChange]
    has_statutory_values: bool
    withdrawn_networks: Sequence[NetworkYear]
    withdrawn_clauses: Sequence[Clause]

    @property
    def tariffs_without_network(self) -> list[str]:
        """Their bills cannot become final documents."""
        return sorted(set(self.clauses).difference(*(year.tariffs for year in self.networks)))


@frozen
class ShowSetup:
    """A request for what the store has been set up with."""


@use_case(ShowSetup)
def setup(context: Context, request: ShowSetup) -> Setup:
    """Return the supplier, the networks and the tariffs as they are known today."""
    store = context.store
    on = context.today()
    networks = store.load_all(Network, store.names(Network)).values()
    years = [year for network in networks for year in network.years.current(on).values()]
    tariffs = store.load_all(Tariff, store.names(Tariff))
    return Setup(
        supplier=store.load(SupplierBook, SupplierBook.NAME).on(on),
        networks=sorted(years, key=lambda year: (year.network, year.year)),
        clauses={name: clauses for name in sorted(tariffs) if (clauses := clauses_in_order(tariffs[name], on))},
        vat_changes=store.load(VatSchedule, VatSchedule.NAME).changes.known_by(on),
        has_statutory_values=bool(store.load(IndexSeries, CO2_PRICE).publications.known_by(on)),
        withdrawn_networks=[year for network in networks for year in network.years.withdrawn(on)],
        withdrawn_clauses=[clause for tariff in tariffs.values() for clause in tariff.clauses.withdrawn(on)],
    )


@frozen(kw_only=True)
class NeededSeries:
    """A series that a tariff or a network reads."""

    name: str
    is_weather: bool
    latest: Publication | None
    awaited: Sequence[str]
    """The periods that today's prices wait for."""


@frozen
class ListNeededSeries:
    """A request for the series that the tariffs and networks read."""


@use_case(ListNeededSeries)
def needed_series(context: Context, request: ListNeededSeries) -> list[NeededSeries]:
    """Return each series with its latest value, and the periods that it lacks for today's prices."""
    on = context.today()
    known = setup(context, ShowSetup())
    weather = sorted({year.weather for year in known.networks})
    awaited = defaultdict(set)
    for clauses in known.clauses.values():
        for value in _awaited(context, clauses[-1], on):
            awaited[value.series].add(value.period)
    needed = []
    for name in dict.fromkeys([*series_in_use(context.store, on), *weather]):
        values = values_that_count(context.store.load(IndexSeries, name).publications.known_by(on))
        latest = max(values, key=lambda value: value.covers.first, default=None)
        needed.append(NeededSeries(name=name, is_weather=name in weather, latest=latest, awaited=sorted(awaited[name])))
    return needed


def nearest_day(clause: Clause, day: Date) -> Date:
    """Return the day of a version that is nearest to a day."""
    return max(clause.valid_from, min(day, clause.valid_to or day))


def _awaited(context: Context, clause: Clause, on: Date) -> Iterator[Awaited]:
    # A tariff that gives no price at all says why on its own page.
    with suppress(RefusedError):
        for price in prices(context, ListPrices(clause.tariff, day=nearest_day(clause, on))).prices:
            yield from price.awaited


@frozen
class AskForContracts:
    """A request to learn whether the store has any contract."""


@use_case(AskForContracts)
def has_contracts(context: Context, request: AskForContracts) -> bool:
    """Return whether a contract is recorded."""
    return bool(context.store.names(Contract))
