"""The routes that record facts."""

from typing import TYPE_CHECKING, Annotated, Literal

from litestar import Response
from litestar.params import BodyKwarg, FromPath, FromQuery, JSONBody, QueryParameter, RawBody

from waermekonto.application.imports import use_cases
from waermekonto.application.imports.kinds import KINDS, TABLE_KINDS
from waermekonto.application.ports.readers import Upload
from waermekonto.application.results import ImportResult
from waermekonto.application.spellings import DecimalMark
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, post
from waermekonto.infrastructure.web.http_api.idempotency import Once
from waermekonto.infrastructure.web.http_api.openapi import UploadOperation
from waermekonto.infrastructure.web.http_api.parameters import On, OptionalName
from waermekonto.infrastructure.web.http_api.strictness import Body

# These enums are made at run time from the list of kinds, so mypy is shown plain strings.
if TYPE_CHECKING:
    TableKind = str
    FileKind = str
else:
    TableKind = Literal[TABLE_KINDS]
    FileKind = Literal[tuple(name for name, kind in KINDS.items() if kind.takes_files)]

Source = Annotated[
    str, QueryParameter(min_length=1, max_length=500, description="What faults and the history call the input.")
]


class Rows(Body, kw_only=True):
    """The rows of a table."""

    rows: Annotated[
        list[dict[str, str | int | None]],
        BodyKwarg(description="The keys are a table's columns. A decimal is a string with a point."),
    ]


@post("/imports/{kind:str}/rows")
def import_rows(
    *,
    call: Injected[Call],
    once: Injected[Once],
    kind: FromPath[TableKind],
    data: JSONBody[Rows],
    on: On = None,
    replace: FromQuery[bool] = False,
    reason: OptionalName = None,
    source: Source = "api",
) -> Response[ImportResult]:
    """Record rows: all of them, or none."""
    asked = use_cases.ImportRows(kind, data.rows, on=on, replace=replace, reason=reason, source=source)
    return once.answer(lambda: use_cases.import_rows(call.context, asked))


@post("/imports/{kind:str}/file", operation_class=UploadOperation)
def import_file(
    *,
    call: Injected[Call],
    once: Injected[Once],
    kind: FromPath[FileKind],
    body: RawBody,
    on: On = None,
    replace: FromQuery[bool] = False,
    reason: OptionalName = None,
    source: Source = "api",
    decimal: FromQuery[DecimalMark | None] = None,
    series: OptionalName = None,
) -> Response[ImportResult]:
    """Record the file that is the request's body: all of it, or nothing."""
    asked = use_cases.ImportFiles(
        kind, [Upload(source, body)], on=on, replace=replace, reason=reason, decimal=decimal, series=series
    )
    return once.answer(lambda: use_cases.import_files(call.context, asked))


HANDLERS = [import_rows, import_file]
