"""A batch of bookings, a closed month, and a clerk's word on where an invoice counts."""

from pendulum import Date

from support.office import NOW
from waermekonto.domain.books.closing import Books, InvoicePlaced
from waermekonto.domain.kernel.streams import CommandStamp


def live(office):
    office.books(until="2024-12-31")
    office.close_month("2024-12")
    store = office._context.store
    books = store.load(Books, Books.NAME)
    number = office.invoices("H1")[-1].number
    stamp = CommandStamp(Date(2026, 12, 1), "tester", NOW)
    books._record(InvoicePlaced, stamp, contract="H1", number=number, placement="supply")
    store.commit([books])
