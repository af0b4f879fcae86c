"""The routes that record facts."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from litestar import Response
from litestar.params import BodyKwarg, JSONBody, QueryParameter, RawBody

from waermekonto.application.imports import use_cases
from waermekonto.application.imports.kinds import KINDS, TABLE_KINDS
from waermekonto.application.imports.templates import import_template
from waermekonto.application.ports.readers import Upload
from waermekonto.application.results import ImportResult
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, post
from waermekonto.infrastructure.web.http_api.declaring import command, download
from waermekonto.infrastructure.web.http_api.idempotency import Once
from waermekonto.infrastructure.web.http_api.openapi import UploadOperation
from waermekonto.infrastructure.web.http_api.parameters import HIDDEN, Exposed, values_from_url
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


@post(
    "/imports/{kind:str}/rows",
    dependencies=values_from_url(
        use_cases.import_rows, kind=Exposed(type=TableKind, in_path=True), rows=HIDDEN, source=Exposed(default="api")
    ),
)
def import_rows(
    call: Injected[Call], once: Injected[Once], asked: Injected[dict[str, Any]], data: JSONBody[Rows]
) -> Response[ImportResult]:
    """Record rows under any of a table's headers: all of them, or none. The routes under `/rows` are typed."""
    request = use_cases.ImportRows(rows=data.rows, **asked)
    return once.answer(lambda: use_cases.import_rows(call.context, request))


@post(
    "/imports/{kind:str}/file",
    dependencies=values_from_url(
        use_cases.import_files, kind=Exposed(type=FileKind, in_path=True), files=HIDDEN, headers=HIDDEN, fill=HIDDEN
    ),
    operation_class=UploadOperation,
)
def import_file(
    call: Injected[Call], once: Injected[Once], asked: Injected[dict[str, Any]], body: RawBody, source: Source = "api"
) -> Response[ImportResult]:
    """Record the file that is the request's body: all of it, or nothing."""
    request = use_cases.ImportFiles(files=[Upload(source, body)], **asked)
    return once.answer(lambda: use_cases.import_files(call.context, request))


HANDLERS = [
    import_rows,
    import_file,
    command("/file-imports", use_cases.import_files, fields={"kind": Exposed(type=Literal[tuple(KINDS)])}),
    download("/import-template", import_template, "{kind}.xlsx", fields={"kind": Exposed(type=TableKind)}),
    command("/index-pulls", use_cases.pull_index, long=True),
]
