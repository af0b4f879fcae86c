"""What a handler is declared with and given: its caller's context, and the way to answer in the caller's language."""

import json
from functools import partial
from typing import Any, TypeAlias, TypeVar, cast

import litestar
from attrs import frozen
from litestar import MediaType, Request, Response
from litestar.di import NamedDependency
from litestar.params import SkipValidation

from waermekonto.application.context import Context
from waermekonto.application.wording.wording import Wording
from waermekonto.infrastructure.web.auth.access import Principal
from waermekonto.infrastructure.web.http_api.openapi import PROBLEMS, ApiOperation
from waermekonto.infrastructure.web.shared.language import language_headers, wording_for
from waermekonto.infrastructure.web.shared.resources import Resources, resources_of
from waermekonto.infrastructure.writers.as_json import worded_json

T = TypeVar("T")
Injected: TypeAlias = NamedDependency[SkipValidation[T]]
"""A handler's parameter that the dependency of the same name fills."""

# Use cases block, so each handler runs in a thread.
get = partial(litestar.get, sync_to_thread=True, responses=PROBLEMS, operation_class=ApiOperation)
post = partial(litestar.post, sync_to_thread=True, responses=PROBLEMS, operation_class=ApiOperation, status_code=200)


@frozen(kw_only=True)
class Call:
    """One request to the API."""

    resources: Resources
    principal: Principal
    context: Context
    """It acts in the principal's name."""
    wording: Wording

    def encoded(self, result: object) -> bytes:
        """Return a result as JSON, with its messages in the caller's language."""
        return json.dumps(worded_json(result, self.wording), separators=(",", ":")).encode()

    def answer(self, result: T) -> Response[T]:
        """Return the answer that holds a result. Litestar describes it by the result's type."""
        content = cast(T, self.encoded(result))
        return Response(content, media_type=MediaType.JSON, headers=language_headers(self.wording))


async def provide_call(request: Request[Principal, Any, Any]) -> Call:
    """Return the call of a request that has passed the gate."""
    resources = resources_of(request)
    return Call(
        resources=resources,
        principal=request.user,
        context=resources.context_for(request.user),
        wording=wording_for(request.headers),
    )
