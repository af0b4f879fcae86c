"""The routes of the console."""

from litestar import Router

from waermekonto.infrastructure.web.console import (
    action_pages,
    cancelling,
    contracts,
    invoices,
    login,
    runs,
    start,
    tariffs,
    uploads,
)
from waermekonto.infrastructure.web.console.books import modules as books
from waermekonto.infrastructure.web.console.customers import modules as customers
from waermekonto.infrastructure.web.console.errors import error_page
from waermekonto.infrastructure.web.console.payments import modules as payments
from waermekonto.infrastructure.web.console.setup import modules as setup
from waermekonto.infrastructure.web.console.year import modules as year


def console_router() -> Router:
    """Return the console's router, whose errors are pages too."""
    modules = [login, start, contracts, invoices, tariffs, uploads, runs, action_pages, cancelling]
    modules += customers.MODULES
    modules += payments.MODULES
    modules += setup.MODULES
    modules += year.MODULES
    modules += books.MODULES
    handlers = [handler for module in modules for handler in module.pages.handlers]
    menu = [entry for module in modules for entry in module.pages.menu]
    return Router(
        "/",
        route_handlers=handlers,
        opt={"menu": menu},
        exception_handlers={Exception: error_page},
        include_in_schema=False,
    )
