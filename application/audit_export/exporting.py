"""The use case that writes the export for a tax audit."""

from functools import partial

from attrs import frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.booking_rows import Bookings
from waermekonto.application.audit_export.contract_rows import Part, rows_of_contracts
from waermekonto.application.audit_export.event_log import head_of, log_lines
from waermekonto.application.audit_export.note import NOTE, Sums, note
from waermekonto.application.audit_export.sealed_state import SealedState
from waermekonto.application.audit_export.shared_rows import add_shared
from waermekonto.application.context import Context, Progress
from waermekonto.application.ports.audit_archive import AuditArchive, Lines, Origin, Row, Spell
from waermekonto.application.storage.batching import WHOLE_HISTORIES
from waermekonto.application.storage.store import Store, batches
from waermekonto.application.use_case import use_case
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.disclosures.supplier import SupplierBook
from waermekonto.domain.kernel.days import Period
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.messages import Message


@frozen(kw_only=True)
class ExportForAudit:
    """The request for the tables of some days, as one zip file."""

    first_day: Day
    last_day: Day
    out: FileName
    dtd: FileName | None = None
    """The DTD of the Beschreibungsstandard, to be put beside `index.xml`."""
    documents: bool = False
    """Whether the archived invoices go along."""
    workers: int | None = None
    progress: Progress | None = None


@use_case(ExportForAudit)
def audit_export(context: Context, request: ExportForAudit) -> results.AuditExport:
    """Write the tables that a tax audit asks for, from one state of the store. Nothing is recorded."""
    days = arguments.days(request.first_day, request.last_day)
    executor = context.executor(request.workers)
    with context.writers.audit_archive(request.out, tables.TABLES, request.dtd) as archive:
        position, digest = head_of(context.store)
        sealed = f"{position}:{digest}"
        for lines in log_lines(context.store, position, executor, archive.spell):
            archive.add_lines(tables.LOG.name, lines)
        state = SealedState(context.store, position)
        sums = Sums()
        bookings = Bookings(state, days)
        for rows in bookings.rows(executor):
            sums.add_bookings(rows)
            archive.add_rows(tables.BOOKINGS.name, rows)
        add_shared(state, archive)
        parts = [
            Part(names, {name: bookings.debtors[name] for name in names if name in bookings.debtors})
            for names in batches(state.names(Contract), WHOLE_HISTORIES)
        ]
        task = partial(_spelt_part, position=position, days=days, spell=archive.spell)
        for part in context.executor(request.workers, request.progress)(context.store, task, parts):
            sums.add(part.sums)
            for table, lines in part.lines.items():
                archive.add_lines(table, lines)
            if request.documents:
                _add_documents(state, archive, part.documents)
        state.catch_up()

        warnings = []
        remarks = []
        if bookings.booked_until < days.last:
            warnings.append(Message("audit_export.not-booked", day=days.last))
            remarks.append(f"Kein Buchungsstapel reicht bis zum {german.day(days.last)}.")
        origin = _origin(state, days)
        files = archive.finish_tables(origin)
        files.append(archive.add_file(NOTE, note(origin, sealed, files, sums, remarks)))
    return results.AuditExport(
        file=str(request.out),
        first_day=days.start,
        last_day=days.last,
        seal=sealed,
        files=tuple(files),
        warnings=warnings,
    )


@frozen
class _SpeltPart:
    """What a worker hands back of some contracts. Their lines pass between processes far faster than their rows."""

    lines: dict[str, Lines]
    sums: Sums
    documents: list[Row]


def _spelt_part(store: Store, part: Part, *, position: int, days: Period, spell: Spell) -> _SpeltPart:
    rows = rows_of_contracts(store, part, position=position, days=days)
    sums = Sums()
    sums.add_contracts(rows)
    return _SpeltPart({table: spell(own) for table, own in rows.items()}, sums, rows[tables.DOCUMENTS.name])


def _origin(state: SealedState, days: Period) -> Origin:
    supplier = state.load(SupplierBook, SupplierBook.NAME).on(EVER)
    details = supplier.details if supplier else {}
    return Origin(name=details.get("name", ""), location=details.get("city", ""), days=days)


def _add_documents(state: SealedState, archive: AuditArchive, documents: list[Row]) -> None:
    for name, _, _, digest, _ in documents:
        if digest:
            content = state.files([str(name)]).get(str(name), b"")
            if archive.add_file(f"{tables.DOCUMENTS.name}/{name}", content).sha256 != digest:
                state.catch_up()
                raise RefusedError(Message("audit_export.document-damaged", file=str(name)))
