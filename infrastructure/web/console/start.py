"""The start page and the search."""

from waermekonto.application.queries.search import search
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Routes
from waermekonto.infrastructure.web.console.worklist_cache import WorklistCache

routes = Routes()


@routes("/")
def start_page(visit: PageRequest) -> Page:
    posted, current = visit.shared("board", WorklistCache).read(visit.konto)
    return visit.show("start", posted=posted, current=current, opened=visit.query("mehr"))


@routes("/suche")
def search_page(visit: PageRequest) -> Page:
    query = visit.query("q")[:200].strip()
    return visit.show("search", query=query, found=search(visit.service.store, query, visit.today))
