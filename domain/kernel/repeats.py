"""Reporting a fault that repeats only once, with a count."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Self

from attrs import Factory, define

from waermekonto.domain.kernel.errors import COUNT_CODES, Fault, Place
from waermekonto.domain.kernel.messages import Message, Value, column, message_of

_MOST_LISTED = 5
"""So few faults of one kind are listed one by one."""
_COLUMN = column("").code

_Found = tuple[int, Message]
"""A line and its fault. Only the few that are listed get put into words."""


@define
class _Kind:
    """The faults of one kind in one file."""

    first: list[_Found] = Factory(list)
    first_lines: dict[Message, int] = Factory(dict)
    """The first few different messages, each with the line in which it first stands."""
    count: int = 0
    last_line: int = 0
    latest: _Found | None = None

    def add(self, line: int, message: Message) -> None:
        """Count a fault, unless it has just been noted. Rows are not decided in the order of their lines."""
        found = (line, message)
        if found == self.latest or found in self.first:
            return
        self.latest = found
        self.count += 1
        self.last_line = max(line, self.last_line)
        if self.count <= _MOST_LISTED:
            self.first.append(found)
        self.first_lines[message] = min(line, self.first_lines.get(message, line))
        if len(self.first_lines) > _MOST_LISTED:
            del self.first_lines[max(reversed(self.first_lines), key=self.first_lines.__getitem__)]

    def listed(self, file: str) -> list[Fault]:
        """Return all of a few faults, or else the first different ones and their count."""
        is_few = self.count <= _MOST_LISTED
        found = self.first if is_few else [(line, message) for message, line in self.first_lines.items()]
        faults = [Fault(file, line or None, message) for line, message in sorted(found, key=lambda each: each[0])]
        if is_few:
            return faults
        if len(faults) == 1:
            count = Message("imports.fault-repeats", count=self.count, last=self.last_line)
        else:
            count = Message("imports.kind-of-fault-repeats", count=self.count, last=self.last_line, listed=len(faults))
        return [*faults, Fault(file, faults[-1].line, count)]


@define
class Faults:
    """Collects faults in bounded memory. Of those that differ only in their values, it keeps the first few.

    Its length is the number of faults that were noted. Going through it gives those to report.
    """

    _kinds: dict[tuple[str, Hashable], _Kind] = Factory(dict)
    _noted: int = 0

    def __len__(self) -> int:
        return self._noted

    def __iter__(self) -> Iterator[Fault]:
        return (fault for (file, _), kind in self._kinds.items() for fault in kind.listed(file))

    def __iadd__(self, faults: Iterable[Fault]) -> Self:
        """Take in faults that were collected apart. A count is about the kind of the fault before it."""
        kind = None
        for fault in faults:
            if kind and fault.code in COUNT_CODES:
                kind.count += _unlisted(fault)
                kind.last_line = max(kind.last_line, int(str(fault.values["last"])))
            else:
                kind = self._add(Place(fault.file, fault.line), fault.message.message)
        return self

    def add(self, place: Place, message: Message | str) -> None:
        """Note the fault of the entry at a place."""
        self._add(place, message_of(message))

    def _add(self, place: Place, message: Message) -> _Kind:
        self._noted += 1
        # What has no line is no row, and could not be found again from a count.
        key = (place.file, _likeness(message) if place.line else message)
        kind = self._kinds.setdefault(key, _Kind())
        kind.add(place.line or 0, message)
        return kind


def count_of(faults: Iterable[Fault]) -> int:
    """Return how many faults a report stands for, those that it only counts included."""
    return sum(
        _unlisted(fault) if fault.code in COUNT_CODES else 1
        for fault in faults
        # That line only says why the list ends.
        if not fault.code.endswith(".too-many-faults")
    )


def _unlisted(count: Fault) -> int:
    return int(str(count.values["count"])) - int(str(count.values.get("listed", 1)))


def _likeness(value: Value) -> Hashable:
    """Return the codes and the columns of a message, without the names, days and figures of its row."""
    if isinstance(value, tuple):
        return frozenset(map(_likeness, value))
    if not isinstance(value, Message):
        return None
    if value.code == _COLUMN:
        return value
    # One row may get a suggestion, and the next none.
    parts = (_likeness(part) for name, part in value.values.items() if name != "suggestion")
    return (value.code, *parts)
