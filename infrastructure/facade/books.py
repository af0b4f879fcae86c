"""The API for the books and their reports."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.audit_export import exporting
    from waermekonto.application.books import accrual, ageing, batch_files, booking, decisions, revenue, vat_return
else:
    exporting = on_first_use("audit_export.exporting")
    accrual = on_first_use("books.accrual")
    ageing = on_first_use("books.ageing")
    batch_files = on_first_use("books.batch_files")
    booking = on_first_use("books.booking")
    decisions = on_first_use("books.decisions")
    revenue = on_first_use("books.revenue")
    vat_return = on_first_use("books.vat_return")


class Books(Session):
    """The methods for the tax adviser."""

    books = method(lambda: booking.books)
    booking_batch = method(lambda: batch_files.booking_batch)
    close_month = method(lambda: decisions.close_month)
    reopen_month = method(lambda: decisions.reopen_month)
    set_tax_period = method(lambda: decisions.set_tax_period)
    vat_return = method(lambda: vat_return.vat_return)
    accrual = method(lambda: accrual.accrual)
    revenue = method(lambda: revenue.revenue)
    arrears_by_age = method(lambda: ageing.arrears_by_age)
    audit_export = method(lambda: exporting.audit_export)
