"""Calling a use case for a route, and giving its result the shape that the route answers with."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, get_type_hints
from urllib.parse import quote

import attrs
from attrs import frozen
from litestar import Response

from waermekonto.application.context import Context
from waermekonto.domain.kernel.messages import Worded
from waermekonto.infrastructure.web.http_api.calls import Call
from waermekonto.infrastructure.web.http_api.openapi import WARNING_CODES
from waermekonto.infrastructure.web.http_api.parameters import AnyUseCase
from waermekonto.infrastructure.web.shared.downloads import (
    Content,
    Download,
    file_response,
    media_type_of,
    scratch_folder,
)

_SERVERS_PLACES = ("folder", "file")
"""The fields of a result that say where on the server it was written."""


@frozen(kw_only=True)
class Answering:
    """How a route gets its JSON from a use case."""

    use_case: AnyUseCase
    key: str | None = None
    """What holds a result that is no object, such as a list."""
    files: str | None = None
    """The request's field for a folder. What is written there becomes the answer's `downloads`."""
    file_name: str = ""
    """Only if that field is for a single file."""

    @property
    def shape(self) -> Any:
        """The class of the answer."""
        result = get_type_hints(self.use_case.function)["return"]
        if self.key:
            return _holder_of(result, self.key)
        return _with_downloads(result) if self.files else result

    def __call__(self, call: Call, context: Context, values: Mapping[str, Any]) -> Any:
        """Return the answer to the request that has these values."""
        if self.files:
            return self._with_files(call, context, values, self.files)
        result = self.use_case(context, self.use_case.request(**values))
        return self.shape(result) if self.key else result

    def _with_files(self, call: Call, context: Context, values: Mapping[str, Any], field: str) -> Any:
        with scratch_folder() as folder:
            place = None if values.get("dry_run") else folder / self.file_name
            result = self.use_case(context, self.use_case.request(**values, **{field: place}))
            downloads = call.resources.downloads.keep(call.principal.name, folder)
        shown = attrs.asdict(result, recurse=False, filter=lambda field, _: field.name not in _SERVERS_PLACES)
        return self.shape(**shown, downloads=downloads)


def file_answer(name: str, content: Content, warnings: Sequence[Worded] = ()) -> Response[bytes]:
    """Return the answer that is a file. A header has only its warnings' codes, since their texts may name people."""
    encoded = quote(name, safe="")
    named = f'filename="{name}"' if encoded == name else f"filename*=UTF-8''{encoded}"
    # As a header, the type gets no charset added. DATEV's files are not UTF-8.
    headers = {"Content-Type": media_type_of(name), "Content-Disposition": f"attachment; {named}"}
    if warnings:
        headers[WARNING_CODES] = ", ".join(dict.fromkeys(warning.code for warning in warnings))
    return file_response(content, headers)


@cache
def _holder_of(result: Any, key: str) -> type:
    return attrs.make_class(f"{key.title()}Answer", {key: attrs.field(type=result)}, frozen=True)


@cache
def _with_downloads(result: type) -> type:
    """Return a result's class with `downloads` in place of the server's folder."""
    types = get_type_hints(result) | {"downloads": tuple[Download, ...]}
    fields = {name: attrs.field(type=kind) for name, kind in types.items() if name not in _SERVERS_PLACES}
    body = {"__doc__": result.__doc__, "described_by": result}
    return attrs.make_class(f"{result.__name__}WithFiles", fields, class_body=body, frozen=True)
