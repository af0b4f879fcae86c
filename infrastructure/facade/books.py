"""The API for the books and their reports."""

from waermekonto.application.audit_export.exporting import audit_export
from waermekonto.application.books.accrual import accrual
from waermekonto.application.books.ageing import arrears_by_age
from waermekonto.application.books.batch_files import booking_batch
from waermekonto.application.books.booking import books
from waermekonto.application.books.decisions import close_month, reopen_month, set_tax_period
from waermekonto.application.books.revenue import revenue
from waermekonto.application.books.vat_return import vat_return
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Books(Session):
    """The methods for the tax adviser."""

    books = method(books)
    booking_batch = method(booking_batch)
    close_month = method(close_month)
    reopen_month = method(reopen_month)
    set_tax_period = method(set_tax_period)
    vat_return = method(vat_return)
    accrual = method(accrual)
    revenue = method(revenue)
    arrears_by_age = method(arrears_by_age)
    audit_export = method(audit_export)
