"""The routes of the console."""

from litestar import Router

from waermekonto.infrastructure.web.console import contracts, invoices, login, runs, start, tariffs, uploads
from waermekonto.infrastructure.web.console.errors import error_page


def console_router() -> Router:
    """Return the console's router, whose errors are pages too."""
    modules = (login, start, contracts, invoices, tariffs, uploads, runs)
    handlers = [handler for module in modules for handler in module.pages.handlers]
    return Router("/", route_handlers=handlers, exception_handlers={Exception: error_page}, include_in_schema=False)
