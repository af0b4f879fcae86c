"""A numbered batch of bookings. It is saved part by part, and counts once it is finished."""

from attrs import frozen
from pendulum import Date

from waermekonto.domain.books.proofs import Balances
from waermekonto.domain.disclosures.supplier import Bookkeeping
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


@frozen(kw_only=True)
class PartBooked(Event):
    """Some contracts' entries were added to a batch."""

    TOPIC = "books.part-booked"
    versions: dict[str, int]
    """The events that hold them, by the name of their stream."""
    next_debtor: int

    def apply(self, batch: "BookingBatch") -> None:
        batch.parts.append(self.versions)
        batch.next_debtor = self.next_debtor
        batch.last_day = self.on


@frozen(kw_only=True)
class BatchFinished(Event):
    """A batch was finished. With its parts, this is all that its files are made of."""

    TOPIC = "books.batch-finished"
    until: Date
    first_open_day: Date
    settings: Bookkeeping
    booked: Balances
    """Of this batch and all before it."""
    later: Balances
    expected: Balances

    def apply(self, batch: "BookingBatch") -> None:
        batch.finished = self
        batch.last_day = self.on


class BookingBatch(Stream):
    """The batch whose number is its name. Each part is an event of it, so two runs cannot book side by side."""

    KIND = "bookings"

    def __init__(self) -> None:
        self.parts: list[dict[str, int]] = []
        self.next_debtor = 0
        self.last_day: Date | None = None
        """The day whose knowledge it holds."""
        self.finished: BatchFinished | None = None

    @property
    def number(self) -> int:
        return int(self.name)

    def add_part(self, versions: dict[str, int], next_debtor: int, stamp: CommandStamp) -> None:
        """Record which events a part has added."""
        self._record(PartBooked, stamp, versions=versions, next_debtor=next_debtor)

    def finish(self, stamp: CommandStamp, **fields: object) -> None:
        """Record that every contract has been seen."""
        self._record(BatchFinished, stamp, **fields)
