"""Invoice numbers. They have no gaps because they are saved together with their invoices."""

import re

from attrs import frozen

from waermekonto.domain.kernel.errors import RefusedError, UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream

_PREFIX = re.compile(r"(?:[A-Z0-9][A-Z0-9-]{0,9})?")
"""What a file's name, a URL, a bank text and a DATEV document field can all hold."""
_MOST_DIGITS = 9
_LAST_DIGITS = re.compile(r"[0-9]{1,18}$")


def folded_number(number: str) -> str:
    """Return the letters and digits of an invoice's number, which is all that payers and banks keep of it."""
    return "".join(filter(str.isalnum, number)).upper()


@frozen(kw_only=True)
class Series:
    """The form of the invoice numbers: a prefix, and a counter with at least so many digits."""

    prefix: str = "WK-"
    width: int = 6
    first: int = 1

    def number(self, place: int) -> str:
        """Return the number of the invoice that is issued in this place, from 1."""
        return f"{self.prefix}{self.first + place - 1:0{self.width}}"

    def place_of(self, written: str) -> int | None:
        """Return the place of a number, however it is spaced, or None if this series never gives it."""
        folded = folded_number(written)
        digits = folded.removeprefix(folded_number(self.prefix))
        if not (digits.isascii() and digits.isdigit() and len(digits) <= 2 * _MOST_DIGITS):
            return None
        place = int(digits) - self.first + 1
        return place if place >= 1 and folded_number(self.number(place)) == folded else None

    def meant_by(self, typed: str) -> set[str]:
        """Return the numbers that a clerk may mean, who leaves out the prefix or the leading zeros."""
        folded = folded_number(typed)
        counters = {folded, folded.removeprefix(folded_number(self.prefix))}
        usable = (digits for digits in counters if digits.isascii() and digits.isdigit() and len(digits) < 12)
        return {self.number(int(digits) - self.first + 1) for digits in usable}

    def require_usable(self) -> None:
        """Raise UsageError for a form that some file or format could not hold."""
        if not (isinstance(self.prefix, str) and _PREFIX.fullmatch(self.prefix)):
            raise UsageError(Message("takeover.bad-prefix", prefix=str(self.prefix)))
        for name, value, most in (("width", self.width, _MOST_DIGITS), ("first", self.first, 10**_MOST_DIGITS - 1)):
            if type(value) is not int or not 1 <= value <= most:
                raise UsageError(Message("settings.out-of-range", name=name, least=1, most=most))


def counter_of(number: str) -> int:
    """Return the digits that end an invoice's number. They rise in the order of issue, in every series."""
    digits = _LAST_DIGITS.search(number)
    if digits is None:
        raise ValueError(f"{number} is no invoice number")
    return int(digits[0])


@frozen(kw_only=True)
class SeriesSet(Event):
    """The invoice numbers were given another form."""

    TOPIC = "numbers.series-set"
    series: Series

    def apply(self, numbers: "NumberRange") -> None:
        numbers.series = self.series


@frozen(kw_only=True)
class NumbersTaken(Event):
    """The numbers in the places from `first` to `last` were given to invoices."""

    TOPIC = "numbers.taken"
    first: int
    last: int
    series: Series = Series()

    def apply(self, numbers: "NumberRange") -> None:
        numbers.last = self.last
        numbers.series = self.series


class NumberRange(Stream):
    """The one sequence of all invoice numbers."""

    KIND = "numbers"
    NAME = "invoices"

    def __init__(self) -> None:
        self.last = 0
        self.series = Series()

    @classmethod
    def after(cls, latest: Event | None) -> "NumberRange":
        """Return the range from its latest event alone, which says all there is to know."""
        numbers = cls.replayed(cls.NAME)
        if latest:
            numbers.version = latest.originator_version - 1
            latest.mutate(numbers)
        return numbers

    def set_series(self, series: Series, stamp: CommandStamp) -> None:
        """Give the numbers another form. Raises RefusedError once an invoice has one."""
        series.require_usable()
        if series == self.series:
            return
        if self.last:
            raise RefusedError(Message("takeover.series-begun", number=self.series.number(1)))
        self._record(SeriesSet, stamp, series=series)

    def take(self, count: int, stamp: CommandStamp) -> list[str]:
        """Use up the next numbers, and return them."""
        places = range(self.last + 1, self.last + count + 1)
        if places:
            self._record(NumbersTaken, stamp, first=places[0], last=places[-1], series=self.series)
        return [self.series.number(place) for place in places]
