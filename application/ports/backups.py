"""The port for backups."""

from typing import Protocol


class Backups(Protocol):
    """Copies a whole store into a file, and back."""
