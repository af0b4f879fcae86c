"""The start page and the search."""

from waermekonto.application.projections.task_rows import Topic
from waermekonto.application.queries.search import search
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.year.tasks import LISTS, first_tasks

pages = Pages()
pages.list_in("Aufgaben", 10, "Übersicht", "/")
_BILLING: tuple[Topic, ...] = ("due", "readings", "held", "refused", "provisional", "corrections")
_SINGULARS: dict[Topic, str] = {
    "due": "Fällige Abrechnung",
    "readings": "Fehlender Zählerstand",
    "provisional": "Vorläufige Rechnung",
    "corrections": "Offene Korrektur",
    "unbooked": "Nicht gebuchter Bankauftrag",
    "returned": "Rücklastschrift",
    "letters": "Nicht versandter Brief",
}
"""What stands beside a count of one, where a list's title is a plural."""


@pages("/")
def start_page(request: PageRequest) -> Page:
    """Show what needs doing."""
    state, is_current = request.resources.follower.read()
    waiting = state.worklist if state else None
    is_empty = waiting and is_current and not (waiting.accounts.contracts or waiting.transactions)
    # The note about what was just saved would be lost on the way.
    if is_empty and request.may_write and not request.query("hinweis"):
        return request.go("/einrichtung")
    groups = waiting.groups if waiting else {}
    tables = {
        topic: first_tasks(topic, tasks, may_write=request.may_write)
        for topic, tasks in groups.items()
        if topic != "unplanned"
    }
    return request.show(
        "start", state=state, current=is_current, billing=_BILLING, lists=LISTS, singulars=_SINGULARS, tables=tables
    )


@pages("/suche")
def search_page(request: PageRequest) -> Page:
    """Show the contracts that match what was typed."""
    query = request.query("q")[:200].strip()
    return request.show("search", query=query, found=request.call(search, query))
