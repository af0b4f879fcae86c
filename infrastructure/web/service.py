"""Opening and closing what a server process works with."""

import os
from datetime import UTC, datetime
from pathlib import Path

from waermekonto.application.arguments import FileName
from waermekonto.application.context import Clock
from waermekonto.application.use_case import guarded
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.auth.access import Access
from waermekonto.infrastructure.web.shared.background import BackgroundRuns
from waermekonto.infrastructure.web.shared.downloads import Downloads
from waermekonto.infrastructure.web.shared.follower import Follower
from waermekonto.infrastructure.web.shared.jobs import Jobs
from waermekonto.infrastructure.web.shared.resources import Resources
from waermekonto.infrastructure.wiring import open_context


class Service(Resources):
    """The resources of a server on one store. Whoever opens it closes it."""

    @guarded
    def __init__(self, db: FileName, *, clock: Clock | None = None) -> None:
        context = open_context(_location(db), "server", clock or (lambda: datetime.now(UTC)))
        tables = SqlTables(context.store)
        tables.upgrade()
        jobs = Jobs(context, tables)
        super().__init__(
            context=context,
            tables=tables,
            access=Access(tables, context.now),
            jobs=jobs,
            runs=BackgroundRuns(context, jobs),
            downloads=Downloads(tables, context.now),
            follower=Follower(context, tables),
        )

    def close(self) -> None:
        """Stop the background work, and close the store."""
        self.follower.close()
        self.jobs.close()
        self.context.store.close()


def _location(db: FileName) -> str:
    """Return a URL as it is and a path as an absolute one, by which worker processes open the store again."""
    name = os.fspath(db)
    return name if "://" in name or not name else str(Path(name).absolute())
