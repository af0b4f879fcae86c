"""The API for backups."""

from waermekonto.application.operations import backups
from waermekonto.infrastructure.facade.methods import method
from waermekonto.infrastructure.facade.session import Session


class Operations(Session):
    """The methods that copy a whole store."""

    backup = method(backups.backup)
    restore = method(backups.restore)
