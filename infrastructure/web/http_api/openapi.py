"""The OpenAPI document."""

import re
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from typing import get_args

import msgspec

from waermekonto.application.results import Document
from waermekonto.infrastructure.web import problems
from waermekonto.infrastructure.web.auth.gate import API
from waermekonto.infrastructure.web.http_api.idempotency import HEADER, KEY
from waermekonto.infrastructure.web.http_api.operations import Operation
from waermekonto.infrastructure.web.http_api.schemas import REFERENCE, Schema, object_of, schema_of

_BYTES = {"schema": {"type": "string", "format": "binary"}}


def document_of(operations: Sequence[Operation]) -> Schema:
    components: dict[str, Schema] = {}
    paths: dict[str, Schema] = {}
    for operation in operations:
        paths.setdefault(API + operation.path, {})[operation.method.lower()] = _described(operation, components)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Wärmekonto", "version": version("waermekonto")},
        "security": [{"token": []}],
        "paths": paths,
        "components": {"schemas": components, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }


def _described(operation: Operation, components: dict[str, Schema]) -> Schema:
    problem = {problems.MEDIA_TYPE: {"schema": schema_of(problems.Problem, components)}}
    described: Schema = {
        "operationId": operation.function.__name__,
        "summary": operation.function.__doc__ or "",
        "parameters": list(_parameters(operation, components)),
        "responses": {
            str(operation.status): {"description": "The result.", "content": _result(operation, components)},
            "4XX": {"description": "The request was turned down.", "content": problem},
            "5XX": {"description": "The server or its store failed.", "content": problem},
        },
    }
    if (body := operation.types.get("body")) is bytes:
        described["requestBody"] = {"required": True, "content": {"application/octet-stream": _BYTES}}
    elif body:
        (schema,), used = msgspec.json.schema_components([body], ref_template=REFERENCE)
        components |= used
        described["requestBody"] = {"required": True, "content": {"application/json": {"schema": schema}}}
    return described


def _parameters(operation: Operation, components: dict[str, Schema]) -> Iterator[Schema]:
    for name in re.findall(r"\{(\w+)\}", operation.path):
        yield {"name": name, "in": "path", "required": True, "schema": schema_of(operation.types[name], components)}
    if query := operation.types.get("query"):
        whole = msgspec.json.schema_components([query])[1][query.__name__]
        for name, schema in whole["properties"].items():
            # A query has no null: a parameter is left out instead.
            given = next(each for each in schema.get("anyOf", [schema]) if each.get("type") != "null")
            yield {"name": name, "in": "query", "required": name in whole["required"], "schema": given}
    if operation.writes:
        yield {"name": HEADER, "in": "header", "schema": {"type": "string", "pattern": f"^{KEY.pattern}$"}}


def _result(operation: Operation, components: dict[str, Schema]) -> Schema:
    result = operation.types["return"]
    if result is Document:
        return {"application/pdf": _BYTES, "application/xml": _BYTES}
    if not operation.listed:
        return {"application/json": {"schema": schema_of(result, components)}}
    items = {"type": "array", "items": schema_of(get_args(result)[0], components)}
    return {"application/json": {"schema": object_of({operation.listed: items, "next": {"type": ["string", "null"]}})}}
