"""Room outside the memory, for what one command must keep until it saves."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, Protocol, TypeVar

T = TypeVar("T")


class Spool(Protocol):
    """Bytes under keys. Nobody else can read them, and they vanish with this object or its process."""

    def add(self, entries: Iterable[tuple[str, bytes]]) -> None:
        """Keep each entry, beside those that its key has already."""

    def read(self, keys: Iterable[str]) -> Sequence[tuple[str, bytes]]:
        """Return the entries of some keys. Those of one key are in the order in which they were added."""


class Spooled(Generic[T]):
    """A list of big values of which only the last is in memory. So a list of one needs no spool."""

    def __init__(self, open_spool: Callable[[], Spool]) -> None:
        self._spool = open_spool()
        self._spooled = 0
        self._last: list[T] = []

    def append(self, value: T) -> None:
        """Add a value, which must not change afterwards."""
        if self._last:
            self._spool.add([(str(self._spooled), pickle.dumps(self._last.pop()))])
            self._spooled += 1
        self._last.append(value)

    def __iter__(self) -> Iterator[T]:
        for position in range(self._spooled):
            ((_, pickled),) = self._spool.read([str(position)])
            yield pickle.loads(pickled)
        yield from self._last
