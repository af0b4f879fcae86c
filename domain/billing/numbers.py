"""Invoice numbers. They have no gaps because they are saved together with their invoices."""

from attrs import frozen

from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


def invoice_number(counter: int) -> str:
    """Return the number of the invoice that is issued in this place, from 1."""
    return f"WK-{counter:06}"


def counter_of(number: str) -> int:
    """Return the place in which the invoice with this number was issued."""
    return int(number.rpartition("-")[2])


@frozen(kw_only=True)
class NumbersTaken(Event):
    """The numbers from `first` to `last` were given to invoices."""

    TOPIC = "numbers.taken"
    first: int
    last: int

    def apply(self, numbers: "NumberRange") -> None:
        numbers.last = self.last


class NumberRange(Stream):
    """The one sequence of all invoice numbers."""

    KIND = "numbers"
    NAME = "invoices"

    def __init__(self) -> None:
        self.last = 0

    @classmethod
    def after(cls, latest: NumbersTaken | None) -> "NumberRange":
        """Return the range from its latest event alone, which says all there is to know."""
        numbers = cls.replayed(cls.NAME)
        if latest:
            numbers.version = latest.originator_version - 1
            latest.mutate(numbers)
        return numbers

    def take(self, count: int, stamp: CommandStamp) -> list[str]:
        """Use up the next numbers, and return them."""
        counters = range(self.last + 1, self.last + count + 1)
        if counters:
            self._record(NumbersTaken, stamp, first=counters[0], last=counters[-1])
        return [invoice_number(counter) for counter in counters]
