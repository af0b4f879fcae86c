"""Making a write happen at most once for each `Idempotency-Key`."""

import json
import re
from collections.abc import Callable
from hashlib import sha256
from typing import Annotated, Any, TypeVar

from attrs import frozen
from eventsourcing.persistence import PersistenceError
from litestar import MediaType, Request, Response
from litestar.params import HeaderParameter

from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.http_api.calls import Call, Injected
from waermekonto.infrastructure.web.shared import problems
from waermekonto.infrastructure.web.shared.gate import API
from waermekonto.infrastructure.web.shared.language import language_headers
from waermekonto.infrastructure.web.shared.logs import log_failure
from waermekonto.infrastructure.web.shared.problems import ProblemError, problem_of

T = TypeVar("T")
KEY = re.compile("[!-~]{1,200}")
KEPT_SECONDS = 7 * 24 * 3600
_Key = Annotated[str | None, HeaderParameter(name="Idempotency-Key", schema_extra={"pattern": f"^{KEY.pattern}$"})]


@frozen(kw_only=True)
class Once:
    """A request to write, which may be the repeat of an earlier one."""

    call: Call
    key: str | None
    asked: bytes
    """The route with its parameters."""
    body: bytes
    status: int
    """The route's status of success."""

    def answer(self, write: Callable[[], T]) -> Response[T]:
        """Return the answer to a write, or without writing the answer that this key got before."""
        if self.key is None:
            return self.call.answer(write())
        return guarded(self._answer_once)(self.key, write)

    def _answer_once(self, key: str, write: Callable[[], object]) -> Response[Any]:
        """Take the key, then write. The key is never given back, since a failure may come after the commit."""
        if not KEY.fullmatch(key):
            raise UsageError(Message("http.bad-key"))
        digest = sha256(self.asked + self.body).hexdigest()
        if earlier := self._take(key, digest):
            return _replay(digest, *earlier)
        try:
            content = self.call.encoded(write())
            status = self.status
        except Exception as error:
            problem = problem_of(error)
            content = problem.encoded(self.call.wording)
            status = problem.status
        try:
            keep = "UPDATE web_requests SET status = ?, answer = ? WHERE name = ? AND key = ?"
            self.call.resources.tables.change(keep, status, content, self.call.principal.name, key)
        except PersistenceError as error:
            # The write is done, so its answer is still the truth.
            log_failure(error)
        return _response(status, content, language_headers(self.call.wording))

    def _take(self, key: str, digest: str) -> tuple[Any, ...] | None:
        """Record a new key. Of a known one, return the digest, status and answer of its first request."""
        name = self.call.principal.name
        now = int(self.call.context.now().timestamp())
        with self.call.resources.tables.locked() as tables:
            tables.change("DELETE FROM web_requests WHERE expires <= ?", now)
            rows = tables.select(
                "SELECT digest, status, answer FROM web_requests WHERE name = ? AND key = ?", name, key
            )
            if not rows:
                add = "INSERT INTO web_requests VALUES (?, ?, ?, NULL, NULL, ?)"
                tables.change(add, name, key, digest, now + KEPT_SECONDS)
        return tuple(rows[0]) if rows else None


async def provide_once(request: Request[Any, Any, Any], call: Injected[Call], key: _Key = None) -> Once:
    """Return what makes a request's write idempotent."""
    # Digests are stored, and backups hold them, so what goes into one must stay as it is.
    route = request.scope["path_template"].removeprefix(API)
    asked = json.dumps([route, request.path_params, dict(request.query_params.items())], sort_keys=True)
    return Once(
        call=call, key=key, asked=asked.encode(), body=await request.body(), status=request.route_handler.status_code
    )


def _replay(digest: str, first_digest: str, status: int | None, content: bytes) -> Response[bytes]:
    """Return the first answer again. It is in the first request's language, which is not recorded."""
    if digest != first_digest:
        raise ProblemError(422, "key-reused", Message("http.key-reused"))
    if status is None:
        raise ProblemError(409, "key-pending", Message("http.key-pending"))
    return _response(status, content, {"Idempotent-Replayed": "true"})


def _response(status: int, content: bytes, headers: dict[str, str]) -> Response[bytes]:
    media_type = problems.MEDIA_TYPE if status >= 400 else MediaType.JSON
    return Response(content, status_code=status, media_type=media_type, headers=headers)
