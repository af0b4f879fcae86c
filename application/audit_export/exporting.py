"""The use case that writes the export for a tax audit."""

from functools import partial

from attrs import frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day, FileName
from waermekonto.application.audit.verify import seal
from waermekonto.application.audit_export import tables
from waermekonto.application.audit_export.cells import Rows
from waermekonto.application.audit_export.change_log import log_rows
from waermekonto.application.audit_export.contract_rows import Part, rows_of_contracts
from waermekonto.application.audit_export.note import NOTE, Sums, note
from waermekonto.application.audit_export.sealed_state import SealedState
from waermekonto.application.audit_export.shared_rows import Bookings, add_shared
from waermekonto.application.context import Context, Progress
from waermekonto.application.ports.audit_archive import AuditArchive, Origin
from waermekonto.application.storage.store import batches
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
    executor = context.executor(request.workers, request.progress)
    with context.writers.audit_archive(request.out, tables.TABLES, request.dtd) as archive:
        sealed = seal(context.store)
        state = SealedState(context.store, int(sealed.partition(":")[0]))
        sums = Sums()
        bookings = Bookings(state, days)
        archive.add_rows(tables.BOOKINGS.name, sums.counted(bookings.rows()))
        add_shared(state, archive)
        parts = [
            Part(names, {name: bookings.debtors[name] for name in names if name in bookings.debtors})
            for names in batches(state.names(Contract))
        ]
        for rows in executor(context.store, partial(rows_of_contracts, position=state.position, days=days), parts):
            sums.add_contracts(rows)
            for table, own in rows.items():
                archive.add_rows(table, own)
            if request.documents:
                _add_documents(state, archive, rows)
        archive.add_rows(tables.LOG.name, log_rows(state))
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


def _origin(state: SealedState, days: Period) -> Origin:
    supplier = state.load(SupplierBook, SupplierBook.NAME).on(EVER)
    details = supplier.details if supplier else {}
    return Origin(name=details.get("name", ""), location=details.get("city", ""), days=days)


def _add_documents(state: SealedState, archive: AuditArchive, rows: Rows) -> None:
    for name, _, _, digest, _ in rows[tables.DOCUMENTS.name]:
        if digest:
            content = state.files([str(name)]).get(str(name), b"")
            if archive.add_file(f"{tables.DOCUMENTS.name}/{name}", content).sha256 != digest:
                state.catch_up()
                raise RefusedError(Message("audit_export.document-damaged", file=str(name)))
