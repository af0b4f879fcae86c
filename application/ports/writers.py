"""The port through which the use cases write documents, exports and files."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Literal, Protocol

from pendulum import Date

from waermekonto.application.arguments import FileName
from waermekonto.domain.kernel.messages import Worded

if TYPE_CHECKING:
    from waermekonto.application.ports.audit_archive import AuditArchive, Table
    from waermekonto.application.ports.bank_orders import DebitOrder, FileHeader, RefundOrder
    from waermekonto.application.ports.bookkeeping import BatchHead, BookingRow, DebtorRow, Sheet
    from waermekonto.application.ports.letters import Letter
    from waermekonto.application.ports.parties import AddressedInvoice, Seller
    from waermekonto.application.results import Invoice

Profile = Literal["zugferd", "xrechnung"]
"""A kind of e-invoice."""


class Writers(Protocol):
    """Turns letters and exports into the bytes of their formats, and puts files into folders.

    The same input gives the same bytes, and what a format cannot hold raises RefusedError.
    An adapter can be pickled, since it travels with each task to a worker process.
    """

    def pdf(self, letter: Letter) -> bytes:
        """Return a letter as PDF/A."""

    def print_file(self, letters: Sequence[bytes], title: str, day: Date) -> bytes:
        """Return some PDFs as one PDF/A, in which each begins on a front page."""

    def missing_for_einvoice(self, invoice: AddressedInvoice, profile: Profile) -> Sequence[Worded]:
        """Return each fact that a profile needs and an invoice lacks."""

    def einvoice(self, invoice: AddressedInvoice, letter: Letter, profile: Profile) -> bytes:
        """Return an e-invoice, which holds both the invoice's data and its letter."""

    def datev_batch(self, rows: Sequence[BookingRow], head: BatchHead) -> bytes:
        """Return bookings of one fiscal year as a DATEV file."""

    def datev_debtors(self, rows: Sequence[DebtorRow], head: BatchHead) -> bytes:
        """Return debtors' names and addresses as a DATEV file."""

    def write_workbook(self, file: FileName, sheets: Sequence[Sheet]) -> None:
        """Write tables as the sheets of an xlsx file."""

    def audit_archive(
        self, file: FileName, tables: Sequence[Table], dtd: FileName | None
    ) -> AbstractContextManager[AuditArchive]:
        """Begin the zip file for a tax audit. It is there once the block has ended without an error."""

    def bo4e(self, invoices: Iterable[Invoice], seller: Seller | None) -> Iterable[bytes]:
        """Return invoices as BO4E objects in JSON, piece by piece."""

    def line_table(self, invoices: Iterable[Invoice], format: Literal["csv", "xlsx"]) -> Iterable[bytes]:
        """Return a table with a row for each line of some invoices, piece by piece."""

    def debit_file(self, orders: Sequence[DebitOrder], header: FileHeader) -> bytes:
        """Return direct debits as pain.008."""

    def refund_file(self, orders: Sequence[RefundOrder], header: FileHeader) -> bytes:
        """Return refunds as pain.001."""

    def make_folder(self, folder: FileName) -> str:
        """Make a folder unless it exists, and return its absolute path."""

    def write_file(self, folder: str, name: str, content: bytes) -> None:
        """Write a whole file or none."""

    def write_pieces(self, file: FileName, pieces: Iterable[bytes]) -> str:
        """Write a whole file or none, and return its SHA-256."""
