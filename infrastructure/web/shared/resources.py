"""What the routes of one server process share."""

from typing import Any

from attrs import evolve, frozen
from litestar.connection import ASGIConnection

from waermekonto.application.context import Context
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.auth.access import Access, Principal
from waermekonto.infrastructure.web.shared.background import BackgroundRuns
from waermekonto.infrastructure.web.shared.downloads import Downloads
from waermekonto.infrastructure.web.shared.follower import Follower
from waermekonto.infrastructure.web.shared.jobs import Jobs


@frozen(kw_only=True)
class Resources:
    """The open store and what the server keeps beside it. Their methods block, so a route calls them in a thread."""

    context: Context
    tables: SqlTables
    access: Access
    jobs: Jobs
    runs: BackgroundRuns
    downloads: Downloads
    follower: Follower

    def context_for(self, principal: Principal) -> Context:
        """Return the context in which a user or a system acts."""
        return evolve(self.context, user=principal.name)


def resources_of(connection: ASGIConnection[Any, Any, Any, Any]) -> Resources:
    """Return the resources of the app that a request has reached."""
    resources: Resources = connection.app.state.service
    return resources
