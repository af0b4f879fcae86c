"""The start page and the search."""

from waermekonto.application.desk.search import search
from waermekonto.infrastructure.web.console.board import Board
from waermekonto.infrastructure.web.console.visits import Page, Routes, Visit

routes = Routes()


@routes("/")
def start_page(visit: Visit) -> Page:
    posted, current = visit.shared("board", Board).read(visit.konto)
    return visit.show("start", posted=posted, current=current, opened=visit.query("mehr"))


@routes("/suche")
def search_page(visit: Visit) -> Page:
    query = visit.query("q")[:200].strip()
    return visit.show("search", query=query, found=search(visit.service.store, query, visit.today))
