"""Importing the supplier's data and its networks' yearly facts."""

from collections.abc import Sequence

from waermekonto.application.imports.importing import PreparedImport, grouped
from waermekonto.application.storage.store import Store
from waermekonto.domain.disclosures.network import Network, NetworkYear
from waermekonto.domain.disclosures.supplier import Supplier, SupplierBook
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.tariffs.tariff import Tariff


def import_supplier(store: Store, versions: Sequence[Supplier], recording: Recording) -> PreparedImport:
    """Decide which versions of the supplier's data to record."""
    book = store.load(SupplierBook, SupplierBook.NAME)
    for supplier in versions:
        book.record(supplier, recording)
    return PreparedImport([book])


def import_networks(store: Store, years: Sequence[NetworkYear], recording: Recording) -> PreparedImport:
    """Decide which yearly facts of networks to record. The tariffs that they name must be known."""
    tariffs = store.names(Tariff)
    for year in years:
        for tariff in set(year.tariffs).difference(tariffs):
            recording.refuse(year.source, store.unknown(Tariff, tariff))
    by_network = grouped((year.network, year) for year in years)
    networks = store.load_all(Network, by_network)
    for name, own in by_network.items():
        networks[name].record(own, recording)
    return PreparedImport(list(networks.values()))
