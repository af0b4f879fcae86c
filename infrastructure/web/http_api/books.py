"""The routes for the books and their reports."""

from waermekonto.application.audit_export.exporting import audit_export
from waermekonto.application.books.accrual import accrual
from waermekonto.application.books.ageing import arrears_by_age
from waermekonto.application.books.batch_files import booking_batch
from waermekonto.application.books.booking import books
from waermekonto.application.books.decisions import close_month, reopen_month, set_tax_period
from waermekonto.application.books.ledger import write_ledger
from waermekonto.application.books.revenue import revenue
from waermekonto.application.books.vat_return import vat_return
from waermekonto.infrastructure.web.http_api.declaring import command, download, report
from waermekonto.infrastructure.web.http_api.parameters import HIDDEN

_LEDGER_FILES = {"datev": "EXTF_Buchungsstapel.csv", "csv": "ledger.csv", "xlsx": "ledger.xlsx", "bo4e": "ledger.json"}
_LEDGER_SUMMARY = "Export the invoices that were issued on some days."

HANDLERS = [
    command("/books/batches", books, files="folder", long=True),
    command("/books/batches/files", booking_batch, files="folder", long=True),
    command("/books/close-month", close_month),
    command("/books/reopen-month", reopen_month),
    command("/books/tax-periods", set_tax_period),
    command("/audit-exports", audit_export, files="out", file_name="audit.zip", long=True, fields={"dtd": HIDDEN}),
    download("/ledger", write_ledger, _LEDGER_FILES, name="ledger", summary=_LEDGER_SUMMARY),
    *report("/reports/vat-return", vat_return),
    *report("/reports/accrual", accrual),
    *report("/reports/revenue", revenue),
    *report("/reports/arrears", arrears_by_age),
]
