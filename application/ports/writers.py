"""The port for writers."""

from typing import Protocol


class Writers(Protocol):
    """Turns letters and exports into the bytes of their formats."""
