"""Importing what contracts share: tariffs, index values and VAT changes."""

from collections.abc import Iterator, Sequence

from waermekonto.application.billing.affected import contracts_on, contracts_reading
from waermekonto.application.imports.importing import PreparedImport, grouped
from waermekonto.application.results import NewValue
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.prices import status_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.indices.series import IndexRow, IndexSeries
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook
from waermekonto.domain.tariffs.shared import SharedFacts
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatChange, VatSchedule


def import_tariffs(store: Store, clauses: Sequence[Clause], recording: Recording) -> PreparedImport:
    by_tariff = grouped((clause.tariff, clause) for clause in clauses)
    tariffs = store.load_all(Tariff, by_tariff)
    for name, versions in by_tariff.items():
        tariffs[name].record(versions, recording)
    for clause in clauses:
        for warning in _early_adjustments(store, clause):
            recording.warn(clause.source, warning)
    return PreparedImport(list(tariffs.values()), contracts_on(store, tariffs))


def import_index(store: Store, rows: Sequence[IndexRow], recording: Recording) -> PreparedImport:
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
    schedule = store.load(VatSchedule, VatSchedule.NAME)
    schedule.record(changes, recording)
    return PreparedImport([schedule], store.names(Contract))


def _early_adjustments(store: Store, clause: Clause) -> Iterator[str]:
    """Point out prices that are adjusted from the first day on, where one might expect the base."""
    day = clause.valid_from
    early = [rule for rule in clause.prices.values() if (rule.adjusted_on(day) or day) < day]
    early = [rule for rule in early if rule.first_adjustment is None]
    if not early:
        return
    series = store.load_all(IndexSeries, clause.series)
    book = PriceBook(SharedFacts({}, {n: s.publications.known_by(clause.known_on) for n, s in series.items()}, ()))
    for rule in early:
        try:
            prices = [book.price(clause, rule, tier, day, day) for tier in rule.tiers]
            first = "which gives " + ", ".join(f"{price.net} {price.tier.unit}" for price in prices)
        except RefusedError:
            first = f"which `prices {clause.tariff} --date {day}` shows once its index values are imported"
        yield (
            f"on {day}, price {rule.id} is not its base but its formula for {rule.adjusted_on(day)}, before "
            f"valid_from, {first}. If the base applies until the next adjustment, add first_adjustment."
        )
