"""From a request to an operation's arguments, and from its result to the answer."""

import json
import re
from functools import partial
from hashlib import sha256
from typing import Any
from urllib.parse import parse_qsl

import msgspec
from litestar import Request, Response, route
from litestar.concurrency import sync_to_thread
from litestar.handlers import HTTPRouteHandler

from waermekonto.application.results import Document
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.web import problems
from waermekonto.infrastructure.web.auth.gate import API
from waermekonto.infrastructure.web.http_api.idempotency import HEADER, Answer, once
from waermekonto.infrastructure.web.http_api.operations import Call, Input, Operation
from waermekonto.infrastructure.web.http_api.paging import Page
from waermekonto.infrastructure.writers.as_json import as_json

_Request = Request[Any, Any, Any]


def handler_of(operation: Operation) -> HTTPRouteHandler:
    async def handle(request: _Request) -> Response[bytes]:
        body = await request.body() if "body" in operation.types else b""
        return await sync_to_thread(_respond, operation, request, body)

    path = API + re.sub(r"\{(\w+)\}", r"{\1:str}", operation.path)
    return route(path, http_method=operation.method, opt={"reads": not operation.writes})(handle)


@guarded
def _respond(operation: Operation, request: _Request, body: bytes) -> Response[bytes]:
    call, query = Call(request.app.state.service, request.user), _query(request)
    act = partial(operation.function, call, **_arguments(operation, request, query, body))
    if operation.types["return"] is Document:
        return _download(act())
    if operation.writes and (key := request.headers.get(HEADER)) is not None:
        asked = json.dumps([operation.path, request.path_params, query], sort_keys=True).encode()
        answer = once(call, key, sha256(asked + body).hexdigest(), lambda: _answer(operation, act()))
    else:
        answer = _answer(operation, act())
    return Response(
        answer.content,
        status_code=answer.status,
        media_type=problems.MEDIA_TYPE if answer.status >= 400 else "application/json",
        headers={"Idempotent-Replayed": "true"} if answer.replayed else None,
    )


def _query(request: _Request) -> dict[str, str]:
    try:
        pairs = parse_qsl(request.scope["query_string"].decode(), keep_blank_values=True, errors="strict")
    except ValueError:
        raise UsageError("The query is not UTF-8. Encode it so, and then with percent signs.") from None
    if len(query := dict(pairs)) < len(pairs):
        raise UsageError("The query names a parameter twice. Give each once.")
    return query


def _arguments(operation: Operation, request: _Request, query: dict[str, str], body: bytes) -> dict[str, object]:
    types, arguments, place = operation.types, dict[str, object](), "path"
    try:
        arguments |= {name: msgspec.convert(value, types[name]) for name, value in request.path_params.items()}
        place = "query"
        # Read leniently, `null` would stand for no value, but it may be a contract's name.
        typed = {name: _typed(value, name, types.get("query", Input)) for name, value in query.items()}
        parameters = msgspec.convert(typed, types.get("query", Input))
        arguments |= {"query": parameters} if "query" in types else {}
        place = "body"
        if "body" in types:
            arguments["body"] = body if types["body"] is bytes else msgspec.json.decode(body, type=types["body"])
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        remedy = "Write a decimal as a string." if "got `float`" in str(error) else "Compare it with /openapi.json."
        raise UsageError(f"The {place} cannot be read: {str(error)[:300]}. {remedy}") from None
    return arguments


def _typed(value: str, name: str, query: type[Input]) -> object:
    """Read a flag or a count as such. Anything else stays text."""
    default = next((field.default for field in msgspec.structs.fields(query) if field.name == name), None)
    if isinstance(default, bool):
        return {"true": True, "false": False}.get(value, value)
    return int(value) if isinstance(default, int) and re.fullmatch("[0-9]{1,9}", value) else value


def _answer(operation: Operation, result: object) -> Answer:
    if isinstance(result, Page):
        result = {operation.listed: result.items, "next": result.next}
    return Answer(operation.status, json.dumps(as_json(result), separators=(",", ":")).encode())


def _download(document: object) -> Response[bytes]:
    assert isinstance(document, Document)
    return Response(
        document.content,
        media_type="application/pdf" if document.name.endswith(".pdf") else "application/xml",
        headers={"Content-Disposition": f'attachment; filename="{document.name}"'},
    )
