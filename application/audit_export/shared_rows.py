"""The rows that belong to no one contract: tariffs, index values and settings."""

from collections.abc import Iterator

from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.cells import with_status, yes_or_no
from waermekonto.application.audit_export.change_log import as_text, shared_changes
from waermekonto.application.audit_export.sealed_state import SealedState
from waermekonto.application.ports.audit_archive import AuditArchive, Row
from waermekonto.domain.books.closing import Books
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.streams import Stream
from waermekonto.domain.settings import SettingsBook
from waermekonto.domain.takeover.record import TakeoverBook
from waermekonto.domain.tariffs.tariff import Tariff
from waermekonto.domain.vat import VatSchedule

_SHARED: tuple[type[Stream], ...] = (Tariff, IndexSeries, VatSchedule, SupplierBook, SettingsBook, Books, TakeoverBook)


def add_shared(state: SealedState, archive: AuditArchive) -> None:
    """Add the tariffs and index values, and the changes of all that the contracts share."""
    for kind in _SHARED:
        for name in state.names(kind):
            events = state.events_of(kind, [name])[name]
            stream = kind.replayed(name, events)
            archive.add_rows(tables.CHANGES.name, shared_changes(state, stream, events))
            if isinstance(stream, Tariff):
                archive.add_rows(tables.PRICES.name, _clauses(state, stream))
            elif isinstance(stream, IndexSeries):
                archive.add_rows(tables.INDEX_VALUES.name, _values(stream))


def _clauses(state: SealedState, tariff: Tariff) -> Iterator[Row]:
    for clause, status in with_status(tariff.clauses):
        yield (
            tariff.name,
            clause.serial,
            clause.name,
            clause.valid_from,
            clause.valid_to,
            as_text(state, clause),
            *status,
        )


def _values(series: IndexSeries) -> Iterator[Row]:
    for each, status in with_status(series.publications):
        yield series.name, each.serial, each.period, each.value, each.base_year, yes_or_no(each.provisional), *status
