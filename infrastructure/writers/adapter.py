"""The adapter for the port `Writers`. Its libraries are loaded on first use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application.arguments import FileName
from waermekonto.application.ports.writers import Profile
from waermekonto.domain.kernel.messages import Worded
from waermekonto.infrastructure.writers import output

if TYPE_CHECKING:
    from waermekonto.application.ports.audit_archive import AuditArchive, Table
    from waermekonto.application.ports.bank_orders import DebitOrder, FileHeader, RefundOrder
    from waermekonto.application.ports.bookkeeping import BatchHead, BookingRow, DebtorRow, Sheet
    from waermekonto.application.ports.letters import Letter
    from waermekonto.application.ports.parties import AddressedInvoice, Seller
    from waermekonto.application.results import Invoice


@frozen
class FileWriters:
    """Implements `Writers`."""

    def pdf(self, letter: Letter) -> bytes:
        from waermekonto.infrastructure.writers.documents.pdf import render

        return render(letter)

    def print_file(self, letters: Sequence[bytes], title: str, day: Date) -> bytes:
        from waermekonto.infrastructure.writers.documents.print_file import print_file

        return print_file(letters, title, day)

    def missing_for_einvoice(self, invoice: AddressedInvoice, profile: Profile) -> Sequence[Worded]:
        from waermekonto.infrastructure.writers.einvoice import missing_for

        return missing_for(invoice, profile)

    def einvoice(self, invoice: AddressedInvoice, letter: Letter, profile: Profile) -> bytes:
        from waermekonto.infrastructure.writers.documents.pdf import render
        from waermekonto.infrastructure.writers.einvoice import as_zugferd, invoice_xml

        if profile == "zugferd":
            return as_zugferd(render(letter, xml=invoice_xml(invoice, profile)))
        # What the law asks beyond the amounts is in the PDF, so that goes along.
        return invoice_xml(invoice, profile, attachment=render(letter))

    def datev_batch(self, rows: Sequence[BookingRow], head: BatchHead) -> bytes:
        from waermekonto.infrastructure.writers.exports.datev import datev_batch

        return datev_batch(rows, head)

    def datev_debtors(self, rows: Sequence[DebtorRow], head: BatchHead) -> bytes:
        from waermekonto.infrastructure.writers.exports.datev_debtors import datev_debtors

        return datev_debtors(rows, head)

    def write_workbook(self, file: FileName, sheets: Sequence[Sheet]) -> None:
        from waermekonto.infrastructure.writers.exports.workbook import workbook_of

        output.write_file(Path(file), workbook_of(sheets))

    def audit_archive(
        self, file: FileName, tables: Sequence[Table], dtd: FileName | None
    ) -> AbstractContextManager[AuditArchive]:
        from waermekonto.infrastructure.writers.exports.audit_zip import audit_archive

        return audit_archive(Path(file), tables, None if dtd is None else Path(dtd))

    def bo4e(self, invoices: Iterable[Invoice], seller: Seller | None) -> Iterable[bytes]:
        from waermekonto.infrastructure.writers.exports.bo4e import bo4e_json

        return bo4e_json(invoices, seller)

    def line_table(self, invoices: Iterable[Invoice], format: Literal["csv", "xlsx"]) -> Iterable[bytes]:
        from waermekonto.infrastructure.writers.exports.lines import lines_csv, lines_xlsx

        return lines_csv(invoices) if format == "csv" else [lines_xlsx(invoices)]

    def debit_file(self, orders: Sequence[DebitOrder], header: FileHeader) -> bytes:
        from waermekonto.infrastructure.writers.exports.sepa import debit_file

        return debit_file(orders, header)

    def refund_file(self, orders: Sequence[RefundOrder], header: FileHeader) -> bytes:
        from waermekonto.infrastructure.writers.exports.sepa import refund_file

        return refund_file(orders, header)

    def make_folder(self, folder: FileName) -> str:
        return str(output.make_folder(Path(folder)))

    def write_file(self, folder: str, name: str, content: bytes) -> None:
        output.write_file(Path(folder, name), content)

    def write_pieces(self, file: FileName, pieces: Iterable[bytes]) -> str:
        return output.write_pieces(Path(file), pieces)
