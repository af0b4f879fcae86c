"""Making a write happen once for each `Idempotency-Key`."""

import json
import re
from collections.abc import Callable
from hashlib import sha256
from typing import Annotated, Any, TypeVar

from attrs import frozen
from litestar import Request, Response
from litestar.params import HeaderParameter

from waermekonto.application.storage.retrying import until_saved
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, Reply
from waermekonto.infrastructure.web.shared.gate import API
from waermekonto.infrastructure.web.shared.problems import ProblemError

T = TypeVar("T")
KEY = re.compile("[!-~]{1,200}")
KEPT_SECONDS = 7 * 24 * 3600
_Key = Annotated[
    str | None,
    HeaderParameter(
        name="Idempotency-Key",
        description="A repeat with this key gets the first answer, and writes nothing.",
        schema_extra={"pattern": f"^{KEY.pattern}$"},
    ),
]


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
        return self.reply(write).response(self.call.wording)

    @guarded
    def reply(self, write: Callable[[], object]) -> Reply:
        """Return what `answer` does, before it becomes a response."""
        key = self.key
        if key is None:
            return Reply(self.status, self.call.encoded(write()))
        if not KEY.fullmatch(key):
            raise UsageError(Message("http.bad-key"))
        return until_saved(lambda: self._earlier(key) or self._write_with_key(key, write))

    @property
    def _digest(self) -> str:
        return sha256(self.asked + self.body).hexdigest()

    def _write_with_key(self, key: str, write: Callable[[], object]) -> Reply:
        """Save the write, its key and its answer in one transaction.

        If a repeat has got in first, the key's row conflicts with its own, and the write is undone.
        """
        tables = self.call.resources.tables
        with tables.as_one():
            reply = self.call.attempt(write, self.status)
            tables.change("DELETE FROM web_requests WHERE expires <= ?", self._now())
            row = self.call.principal.name, key, self._digest, reply.status, reply.content, self._now() + KEPT_SECONDS
            tables.change("INSERT INTO web_requests VALUES (?, ?, ?, ?, ?, ?)", *row)
        return reply

    def _earlier(self, key: str) -> Reply | None:
        """Return the answer that a key got before."""
        rows = self.call.resources.tables.select(
            "SELECT digest, status, answer FROM web_requests WHERE name = ? AND key = ? AND expires > ?",
            self.call.principal.name,
            key,
            self._now(),
        )
        if not rows:
            return None
        digest, status, content = rows[0]
        if digest != self._digest:
            raise ProblemError(422, "key-reused", Message("http.key-reused"))
        if status is None:
            # Release 1 took a key before its write, so its store may hold one without an answer.
            raise ProblemError(409, "key-pending", Message("http.key-pending"))
        return Reply(status, bytes(content), is_replayed=True)

    def _now(self) -> int:
        return int(self.call.context.now().timestamp())


async def provide_once(request: Request[Any, Any, Any], call: Injected[Call], key: _Key = None) -> Once:
    """Return what makes a request's write idempotent."""
    # Digests are stored, and backups hold them, so what goes into one must stay as it is.
    route = request.scope["path_template"].removeprefix(API)
    asked = json.dumps([route, request.path_params, dict(request.query_params.items())], sort_keys=True)
    return Once(
        call=call, key=key, asked=asked.encode(), body=await request.body(), status=request.route_handler.status_code
    )
