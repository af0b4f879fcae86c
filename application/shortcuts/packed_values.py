"""A value that waits compressed in memory, where a city's worth of them must be held until they can be sorted."""

import pickle
import zlib
from typing import Generic, TypeVar

T = TypeVar("T")


class Packed(Generic[T]):
    """A value, compressed. It passes between this program's processes, and is never stored."""

    __slots__ = ("_content",)

    def __init__(self, value: T) -> None:
        self._content = zlib.compress(pickle.dumps(value), 1)

    def unpacked(self) -> T:
        """Return a copy of the value."""
        value: T = pickle.loads(zlib.decompress(self._content))
        return value
