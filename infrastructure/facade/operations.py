"""The API for backups."""

from typing import TYPE_CHECKING

from waermekonto.infrastructure.facade.methods import method, on_first_use
from waermekonto.infrastructure.facade.session import Session

if TYPE_CHECKING:
    from waermekonto.application.operations import backups
else:
    backups = on_first_use("operations.backups")


class Operations(Session):
    """The methods that copy a whole store."""

    backup = method(lambda: backups.backup)
    restore = method(lambda: backups.restore)
