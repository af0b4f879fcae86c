"""The port for the queue."""

from typing import Protocol


class Queue(Protocol):
    """Hands work to workers on other machines."""
