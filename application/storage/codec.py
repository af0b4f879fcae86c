"""The port that turns events and other values into bytes, and back."""

from abc import abstractmethod
from typing import TypeVar

from eventsourcing.persistence import Mapper

T = TypeVar("T")


class Codec(Mapper[str]):
    """The library's mapper, which also stores values that are no events."""

    @abstractmethod
    def encode(self, value: object) -> bytes:
        """Return a value as it is stored."""

    @abstractmethod
    def decode(self, encoded: bytes, kind: type[T]) -> T:
        """Return a stored value. Raises StoreError if it is not of this kind."""
