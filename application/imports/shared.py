"""Importing what contracts share: tariffs, index values and VAT changes."""

from collections.abc import Iterator, Sequence

from waermekonto.application.billing.affected import contracts_on, contracts_reading
from waermekonto.application.imports.importing import PreparedImport, grouped
from waermekonto.application.results import NewValue
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.prices import status_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.disclosures.network import Network
from waermekonto.domain.indices.series import IndexRow, IndexSeries, ValuesPublished
from waermekonto.domain.indices.windows import SeriesValues
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.settings import Settings, SettingsBook
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.tariffs.usual_prices import unusual_bases
from waermekonto.domain.vat import VatChange, VatSchedule


def import_tariffs(store: Store, clauses: Sequence[Clause], recording: Recording) -> PreparedImport:
    """Decide which clause versions are new, and find the contracts whose bills they may change."""
    by_tariff = grouped((clause.tariff, clause) for clause in clauses)
    tariffs = store.load_all(Tariff, by_tariff)
    for name, versions in by_tariff.items():
        tariffs[name].record(versions, recording)
    settings = _settings(store)
    for clause in clauses:
        for warning in (*_early_adjustments(store, clause), *unusual_bases(clause, settings)):
            recording.warn(clause.source, warning)
    return PreparedImport(list(tariffs.values()), contracts_on(store, tariffs))


def import_index(store: Store, rows: Sequence[IndexRow], recording: Recording) -> PreparedImport:
    """Decide which index values are new or revised, and warn of those that are far from their neighbours."""
    prepared = import_weather(store, rows, recording)
    factor = _settings(store).index_factor
    networks = store.load_all(Network, store.names(Network)).values()
    weather = {year.weather for network in networks for year in network.years}
    for series in prepared.streams:
        if isinstance(series, IndexSeries) and series.name not in weather:
            _warn_of_outliers(series, factor, recording)
    return prepared


def import_weather(store: Store, rows: Sequence[IndexRow], recording: Recording) -> PreparedImport:
    """Decide which values are new or revised, and doubt none: degree days rightly leap from month to month."""
    by_series = grouped((row.series, row) for row in rows)
    series = store.load_all(IndexSeries, by_series)
    values = tuple(
        NewValue(
            series=name,
            period=new.period,
            value=new.value,
            base_year=new.base_year,
            status=status_of(new),
            revises=old.value if old else None,
        )
        for name, own in by_series.items()
        for new, old in series[name].publish(own, recording)
    )
    changed = {name for name, stream in series.items() if stream.pending_events}
    return PreparedImport(list(series.values()), contracts_reading(store, changed), values)


def import_vat(store: Store, changes: Sequence[VatChange], recording: Recording) -> PreparedImport:
    """Decide which VAT changes are new. They may change the bills of every contract."""
    schedule = store.load(VatSchedule, VatSchedule.NAME)
    schedule.record(changes, recording)
    return PreparedImport([schedule], store.names(Contract))


def _settings(store: Store) -> Settings:
    return store.load(SettingsBook, SettingsBook.NAME).current


def _warn_of_outliers(series: IndexSeries, factor: int, recording: Recording) -> None:
    """Warn of each value that the import has put in doubt, which may be an older one that lacked neighbours."""
    new = {fact.serial for event in series.pending_events if isinstance(event, ValuesPublished) for fact in event.facts}
    if not new:
        return
    known = series.publications.known_by()
    before = SeriesValues(series.name, (each for each in known if each.serial not in new), "apply").outliers(factor)
    for serial, outlier in SeriesValues(series.name, known, "apply").outliers(factor).items():
        if serial not in before:
            recording.warn(outlier.value.source, outlier.reason(series.name).within(Message("guards.possible-typo")))


def _early_adjustments(store: Store, clause: Clause) -> Iterator[Message]:
    """Point out prices that are adjusted from the first day on, where one might expect the base."""
    day = clause.valid_from
    early = [
        rule
        for rule in clause.prices.values()
        if rule.first_adjustment is None and (rule.adjusted_on(day) or day) < day
    ]
    if not early:
        return
    series = store.load_all(IndexSeries, clause.series)
    publications = {name: stream.publications.known_by(clause.known_on) for name, stream in series.items()}
    book = PriceBook(SharedFacts({}, publications, ()))
    for rule in early:
        try:
            prices = [book.price(clause, rule, tier, day, day) for tier in rule.tiers]
        except RefusedError:
            prices = []
        yield Message(
            "tariffs.adjusted-early" if prices else "tariffs.adjusted-early-without-values",
            day=day,
            price=rule.id,
            adjusted_on=rule.adjusted_on(day),
            amounts=[Message("tariffs.amount", amount=price.net, unit=price.tier.unit) for price in prices],
        )
