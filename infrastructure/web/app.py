"""The Litestar app, which serves the HTTP API and the console."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from litestar import Litestar, Request, Response, get
from litestar.datastructures import State

from waermekonto.application.arguments import FileName
from waermekonto.application.context import Clock
from waermekonto.infrastructure.web.console.errors import error_page
from waermekonto.infrastructure.web.console.router import console_router
from waermekonto.infrastructure.web.http_api.openapi import SCHEMA_PLUGINS, openapi_config, openapi_document
from waermekonto.infrastructure.web.http_api.router import api_router
from waermekonto.infrastructure.web.service import Service
from waermekonto.infrastructure.web.shared.gate import gate, is_api, on_answer
from waermekonto.infrastructure.web.shared.problems import answer_problem

MOST_REQUEST_BYTES = 64 * 1024**2
_THREADS = 32


def create_app(db: FileName, *, clock: Clock | None = None, most_bytes: int = MOST_REQUEST_BYTES) -> Litestar:
    """Return the app on a store, which is opened here and closed when the app shuts down."""
    service = Service(db, clock=clock)
    return Litestar(
        route_handlers=[health, openapi_document, api_router(), console_router()],
        state=State({"service": service}, deep_copy=False),
        middleware=[gate],
        before_send=[on_answer],
        exception_handlers={Exception: _answer_error},
        request_max_body_size=most_bytes,
        on_startup=[_add_threads],
        on_shutdown=[_close_service],
        openapi_config=openapi_config(),
        plugins=SCHEMA_PLUGINS,
        logging_config=None,
        debug=False,
    )


@get("/health", opt={"open": True}, include_in_schema=False)
async def health() -> dict[str, str]:
    """Say that the process answers, without looking at the store."""
    return {"status": "ok"}


def _answer_error(request: Request[Any, Any, Any], error: Exception) -> Response[Any]:
    return answer_problem(request, error) if is_api(request.scope) else error_page(request, error)


def _close_service(app: Litestar) -> None:
    app.state.service.close()


async def _add_threads() -> None:
    """Widen the pool: by default two cores get six threads, and six slow imports would hold up every other request."""
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS, thread_name_prefix="request"))
