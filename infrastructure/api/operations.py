"""The API for backups."""

from pathlib import Path

from waermekonto.application.disputes.results import Verification
from waermekonto.infrastructure import arguments
from waermekonto.infrastructure.api.session import Session
from waermekonto.infrastructure.arguments import FileName, guarded
from waermekonto.infrastructure.stores import backups
from waermekonto.infrastructure.stores.backups import Backup


class Operations(Session):
    @guarded
    def backup(self, file: FileName) -> Backup:
        """Copy the store, as it is at one moment, into a new SQLite file. Others may write meanwhile."""
        return backups.back_up(self._db, Path(file))

    @guarded
    def restore(self, file: FileName, *, seal: str | None = None) -> Verification:
        """Fill this store, which must be new, from a backup. Raises, and restores nothing, unless it verifies.

        `seal` is one that was kept elsewhere, and that the backup must reach.
        """
        return backups.restore(self._store, self._db, Path(file), arguments.seal(seal))
