"""The routes that record typed rows. Each kind of table has its own, made from the columns that its reader declares."""

from typing import Annotated, Any

import msgspec
from litestar import Response
from litestar.handlers import HTTPRouteHandler
from litestar.params import BodyKwarg, JSONBody

from waermekonto.application.imports.use_cases import ImportRows, import_rows
from waermekonto.application.results import ImportResult
from waermekonto.infrastructure.readers.column_types import type_of
from waermekonto.infrastructure.readers.kinds import TABLES
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, post
from waermekonto.infrastructure.web.http_api.descriptions import common_description
from waermekonto.infrastructure.web.http_api.idempotency import Once
from waermekonto.infrastructure.web.http_api.parameters import HIDDEN, Exposed, body_of
from waermekonto.infrastructure.web.http_api.strictness import Body
from waermekonto.infrastructure.web.http_api.uploads import fields_of

_SIZES = "sizes"
"""The key of a contract's row for the columns that only this store has."""


def _route(kind: str) -> HTTPRouteHandler:
    title = kind.title().replace("-", "")
    rows = Exposed(type=list[_row_class(kind, f"{title}Row")])  # type: ignore[misc]
    body = body_of(import_rows, f"{title}Rows", {"kind": HIDDEN, "rows": rows, "source": Exposed(default="api")})

    def handle(call: Injected[Call], once: Injected[Once], data: JSONBody[body]) -> Response[ImportResult]:  # type: ignore[valid-type]
        fields = fields_of(data)
        fields["rows"] = [_cells(row) for row in fields["rows"]]
        return once.answer(lambda: import_rows(call.context, ImportRows(kind, **fields)))

    handle.__name__ = f"import_{kind.replace('-', '_')}"
    handle.__doc__ = f"Record rows of the table `{kind}`: all of them, or none."
    return post(f"/rows/{kind}")(handle)


def _row_class(kind: str, name: str) -> Any:
    fields = [_field(kind, column.name, type_of(column), required=column.required) for column in TABLES[kind].columns]
    if kind == "contracts":
        fields.append(_field(kind, _SIZES, dict[str, str], required=False))
    return msgspec.defstruct(name, fields, bases=(Body,), kw_only=True)


def _field(kind: str, name: str, sent_as: Any, *, required: bool) -> tuple[str, Any, Any]:
    described = BodyKwarg(description=common_description(kind, name, "columns"))
    declared: Any = Annotated[sent_as if required else sent_as | None, described]
    # A column may be called `from`, which is a keyword of Python.
    return f"{name}_", declared, msgspec.field(name=name, default=msgspec.NODEFAULT if required else None)


def _cells(row: Body) -> dict[str, str]:
    """Return a row as a table has it."""
    values = msgspec.to_builtins(row)
    sizes = values.pop(_SIZES, None) or {}
    return sizes | {
        name: str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in values.items()
        if value is not None
    }


HANDLERS = [_route(kind) for kind in TABLES]
