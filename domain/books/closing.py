"""What a clerk has decided about the books: which months are closed, and where a correction counts."""

from attrs import frozen
from pendulum import Date

from waermekonto.domain.books.invoices import Placement
from waermekonto.domain.kernel.days import Period, month_label, month_of
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import ALWAYS
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream
from waermekonto.domain.settlement.invoice import Invoice


@frozen(kw_only=True)
class MonthsClosed(Event):
    """The months before a day were closed, and those from it on are open."""

    TOPIC = "books.months-closed"
    first_open_day: Date

    def apply(self, books: "Books") -> None:
        books.closings.append((self.on, self.first_open_day))


@frozen(kw_only=True)
class InvoicePlaced(Event):
    """A clerk said in which period a correction or a cancellation counts."""

    TOPIC = "books.invoice-placed"
    contract: str
    number: str
    placement: Placement

    def apply(self, books: "Books") -> None:
        books.placed.append(self)


class Books(Stream):
    """The one stream of those decisions."""

    KIND = "books"
    NAME = "own"

    def __init__(self) -> None:
        self.closings: list[tuple[Date, Date]] = []
        """The day of each decision, and the first open day after it."""
        self.placed: list[InvoicePlaced] = []

    @property
    def first_open_day(self) -> Date:
        return self.closings[-1][1] if self.closings else ALWAYS

    def closed_on(self, day: Date) -> Date | None:
        """Return since when a day's month has been closed, or None if it is open."""
        since = None
        for decided_on, first_open_day in self.closings:
            since = (since or decided_on) if day < first_open_day else None
        return since

    def placements(self, contract: str, on: Date) -> dict[str, Placement]:
        """Return the decisions about a contract's invoices that were made by a day."""
        return {each.number: each.placement for each in self.placed if each.contract == contract and each.on <= on}

    def close(self, month: Period, stamp: CommandStamp) -> None:
        """Close a month and all before it."""
        if month.stop <= self.first_open_day:
            raise RefusedError(Message("books.closed-already", month=month_label(month_of(month.start))))
        if stamp.on < month.last:
            raise RefusedError(Message("books.month-not-over", month=month_label(month_of(month.start))))
        self._record(MonthsClosed, stamp, first_open_day=month.stop)

    def reopen(self, month: Period, stamp: CommandStamp) -> None:
        """Open a month again, and all after it."""
        if month.start >= self.first_open_day:
            raise RefusedError(Message("books.not-closed", month=month_label(month_of(month.start))))
        self._record(MonthsClosed, stamp, first_open_day=month.start)

    def place(self, contract: str, invoice: Invoice, placement: Placement, stamp: CommandStamp) -> None:
        """Overrule the period that follows from an invoice's cause."""
        if invoice.kind == "bill":
            raise RefusedError(Message("books.bill-has-its-period", number=invoice.number))
        self._record(InvoicePlaced, stamp, contract=contract, number=invoice.number, placement=placement)
