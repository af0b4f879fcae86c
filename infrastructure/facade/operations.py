"""The API for backups."""

from pathlib import Path

from waermekonto.application import arguments
from waermekonto.application.arguments import FileName
from waermekonto.application.results import Verification
from waermekonto.application.results.audit import Backup
from waermekonto.application.use_case import guarded
from waermekonto.infrastructure.facade.session import Session
from waermekonto.infrastructure.persistence import backups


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
