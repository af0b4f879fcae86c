"""Errors as RFC 9457 problems."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from attrs import frozen
from litestar import Request, Response
from litestar.exceptions import HTTPException, ValidationException

from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.errors import Fault, InputError, NotFoundError, RefusedError, StoreError, UsageError
from waermekonto.domain.kernel.messages import Message, Value, Worded, worded
from waermekonto.infrastructure.web.shared.language import language_headers, wording_for
from waermekonto.infrastructure.web.shared.logs import log_failure
from waermekonto.infrastructure.writers.as_json import worded_json

MEDIA_TYPE = "application/problem+json"


@frozen(kw_only=True)
class Problem:
    """Why a request was turned down. `code` is the kind of problem, and `message_code` names its `detail`."""

    type: str = "about:blank"
    title: str
    status: int
    code: str
    detail: Worded
    message_code: str
    values: dict[str, Value]
    faults: tuple[Fault, ...] = ()

    def encoded(self, wording: Wording) -> bytes:
        """Return the problem as JSON."""
        return json.dumps(worded_json(self, wording)).encode()


class ProblemError(Exception):
    """A problem that only the server knows, such as a missing token."""

    def __init__(self, status: int, code: str, message: Message, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.problem = _problem(status, code, message)
        self.headers = headers


def problem_of(error: Exception) -> Problem:
    """Return the problem that stands for an error. A failure of the server is logged, and its words are withheld."""
    match error:
        case ProblemError():
            return error.problem
        case InputError():
            return _problem(422, "input", Message("http.input-refused"), error.faults)
        case UsageError():
            return _problem(400, "usage", error.message)
        case NotFoundError():
            return _problem(404, "not-found", error.message)
        case RefusedError():
            return _problem(409, "refused", error.message)
        case HTTPException(status_code=status) if status < 500:
            return _litestar_problem(error)
    log_failure(error)
    if isinstance(error, StoreError):
        # The driver's words may name the database's host and user.
        return _problem(503, "store", Message("http.store-failed"))
    return _problem(500, "unexpected", Message("http.server-failed"))


def answer_problem(request: Request[Any, Any, Any], error: Exception) -> Response[bytes]:
    """Return the HTTP API's answer to an error."""
    problem = problem_of(error)
    wording = wording_for(request.headers)
    headers = language_headers(wording)
    if isinstance(error, HTTPException | ProblemError):
        headers.update(error.headers or {})
    return Response(problem.encoded(wording), status_code=problem.status, media_type=MEDIA_TYPE, headers=headers)


def _litestar_problem(error: HTTPException) -> Problem:
    match error:
        case HTTPException(status_code=404):
            return _problem(404, "not-found", Message("http.no-route"))
        case HTTPException(status_code=405):
            return _problem(405, "wrong-method", Message("http.wrong-method"))
        case HTTPException(status_code=413):
            return _problem(413, "too-large", Message("http.too-large"))
        case ValidationException(extra=[{"key": name, "message": cause, "source": "path"}, *_]):
            return _problem(400, "usage", Message("http.bad-path", name=name, cause=cause[:300]))
        case ValidationException(extra=[{"key": name, "message": cause}, *_]):
            return _problem(400, "usage", Message("http.bad-parameter", name=name, cause=cause[:300]))
    return _problem(error.status_code, "usage", Message("http.bad-request", cause=error.detail[:300]))


def _problem(status: int, code: str, message: Message, faults: tuple[Fault, ...] = ()) -> Problem:
    return Problem(
        title=HTTPStatus(status).phrase,
        status=status,
        code=code,
        detail=worded(message),
        message_code=message.code,
        values=message.values,
        faults=faults,
    )
