"""Refusing what Litestar would pass over or convert. A misspelt `dry_run` that was ignored would issue invoices."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_origin
from urllib.parse import parse_qsl, urlencode

import msgspec
from litestar import Request
from litestar.enums import ParamType
from litestar.handlers import BaseRouteHandler
from litestar.params import ParameterKwarg
from litestar.typing import FieldDefinition

from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

_NAMED_FIELD = re.compile(r"field `(.*?)`|at `\$\.?(.*)`$")
_NUMBER_FOR_TEXT = re.compile(r"Expected `(str|decimal)\b[^`]*`, got `int`")


class Body(msgspec.Struct, kw_only=True, forbid_unknown_fields=True):
    """The base of every JSON body."""


class StrictRequest(Request[Any, Any, Any]):
    """A request whose JSON must have exactly the declared types. Litestar would take `1.0` or `"1"` for 1."""

    async def json(self) -> Any:
        """Return the body as the type of the handler's `data`."""
        (data,) = (field for field in _inputs(self.route_handler) if field.name == "data")
        try:
            return msgspec.json.decode(await self.body(), type=data.annotation)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise UsageError(_unreadable(str(error)[:300])) from None


async def check_query(request: Request[Any, Any, Any]) -> None:
    """Refuse a query that is not UTF-8, or has a parameter that is unknown, missing or given twice."""
    if request.method == "OPTIONS":
        return
    try:
        pairs = parse_qsl(request.scope["query_string"].decode(), keep_blank_values=True, errors="strict")
    except ValueError:
        raise UsageError(Message("http.query-not-utf8")) from None
    given = dict(pairs)
    if len(given) < len(pairs):
        raise UsageError(Message("http.parameter-twice"))
    declared = dict(_query_parameters(request.route_handler))
    for name in given:
        if name not in declared:
            in_body = name in _body_keys(request.route_handler)
            raise UsageError(Message("http.belongs-in-body" if in_body else "http.unknown-parameter", name=name[:100]))
    for name, is_required in declared.items():
        if is_required and name not in given:
            raise UsageError(Message("http.missing-parameter", name=name))
    # Litestar would read a letter that came without percent signs as Latin-1.
    request.scope["query_string"] = urlencode(pairs).encode()


def _unreadable(cause: str) -> Message:
    """Return the message for one of msgspec's complaints, which are English."""
    named = _NAMED_FIELD.search(cause)
    if named is None:
        return Message("http.bad-body", cause=cause)
    values = {"name": named[1] or named[2] or "", "cause": cause}
    if _NUMBER_FOR_TEXT.match(cause):
        return Message("http.number-for-string", **values)
    return Message("http.number-with-fraction" if "got `float`" in cause else "http.bad-field", **values)


def _body_keys(handler: BaseRouteHandler) -> Iterator[str]:
    """Yield the keys of a handler's JSON body, if it takes one."""
    for field in _inputs(handler):
        if field.name == "data":
            kind = get_origin(field.annotation) or field.annotation
            yield from getattr(kind, "__struct_encode_fields__", ())


def _query_parameters(handler: BaseRouteHandler) -> Iterator[tuple[str, bool]]:
    """Yield the name of each parameter that a handler takes in the query, and whether it is required."""
    for field in _inputs(handler):
        declared = field.kwarg_definition
        if isinstance(declared, ParameterKwarg) and declared.param_type is ParamType.QUERY:
            yield declared.name or field.name, not field.has_default


def _inputs(handler: BaseRouteHandler) -> Iterator[FieldDefinition]:
    """Yield the parameters of a handler and of the dependencies that it uses."""
    providers = handler.resolve_dependencies()

    def walk(fields: Mapping[str, FieldDefinition]) -> Iterator[FieldDefinition]:
        for name, field in fields.items():
            if name in providers:
                yield from walk(providers[name].parsed_fn_signature.parameters)
            else:
                yield field

    return walk(handler.parsed_fn_signature.parameters)
