"""Importing the supplier's data and its networks' yearly facts."""

from collections.abc import Sequence

from waermekonto.application.imports.importing import Decided, grouped
from waermekonto.application.store import Store
from waermekonto.domain.documents.network import Network, NetworkYear
from waermekonto.domain.documents.supplier import Supplier, SupplierBook
from waermekonto.domain.intake import Intake
from waermekonto.domain.tariffs.tariff import Tariff


def import_supplier(store: Store, versions: Sequence[Supplier], intake: Intake) -> Decided:
    book = store.load(SupplierBook, SupplierBook.NAME)
    for supplier in versions:
        book.record(supplier, intake)
    return Decided([book])


def import_networks(store: Store, years: Sequence[NetworkYear], intake: Intake) -> Decided:
    tariffs, by_network = store.names(Tariff), grouped((year.network, year) for year in years)
    for year in years:
        for tariff in set(year.tariffs).difference(tariffs):
            intake.refuse(year.source, store.unknown(Tariff, tariff))
    networks = store.load_all(Network, by_network)
    for name, own in by_network.items():
        networks[name].record(own, intake)
    return Decided(list(networks.values()))
