"""The clerks' console: German pages, rendered on the server, without scripts."""

from litestar import Router
from litestar.types import ControllerRouterHandler

from waermekonto.infrastructure.web.console import contracts, invoices, login, runs, start, tariffs, uploads
from waermekonto.infrastructure.web.console.errors import error_page


def route_handlers() -> list[ControllerRouterHandler]:
    modules = (login, start, contracts, invoices, tariffs, uploads, runs)
    routes = [route for module in modules for route in module.routes.handlers]
    return [Router("/", route_handlers=routes, exception_handlers={Exception: error_page}, include_in_schema=False)]
