"""The start page and the search."""

from waermekonto.application.queries.search import search
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.worklist_cache import WorklistCache

pages = Pages()
pages.list_in("Aufgaben", 10, "Übersicht", "/")


@pages("/")
def start_page(request: PageRequest) -> Page:
    """Show what needs doing."""
    cached, current = request.shared("worklist", WorklistCache).read(request.context)
    return request.show("start", cached=cached, current=current, opened=request.query("mehr"))


@pages("/suche")
def search_page(request: PageRequest) -> Page:
    """Show the contracts that match what was typed."""
    query = request.query("q")[:200].strip()
    return request.show("search", query=query, found=request.call(search, query))
