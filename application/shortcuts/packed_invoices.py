"""A big run's invoices, kept small."""

import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import overload

from waermekonto.application.results import Invoice


class PackedInvoices(Sequence[Invoice]):
    """Holds each part compressed, and unpacks one at a time."""

    def __init__(self, decode: Callable[[bytes], Sequence[Invoice]]) -> None:
        self._decode = decode
        self._parts: list[bytes] = []
        self._starts = [0]
        self._open: tuple[int, Sequence[Invoice]] = (-1, ())

    def _add(self, encoded: bytes, count: int) -> None:
        if count:
            self._parts.append(zlib.compress(encoded, 1))
            self._starts.append(self._starts[-1] + count)

    def _part(self, index: int) -> Sequence[Invoice]:
        if (opened := self._open)[0] != index:
            opened = self._open = index, self._decode(zlib.decompress(self._parts[index]))
        return opened[1]

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Invoice]:
        for index in range(len(self._parts)):
            yield from self._part(index)

    @overload
    def __getitem__(self, index: int) -> Invoice: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Invoice, ...]: ...
    def __getitem__(self, index: int | slice) -> Invoice | tuple[Invoice, ...]:
        if isinstance(index, slice):
            return tuple(self[position] for position in range(len(self))[index])
        position = range(len(self))[index]
        part = bisect_right(self._starts, position) - 1
        return self._part(part)[position - self._starts[part]]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PackedInvoices | tuple):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"<{len(self):,} invoices>"
