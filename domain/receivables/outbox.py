"""What all sending of letters shares: the day with which it begins, and the print runs that are complete."""

from attrs import frozen
from pendulum import Date

from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


@frozen(kw_only=True)
class SendingBegun(Event):
    """The letters of a day and later are to be sent. Older ones went out in some other way."""

    TOPIC = "outbox.sending-begun"
    since: Date

    def apply(self, outbox: "Outbox") -> None:
        outbox.since = self.since


@frozen(kw_only=True)
class PrintRunWritten(Event):
    """All files of a print run were written."""

    TOPIC = "outbox.print-run-written"
    print_run: str

    def apply(self, outbox: "Outbox") -> None:
        outbox.written.add(self.print_run)


class Outbox(Stream):
    """The one stream about sending. Each letter's own sending is a `Dispatch` of its contract."""

    KIND = "outbox"
    NAME = "letters"

    def __init__(self) -> None:
        self.since: Date | None = None
        self.written: set[str] = set()

    def begin(self, since: Date, stamp: CommandStamp) -> None:
        """Record the date of the oldest letter that is to be sent."""
        if since != self.since:
            self._record(SendingBegun, stamp, since=since)

    def complete(self, print_run: str, stamp: CommandStamp) -> None:
        """Record that a print run's files were written."""
        if print_run not in self.written:
            self._record(PrintRunWritten, stamp, print_run=print_run)
