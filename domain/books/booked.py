"""What the batches hold of one contract. It has a stream of its own, which billing never loads."""

from collections import Counter
from collections.abc import Iterable

from attrs import frozen
from pendulum import Date

from waermekonto.domain.books.entries import Changes, Entry
from waermekonto.domain.books.proofs import Balances
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


@frozen(kw_only=True)
class Position:
    """Where a contract stands after a batch. While only advances come in, the next batch needs nothing else."""

    version: int
    """Of the contract's stream."""
    basis: str
    """A fingerprint of all else that its entries rest on."""
    unbilled_from: Date
    """No bill covers this day or a later one."""
    quiet_after: Date
    """An advance that is paid after this day changes no other entry."""
    booked: Balances
    expected: Balances
    later: Changes
    """What lay after the batch's last day."""


@frozen(kw_only=True)
class EntriesBooked(Event):
    """A batch took entries of a contract, or of the bank's waiting list."""

    TOPIC = "books.entries-booked"
    batch: int
    changes: Changes
    position: Position
    debtor: int | None = None
    """The contract's own account, once it has one."""
    is_debtor_given: bool = False
    """True if this batch has chosen that number, and no list named it."""
    addressee: tuple[int, ...] = ()
    """The serials of the customer's entries that the last debtor file had."""
    is_in_debtor_file: bool = False


class Booked(Stream):
    """The booked entries of the stream whose id is its name."""

    KIND = "booked"

    @classmethod
    def at(cls, name: str, version: int) -> "Booked":
        """Return the stream ready for its next event. It keeps no state, so none needs to be loaded."""
        booked = cls.replayed(name)
        booked.version = version
        return booked

    def book(self, stamp: CommandStamp, **fields: object) -> None:
        """Record what a batch has taken."""
        self._record(EntriesBooked, stamp, **fields)


def standing_entries(events: Iterable[EntriesBooked]) -> list[Entry]:
    """Return the entries that were booked and not reversed."""
    standing: Counter[Entry] = Counter()
    for event in events:
        standing.update(event.changes.added)
        standing.subtract(event.changes.removed)
    return list(standing.elements())
