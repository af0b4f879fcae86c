"""Reporting a fault that repeats only once, with a count."""

from collections.abc import Hashable, Iterable

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.messages import Message

_MOST_LISTED = 5
"""So few equal faults are listed one by one."""


@define
class _Repeated:
    first: list[Fault] = Factory(list)
    count: int = 0
    last_line: int | None = None


@define
class Faults:
    """Collects faults, and keeps only the first few of those that are alike."""

    _by_likeness: dict[Hashable, _Repeated] = Factory(dict)

    def __len__(self) -> int:
        return len(self._by_likeness)

    def add(self, place: Place, message: Message | str, likeness: Hashable) -> None:
        """Note a fault. Those of one file with the same `likeness` count as one that repeats."""
        repeated = self._by_likeness.setdefault((place.file, likeness), _Repeated())
        repeated.count += 1
        repeated.last_line = place.line
        if repeated.count <= _MOST_LISTED:
            repeated.first.append(fault_at(place, message))

    def listed(self) -> list[Fault]:
        """Return the faults. One that repeats often is followed by its count."""
        faults = []
        for repeated in self._by_likeness.values():
            first = repeated.first[0]
            if repeated.count <= _MOST_LISTED:
                faults += repeated.first
            else:
                count = Message("imports.fault-repeats", count=repeated.count, last=repeated.last_line)
                faults += [first, Fault(first.file, first.line, count)]
        return faults


def counted(faults: Iterable[Fault]) -> list[Fault]:
    """Return faults in which one that repeats often stands only once, followed by its count."""
    collected = Faults()
    for fault in sorted(dict.fromkeys(faults), key=lambda fault: fault.line or 0):
        # The counts of two different faults may read the same.
        is_count = fault.code == "imports.fault-repeats"
        collected.add(Place(fault.file, fault.line), fault.message, fault if is_count else fault.message)
    return collected.listed()
