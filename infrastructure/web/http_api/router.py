"""The routes of the HTTP API, with what they all depend on."""

from litestar import Router
from litestar.di import Provide

from waermekonto.infrastructure.web.http_api import (
    billing,
    books,
    facts,
    imports,
    invoices,
    jobs,
    money,
    operations,
    rows,
    runs,
    withdrawals,
)
from waermekonto.infrastructure.web.http_api.calls import provide_call
from waermekonto.infrastructure.web.http_api.idempotency import provide_once
from waermekonto.infrastructure.web.http_api.paging import provide_paging
from waermekonto.infrastructure.web.http_api.strictness import StrictRequest, check_query
from waermekonto.infrastructure.web.shared.gate import API

_SUBJECTS = (imports, rows, facts, runs, invoices, billing, money, books, withdrawals, operations, jobs)
HANDLERS = [handler for subject in _SUBJECTS for handler in subject.HANDLERS]


def api_router() -> Router:
    """Return the API's router. A handler gets `call`, `paging` or `once` by naming it as a parameter."""
    return Router(
        API,
        route_handlers=HANDLERS,
        dependencies={"call": Provide(provide_call), "paging": Provide(provide_paging), "once": Provide(provide_once)},
        request_class=StrictRequest,
        before_request=check_query,
    )
