"""The HTTP API. One table of operations gives both the routes and their OpenAPI document."""

import json

from litestar import Response, get
from litestar.types import ControllerRouterHandler

from waermekonto.infrastructure.web.http_api import facts, invoices, runs
from waermekonto.infrastructure.web.http_api.handling import handler_of
from waermekonto.infrastructure.web.http_api.openapi import document_of

OPERATIONS = [*facts.routes.operations, *runs.routes.operations, *invoices.routes.operations]


def route_handlers() -> list[ControllerRouterHandler]:
    document = json.dumps(document_of(OPERATIONS)).encode()

    @get("/openapi.json", opt={"open": True})
    async def openapi() -> Response[bytes]:
        return Response(document, media_type="application/json")

    return [openapi, *map(handler_of, OPERATIONS)]
