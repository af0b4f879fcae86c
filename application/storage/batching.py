"""Dividing work into batches."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

BATCH = 500
"""Streams read or saved at once. Round trips cost more than the arithmetic does."""
WHOLE_HISTORIES = 100
"""Contracts that a report holds in memory with all their years. Ten years of one take nearly half a megabyte."""


def batches(items: Sequence[T], size: int = BATCH) -> Iterator[Sequence[T]]:
    """Yield the items in order, so many at a time."""
    return (items[start : start + size] for start in range(0, len(items), size))
