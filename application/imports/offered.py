"""The rows that an import is offered. Those of contracts wait in a spool, and are fetched part by part."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import Any, Generic, TypeVar

from attrs import frozen

from waermekonto.application.ports.readers import Parsed, R
from waermekonto.application.shortcuts.packed_rows import packed, unpacked
from waermekonto.application.shortcuts.reading_rows import ReadingRow
from waermekonto.application.storage.store import Store, batches

T = TypeVar("T")

MOST_IN_MEMORY = 10_000
"""Rows. Smaller imports never use the spool."""
_METER = "\nmeter "
"""Begins the key of a reading that names only its meter. No contract's name has a line break."""

_Placed = tuple[int, R]
"""A row after its position in the import."""


class OfferedRows(Generic[R]):
    """The rows of one import, under their keys: a contract's name or, for a reading without one, its meter's."""

    def __init__(self, store: Store, rows: Iterable[R] = ()) -> None:
        self._store = store
        self._spool = store.recorder.open_spool()
        self._counts: Counter[str] = Counter()
        self._held: dict[str, list[_Placed[R]]] = {}
        self._held_count = 0
        self._unkeyed: list[_Placed[R]] = []
        self._length = 0
        self.kinds: set[type] = set()
        """The classes of the rows."""
        self.extend(rows)

    def __len__(self) -> int:
        return self._length

    def append(self, row: R) -> None:
        """Add a row."""
        self._put(self._length, row)

    def extend(self, rows: Iterable[R]) -> None:
        """Add rows."""
        for row in rows:
            self._put(self._length, row)

    @property
    def keys(self) -> list[str]:
        """The keys, in the order of their first rows."""
        return list(self._counts)

    @property
    def contracts(self) -> list[str]:
        """The keys that are contracts' names."""
        return [key for key in self._counts if not key.startswith(_METER)]

    @property
    def meters(self) -> dict[str, str]:
        """The other keys, each with its meter's number."""
        return {key: key.removeprefix(_METER) for key in self._counts if key.startswith(_METER)}

    @property
    def unkeyed(self) -> list[R]:
        """The rows that name no contract, such as index values or a bank's bookings. They stay in memory."""
        return [row for _, row in self._unkeyed]

    def part(self, keys: Sequence[str]) -> "Part[R]":
        """Return the rows of some keys, which are fetched only when they are used."""
        return Part(self, keys, sum(self._counts[key] for key in keys))

    def parts(self) -> "list[Part[R]]":
        """Return all rows that have a key, in parts of 500 keys."""
        return [self.part(keys) for keys in batches(self.keys)]

    def all(self) -> list[R]:
        """Return all rows at once, in their order."""
        return _in_order([*_placed(*self.fetch(self.keys)), *self._unkeyed])

    def values(self, value_of: Callable[[R], T]) -> list[T]:
        """Return a small value for each row that has a key, in the rows' order."""
        placed = (each for keys in batches(self.keys) for each in _placed(*self.fetch(keys)))
        return _in_order([(position, value_of(row)) for position, row in placed])

    def changed(self, change: Callable[[R], R]) -> "OfferedRows[R]":
        """Return the rows with a change to each that has a key."""
        new = OfferedRows[R](self._store)
        for keys in batches(self.keys):
            for position, row in sorted(_placed(*self.fetch(keys)), key=itemgetter(0)):
                new._put(position, change(row))
        for position, row in self._unkeyed:
            new._put(position, row)
        return new

    def only(self, keys: Iterable[str]) -> "OfferedRows[R]":
        """Return the rows of some keys. Nothing may be added to either afterwards, because they share the spool."""
        wanted = set(keys)
        new = OfferedRows[R](self._store)
        new._spool = self._spool
        new._held = self._held
        new._counts = Counter({key: count for key, count in self._counts.items() if key in wanted})
        new._length = new._counts.total()
        new.kinds = self.kinds
        return new

    def fetch(self, keys: Sequence[str]) -> tuple[list[bytes], list[_Placed[R]]]:
        """Return the rows of some keys: those from the spool still pickled, and those that are in memory."""
        keys = [key for key in keys if key in self._counts]
        spooled = [pickled for _, pickled in self._spool.read(keys)]
        return spooled, [placed for key in keys for placed in self._held.get(key, ())]

    def _put(self, position: int, row: Any) -> None:
        self._length += 1
        self.kinds.add(type(row))
        key = getattr(row, "contract", None) or (isinstance(row, ReadingRow) and f"{_METER}{row.meter or ''}")
        if not key:
            self._unkeyed.append((position, row))
            return
        self._counts[key] += 1
        self._held.setdefault(key, []).append((position, row))
        self._held_count += 1
        if self._held_count >= MOST_IN_MEMORY:
            self._spool.add((key, pickle.dumps(packed(own))) for key, own in self._held.items())
            self._held = {}
            self._held_count = 0


@frozen
class Part(Generic[R]):
    """The rows of some keys, in their order. Another process gets them as a list."""

    rows: OfferedRows[R]
    keys: Sequence[str]
    length: int

    def __len__(self) -> int:
        return self.length

    def __iter__(self) -> Iterator[R]:
        return iter(_rows_from(*self.rows.fetch(self.keys)))

    def __reduce__(self) -> tuple[Any, ...]:
        spooled, held = self.rows.fetch(self.keys)
        return _rows_from, ([*spooled, pickle.dumps(packed(held))], [])


@frozen
class Offer(Generic[R]):
    """What an import is given: the rows, and all else that their reader has found."""

    rows: OfferedRows[R]
    parsed: Parsed[R]
    """For its faults, warnings and headers."""

    @classmethod
    def of(cls, store: Store, parsed: Parsed[R]) -> "Offer[R]":
        """Return the offer of rows that are in memory."""
        return cls(OfferedRows(store, parsed.rows), parsed)


def _placed(spooled: Iterable[bytes], held: Iterable[_Placed[R]]) -> list[_Placed[R]]:
    return [*(placed for pickled in spooled for placed in unpacked(*pickle.loads(pickled))), *held]


def _in_order(placed: list[_Placed[R]]) -> list[R]:
    return [row for _, row in sorted(placed, key=itemgetter(0))]


def _rows_from(spooled: Iterable[bytes], held: Iterable[_Placed[R]]) -> list[R]:
    return _in_order(_placed(spooled, held))
