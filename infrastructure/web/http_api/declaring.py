"""Declaring a use case's route. Its parameters, body, answer and description come from the use case."""

from collections.abc import Callable, Mapping
from inspect import Parameter, Signature, signature
from typing import Any, cast

from litestar import Response
from litestar.handlers import HTTPRouteHandler
from litestar.openapi import ResponseSpec
from litestar.params import JSONBody

from waermekonto.application.context import Context
from waermekonto.application.results import BatchFile, Document
from waermekonto.infrastructure.web.auth.access import Role
from waermekonto.infrastructure.web.http_api.answers import Answering, file_answer
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, get, post
from waermekonto.infrastructure.web.http_api.idempotency import Once
from waermekonto.infrastructure.web.http_api.jobs import Background, JobState, answer_long_work
from waermekonto.infrastructure.web.http_api.openapi import PROBLEMS, download_operation
from waermekonto.infrastructure.web.http_api.parameters import HIDDEN, AnyUseCase, Exposed, body_of, url_parameters
from waermekonto.infrastructure.web.http_api.uploads import fields_of
from waermekonto.infrastructure.web.shared.downloads import content_of, media_type_of, scratch_folder

_STARTED = {202: ResponseSpec(JobState, generate_examples=False, description="With `background`: the job.")}


def query(
    path: str,
    use_case: AnyUseCase,
    *,
    name: str | None = None,
    summary: str | None = None,
    key: str | None = None,
    long: bool = False,
    fields: Mapping[str, Exposed] | None = None,
) -> HTTPRouteHandler:
    """Return the `GET` route of a use case that records nothing. One that is `long` takes `background`."""
    answering = Answering(use_case=use_case, key=key)

    def handle(call: Call, background: bool = False, **values: Any) -> Response[Any]:
        return answer_long_work(call, None, lambda context: answering(call, context, values), background=background)

    parameters = [*url_parameters(use_case, fields or {}), *_background(long)]
    route = get(path, responses=PROBLEMS | _STARTED if long else PROBLEMS)
    return route(_declared(handle, use_case, name, summary, parameters, answering.shape))


def command(
    path: str,
    use_case: AnyUseCase,
    *,
    name: str | None = None,
    summary: str | None = None,
    key: str | None = None,
    files: str | None = None,
    file_name: str = "",
    long: bool = False,
    role: Role = "clerk",
    fields: Mapping[str, Exposed] | None = None,
) -> HTTPRouteHandler:
    """Return the `POST` route of a use case, whose request is the JSON body.

    Work in many transactions, or with effects outside the store, must be declared `long`. A route for the role
    `reader` must record nothing, and takes no idempotency key.
    """
    answering = Answering(use_case=use_case, key=key, files=files, file_name=file_name)
    is_write = role != "reader"

    def handle(call: Call, data: Any, once: Once | None = None, background: bool = False) -> Response[Any]:
        def work(context: Context) -> object:
            return answering(call, context, fields_of(data))

        if once and not long:
            return once.answer(lambda: work(call.context))
        return answer_long_work(call, once, work, background=background)

    name = name or use_case.function.__name__
    hidden = {files: HIDDEN} if files else {}
    body = body_of(use_case, name.title().replace("_", "") + "Body", {**(fields or {}), **hidden})
    parameters = [_parameter("data", cast(Any, JSONBody)[body]), *_background(long)]
    if is_write:
        parameters.append(_parameter("once", Injected[Once]))
    route = post(path, responses=PROBLEMS | _STARTED if long else PROBLEMS, opt={"role": role, "reads": not is_write})
    return route(_declared(handle, use_case, name, summary, parameters, answering.shape))


def download(
    path: str,
    use_case: AnyUseCase,
    file: str | Mapping[str, str],
    *,
    name: str | None = None,
    summary: str | None = None,
    role: Role = "reader",
    fields: Mapping[str, Exposed] | None = None,
) -> HTTPRouteHandler:
    """Return the `GET` route of a use case that gives one file: as bytes, as a document, or by writing to `out`.

    `file` is the file's name, or its name for each `format`. The request's values fill its braces.
    """
    writes_out = "out" in signature(use_case.request).parameters

    def handle(call: Call, **values: Any) -> Response[bytes]:
        file_name = (file if isinstance(file, str) else file[values["format"]]).format(**values)
        if writes_out:
            with scratch_folder() as folder:
                use_case(call.context, use_case.request(**values, out=folder / "out"))
                return file_answer(file_name, content_of(folder / "out"))
        result = use_case(call.context, use_case.request(**values))
        if isinstance(result, Document):
            return file_answer(result.name, result.content, result.warnings)
        return file_answer(file_name, result, result.warnings if isinstance(result, BatchFile) else ())

    media_types = map(media_type_of, [file] if isinstance(file, str) else file.values())
    hidden = {"out": HIDDEN} if writes_out else {}
    parameters = url_parameters(use_case, {**(fields or {}), **hidden})
    route = get(path, operation_class=download_operation(*media_types), opt={"role": role})
    return route(_declared(handle, use_case, name, summary, parameters, bytes))


def report(path: str, use_case: AnyUseCase) -> list[HTTPRouteHandler]:
    """Return the two routes of a report: for its figures, and for its workbook."""
    name = use_case.function.__name__
    summary = f"Fetch the report `{path}` as a workbook, with the entries behind its figures."
    return [
        query(path, use_case, long=True, fields={"out": HIDDEN}),
        download(f"{path}/workbook", use_case, f"{name}.xlsx", name=f"{name}_workbook", summary=summary),
    ]


def _declared(
    handle: Callable[..., Any],
    use_case: AnyUseCase,
    name: str | None,
    summary: str | None,
    parameters: list[Parameter],
    answer: Any,
) -> Callable[..., Any]:
    """Give a handler the name, docstring and signature from which Litestar reads its route."""
    parameters = [_parameter("call", Injected[Call]), *parameters]
    returned = Response[answer]
    handle.__name__ = handle.__qualname__ = name or use_case.function.__name__
    handle.__doc__ = summary or use_case.function.__doc__
    handle.__annotations__ = {each.name: each.annotation for each in parameters} | {"return": returned}
    cast(Any, handle).__signature__ = Signature(parameters, return_annotation=returned)
    return handle


def _background(long: bool) -> list[Parameter]:
    return [_parameter("background", Background, default=False)] if long else []


def _parameter(name: str, annotation: Any, default: Any = Parameter.empty) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
