"""Wiring the server."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import Any

from litestar import Litestar, Request, Response, get
from litestar.datastructures import State

from waermekonto.application.arguments import FileName
from waermekonto.infrastructure.web import console, http_api
from waermekonto.infrastructure.web.auth.gate import gate, is_api, on_answer
from waermekonto.infrastructure.web.console.errors import error_page
from waermekonto.infrastructure.web.problems import answer_problem
from waermekonto.infrastructure.web.service import Service

MOST_REQUEST_BYTES = 64 * 1024**2
_THREADS = 32


@get("/health", opt={"open": True})
async def health() -> dict[str, str]:
    return {"status": "ok"}


def _answer_error(request: Request[Any, Any, Any], error: Exception) -> Response[Any]:
    return (answer_problem if is_api(request.scope) else error_page)(request, error)


async def _add_threads() -> None:
    """By default two cores get six threads, and six slow imports would hold up every other request."""
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS, thread_name_prefix="request"))


def create_app(
    db: FileName, *, clock: Callable[[], datetime] | None = None, most_bytes: int = MOST_REQUEST_BYTES
) -> Litestar:
    """Open the store. It is closed when the app shuts down."""
    service = Service(db, clock=clock)
    return Litestar(
        route_handlers=[health, *http_api.route_handlers(), *console.route_handlers()],
        state=State({"service": service}, deep_copy=False),
        middleware=[gate],
        before_send=[on_answer],
        exception_handlers={Exception: _answer_error},
        request_max_body_size=most_bytes,
        on_startup=[_add_threads],
        on_shutdown=[lambda: service.close()],
        openapi_config=None,
        logging_config=None,
        debug=False,
    )
