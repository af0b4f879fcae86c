"""Loading the facts that contracts share."""

from collections.abc import Iterable, Set
from weakref import WeakKeyDictionary

from pendulum import Date

from waermekonto.application.shortcuts.shared_copies import CopiedOnce
from waermekonto.application.shortcuts.shared_lines import SharingPriceBook
from waermekonto.application.storage.store import Recorder, Store
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule

_MOST_DAYS = 16
_MOST_TARIFFS = 100
_KEPT: "WeakKeyDictionary[Recorder, ReferenceData]" = WeakKeyDictionary()


class ReferenceData:
    """Some tariffs, the series that they read, the VAT schedule and the settings."""

    def __init__(self, store: Store, tariffs: Iterable[str], more_series: Iterable[str] = ()) -> None:
        self.tariffs = store.load_all(Tariff, tariffs)
        names = {name for tariff in self.tariffs.values() for clause in tariff.clauses for name in clause.series}
        self.series = store.load_all(IndexSeries, names.union(more_series))
        self.vat = store.load(VatSchedule, VatSchedule.NAME)
        settings = store.load(SettingsBook, SettingsBook.NAME)
        self.settings = settings.current
        streams = (*self.tariffs.values(), *self.series.values(), self.vat, settings)
        self._versions = {stream.id: stream.version for stream in streams}
        self._books: dict[Date, PriceBook] = {}

    @classmethod
    def for_contracts(cls, store: Store, contracts: Iterable[Contract]) -> "ReferenceData":
        """Return what some contracts need. Load them first, so that this is as new as anything they have applied."""
        return cls.current(store, {tariff for contract in contracts for tariff in contract.tariffs})

    @classmethod
    def current(cls, store: Store, tariffs: Set[str]) -> "ReferenceData":
        """Return what some tariffs need. While no stream changes, the last one serves again, with all its prices."""
        kept = _KEPT.get(store.recorder)
        if kept and len(kept._books) <= _MOST_DAYS and kept.tariffs.keys() >= tariffs:
            if store.recorder.select_versions(list(kept._versions)) == {s: v for s, v in kept._versions.items() if v}:
                return kept
        elif kept and len(kept.tariffs) <= _MOST_TARIFFS:
            tariffs = kept.tariffs.keys() | tariffs
        reference_data = _KEPT[store.recorder] = cls(store, tariffs)
        return reference_data

    def on(self, day: Date) -> PriceBook:
        """Return the prices that follow from what is known on a day."""
        if day not in self._books:
            facts = CopiedOnce(
                {name: list(tariff.clauses.current(day).values()) for name, tariff in self.tariffs.items()},
                {name: series.publications.known_by(day) for name, series in self.series.items()},
                list(self.vat.changes.current(day).values()),
            )
            self._books[day] = SharingPriceBook(facts)
        return self._books[day]


def shared_stream(log: str) -> tuple[type[Stream], str]:
    """Return the kind and the name of the stream that holds a shared log."""
    kind, _, name = log.partition(":")
    return next(stream for stream in (Tariff, IndexSeries, VatSchedule) if kind == stream.KIND), name
