"""Errors as RFC 9457 problems."""

import json
from http import HTTPStatus
from typing import Any

from attrs import frozen
from litestar import Request, Response
from litestar.exceptions import HTTPException

from waermekonto.domain.kernel.errors import Fault, InputError, NotFoundError, RefusedError, StoreError, UsageError
from waermekonto.infrastructure.web.logs import log_failure
from waermekonto.infrastructure.writers.as_json import as_json

MEDIA_TYPE = "application/problem+json"
_REMEDIES = {
    404: "There is no such route. /openapi.json lists them.",
    405: "This route does not take that method. /openapi.json lists those that it does.",
    413: "The request is too large. Split it, or import the file with the command line.",
}
_CODES = {401: "unauthorized", 403: "forbidden", 404: "not-found", 405: "wrong-method", 413: "too-large"}


@frozen(kw_only=True)
class Problem:
    type: str = "about:blank"
    title: str
    status: int
    code: str
    detail: str
    faults: tuple[Fault, ...] = ()

    def encoded(self) -> bytes:
        return json.dumps(as_json(self)).encode()


class ProblemError(Exception):
    def __init__(self, status: int, code: str, detail: str) -> None:
        super().__init__(detail)
        self.problem = _problem(status, code, detail)


def _problem(status: int, code: str, detail: str, faults: tuple[Fault, ...] = ()) -> Problem:
    return Problem(title=HTTPStatus(status).phrase, status=status, code=code, detail=detail, faults=faults)


def problem_of(error: Exception) -> Problem:
    match error:
        case ProblemError():
            return error.problem
        case InputError():
            return _problem(422, "input", "Nothing was recorded. Put the faults right and send it again.", error.faults)
        case UsageError():
            return _problem(400, "usage", str(error))
        case NotFoundError():
            return _problem(404, "not-found", str(error))
        case RefusedError():
            return _problem(409, "refused", str(error))
        case HTTPException(status_code=status) if status < 500:
            return _problem(status, _CODES.get(status, "usage"), _REMEDIES.get(status, error.detail))
    log_failure(error)
    if isinstance(error, StoreError):
        # The driver's words may name the database's host and user.
        return _problem(503, "store", "The store failed. Nothing is half stored; repeat the request later.")
    return _problem(500, "unexpected", "The server failed unexpectedly. Nothing is half stored; its log says where.")


def answer_problem(_: Request[Any, Any, Any], error: Exception) -> Response[bytes]:
    problem, headers = problem_of(error), error.headers if isinstance(error, HTTPException) else None
    return Response(problem.encoded(), status_code=problem.status, media_type=MEDIA_TYPE, headers=headers)
