"""Closing a month, opening it again, and saying where a correction counts."""

from typing import get_args

from attrs import field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.books.booking import BookingPass
from waermekonto.application.context import Context
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.books.closing import Books
from waermekonto.domain.books.invoices import Placement, shares_of
from waermekonto.domain.kernel.days import day_before
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message


@frozen
class CloseMonth:
    """The request to close a month, such as 2025-12, and all before it."""

    month: str
    on: Day | None = field(default=None, kw_only=True)


@use_case(CloseMonth)
def close_month(context: Context, request: CloseMonth) -> results.BooksChange:
    """Close a month that is wholly booked. What belongs to it later is booked on the first open day."""
    month = arguments.month(arguments.name(request.month, "month"))
    stamp = context.stamp_up_to_today(request.on)

    def attempt() -> results.BooksChange:
        books = context.store.load(Books, Books.NAME)
        books.close(month, stamp)
        rest = BookingPass(context.store, month.last, stamp, dry_run=True).book(context.executor())
        if rest.count or rest.refused:
            raise RefusedError(Message("books.book-first", last=month.last))
        context.store.commit([books])
        return _change(books, Message("books.closed", last=month.last))

    return until_saved(attempt)


@frozen
class ReopenMonth:
    """The request to open a month again, and all after it."""

    month: str
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(ReopenMonth)
def reopen_month(context: Context, request: ReopenMonth) -> results.BooksChange:
    """Open a closed month again. What was booked on a later day meanwhile stays there."""
    month = arguments.month(arguments.name(request.month, "month"))
    stamp = context.stamp_up_to_today(request.on, arguments.name(request.reason, "reason"))

    def attempt() -> results.BooksChange:
        books = context.store.load(Books, Books.NAME)
        books.reopen(month, stamp)
        context.store.commit([books])
        return _change(books, Message("books.reopened", first=month.start))

    return until_saved(attempt)


@frozen
class PlaceInvoice:
    """The request to let a correction or a cancellation count in the period of `supply`, or on its day of `issue`."""

    number: str
    period: Placement
    reason: str = field(kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(PlaceInvoice)
def set_tax_period(context: Context, request: PlaceInvoice) -> results.BooksChange:
    """Overrule the period that follows from an invoice's cause. The next batch moves what is booked already."""
    placement: Placement = arguments.one_of(request.period, get_args(Placement), "period")
    stamp = context.stamp_up_to_today(request.on, arguments.name(request.reason, "reason"))
    contract, invoice = find_invoice(context.store, arguments.name(request.number, "number"), stamp.on)

    def attempt() -> results.BooksChange:
        books = context.store.load(Books, Books.NAME)
        books.place(contract.name, invoice, placement, stamp)
        context.store.commit([books])
        day = shares_of(contract, invoice, books.placements(contract.name, stamp.on))[0].day
        return _change(books, Message("books.placed", number=invoice.number, day=day))

    return until_saved(attempt)


def _change(books: Books, note: Message) -> results.BooksChange:
    return results.BooksChange(closed_until=day_before(books.first_open_day) if books.closings else None, notes=(note,))
