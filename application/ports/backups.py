"""The port for backups."""

from contextlib import AbstractContextManager
from typing import Protocol

from attrs import frozen

from waermekonto.application.arguments import FileName
from waermekonto.application.results.audit import Backup
from waermekonto.application.storage.store import Store


@frozen(kw_only=True)
class RestoredStore:
    """A store that has been filled from a backup, in a transaction that is still open."""

    store: Store
    file: str
    seal: str
    """What the backup's hash chain ends in."""


class Backups(Protocol):
    """Copies a whole store into a file, and back."""

    def write(self, file: FileName) -> Backup:
        """Copy the store, as it is at one moment and in the format that it has, into a new file."""

    def restoring(self, file: FileName) -> AbstractContextManager[RestoredStore]:
        """Fill the store, which must be new, and commit at the end of the block unless it raises."""
