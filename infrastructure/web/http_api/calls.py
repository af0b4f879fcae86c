"""What a handler is declared with and given: its caller's context, and the way to answer in the caller's language."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias, TypeVar, cast

import litestar
from attrs import frozen
from litestar import MediaType, Request, Response
from litestar.di import NamedDependency
from litestar.params import SkipValidation

from waermekonto.application.context import Context
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.errors import InputError, NotFoundError, RefusedError, UsageError
from waermekonto.infrastructure.web.auth.access import Principal
from waermekonto.infrastructure.web.http_api.openapi import PROBLEMS, ApiOperation
from waermekonto.infrastructure.web.shared import problems
from waermekonto.infrastructure.web.shared.language import language_headers, wording_for
from waermekonto.infrastructure.web.shared.resources import Resources, resources_of
from waermekonto.infrastructure.writers.as_json import worded_json

T = TypeVar("T")
Injected: TypeAlias = NamedDependency[SkipValidation[T]]
"""A handler's parameter that the dependency of the same name fills."""

# Use cases block, so each handler runs in a thread.
get = partial(litestar.get, sync_to_thread=True, responses=PROBLEMS, operation_class=ApiOperation)
post = partial(litestar.post, sync_to_thread=True, responses=PROBLEMS, operation_class=ApiOperation, status_code=200)


@frozen
class Reply:
    """An answer that is encoded, so that it can be kept."""

    status: int
    content: bytes
    is_replayed: bool = False

    @property
    def is_problem(self) -> bool:
        """Whether the request was turned down."""
        return self.status >= 400

    def json(self) -> Any:
        """Return the content as plain data."""
        return json.loads(self.content)

    def response(self, wording: Wording | None) -> Response[Any]:
        """Return the response. The language of an answer that was kept is not recorded, and so not named."""
        headers = {}
        if self.is_replayed:
            headers = {"Idempotent-Replayed": "true"}
        elif wording:
            headers = language_headers(wording)
        media_type = problems.MEDIA_TYPE if self.is_problem else MediaType.JSON
        return Response(self.content, status_code=self.status, media_type=media_type, headers=headers)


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

    def attempt(self, work: Callable[[], object], status: int = 200) -> Reply:
        """Return the result of some work, or its refusal. A failure of the server or the store is raised."""
        try:
            return Reply(status, self.encoded(work()))
        except (InputError, NotFoundError, RefusedError, UsageError) as error:
            problem = problems.problem_of(error)
            return Reply(problem.status, problem.encoded(self.wording))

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
