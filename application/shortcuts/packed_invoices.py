"""A big run's invoices, kept small."""

import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple, overload

from waermekonto.application.results import Invoice


class PackedPart(NamedTuple):
    """The invoices of one part of a run, encoded and compressed."""

    content: bytes
    invoices: int


def pack(encoded: bytes, invoices: int) -> PackedPart:
    """Compress a part's encoded invoices."""
    return PackedPart(zlib.compress(encoded, 1), invoices)


class PackedInvoices(Sequence[Invoice]):
    """A sequence of invoices that holds each part compressed, and unpacks one at a time."""

    def __init__(self, parts: Sequence[PackedPart], decode: Callable[[bytes], Sequence[Invoice]]) -> None:
        self._decode = decode
        self._parts = [part for part in parts if part.invoices]
        self._starts = [0, *accumulate(part.invoices for part in self._parts)]
        self._unpacked: tuple[int, Sequence[Invoice]] = (-1, ())

    def _part(self, index: int) -> Sequence[Invoice]:
        # Read once, because another thread may unpack another part meanwhile.
        unpacked_index, invoices = self._unpacked
        if unpacked_index != index:
            invoices = self._decode(zlib.decompress(self._parts[index].content))
            self._unpacked = (index, invoices)
        return invoices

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
