"""The errors that Wärmekonto raises, and the faults of an input."""

from collections.abc import Iterable
from itertools import pairwise

from attrs import field, frozen

from waermekonto.domain.kernel.messages import Coded, Message, Worded, message_of, worded

COUNT_CODES = ("imports.fault-repeats", "imports.kind-of-fault-repeats")
"""Those of the entries in a list of faults that say how often the fault before them occurs."""


@frozen
class Place:
    """Where an entry came from."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file} line {self.line}"

    def as_message(self) -> Message:
        if self.line is None:
            return Message("general.file", file=self.file)
        return Message("general.line", file=self.file, line=self.line)

    def about(self, message: Message | str) -> Message:
        """Return a message with this place before it. It keeps the message's code."""
        return message_of(message).with_values(at=self)


@frozen
class Fault(Coded):
    """One thing wrong with an input, and how to put it right."""

    file: str
    line: int | None
    message: Worded = field(converter=worded)

    @property
    def _worded(self) -> Worded:
        return self.message

    def __str__(self) -> Worded:
        return worded(Place(self.file, self.line).about(self.message))


def fault_at(place: Place, message: Message | str) -> Fault:
    """Return the fault of the entry at a place."""
    return Fault(place.file, place.line, message)


class WaermekontoError(Coded, Exception):
    """The base of every error that Wärmekonto raises on purpose. `code` says which it is, and `values` about what."""

    def __init__(self, message: Message | str = "", *more: object) -> None:
        super().__init__(worded(message), *more)

    @property
    def _worded(self) -> Worded:
        return worded(self.args[0])

    @property
    def message(self) -> Message:
        return self._worded.message


class InputError(WaermekontoError):
    """An import was refused as a whole. `faults` lists every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        # A count belongs to the fault before it, and those of two different faults may read the same.
        distinct = {
            (fault, before if fault.code in COUNT_CODES else None): fault
            for before, fault in pairwise([None, *faults])
            if fault
        }
        self.faults = tuple(sorted(distinct.values(), key=lambda fault: (fault.file, fault.line or 0)))
        Exception.__init__(self, self.faults)

    @property
    def _worded(self) -> Worded:
        return worded(Message("general.faults", faults=map(str, self.faults)))

    def __str__(self) -> Worded:
        return self._worded


class NotFoundError(WaermekontoError):
    """No such tariff, series, contract or invoice."""


class RefusedError(WaermekontoError):
    """The recorded facts do not allow what was asked."""


class UsageError(WaermekontoError, ValueError):
    """An argument makes no sense, whatever the store holds."""


class StoreError(WaermekontoError):
    """The store cannot be opened, read or written."""
