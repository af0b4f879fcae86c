"""How far the books are."""

from collections.abc import Sequence

from attrs import frozen
from pendulum import Date

from waermekonto.application.context import Context
from waermekonto.application.use_case import use_case
from waermekonto.domain.books.batches import BookingBatch
from waermekonto.domain.books.closing import Books
from waermekonto.domain.kernel.days import day_before

_MOST_BATCHES = 36


@frozen
class ShowBooks:
    """The request for the state of the books."""


@frozen(kw_only=True)
class BatchHead:
    """A batch of bookings, without them."""

    batch: int
    made_on: Date | None
    until: Date | None
    """None for a batch that was left unfinished."""


@frozen(kw_only=True)
class BooksState:
    """The latest batches, newest first, and the last closed day."""

    batches: Sequence[BatchHead]
    closed_until: Date | None


@use_case(ShowBooks)
def books_state(context: Context, request: ShowBooks) -> BooksState:
    """Return the latest batches of bookings, and how far the months are closed."""
    store = context.store
    names = sorted(store.names(BookingBatch), key=int, reverse=True)[:_MOST_BATCHES]
    loaded = store.load_all(BookingBatch, names)
    heads = [
        BatchHead(batch=each.number, made_on=each.last_day, until=each.finished.until if each.finished else None)
        for each in map(loaded.__getitem__, names)
    ]
    books = store.load(Books, Books.NAME)
    return BooksState(batches=heads, closed_until=day_before(books.first_open_day) if books.closings else None)
