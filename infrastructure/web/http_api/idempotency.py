"""Making a write happen at most once for each `Idempotency-Key`."""

import re
from collections.abc import Callable

from attrs import frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.infrastructure.web.http_api.operations import Call
from waermekonto.infrastructure.web.logs import log_failure
from waermekonto.infrastructure.web.problems import ProblemError, problem_of

HEADER = "Idempotency-Key"
KEY = re.compile("[!-~]{1,200}")
KEPT_SECONDS = 7 * 24 * 3600


@frozen
class Answer:
    status: int
    content: bytes
    replayed: bool = False


@guarded
def once(call: Call, key: str, digest: str, write: Callable[[], Answer]) -> Answer:
    """The key is taken before the write and never given back, since a failure may come after the write's commit."""
    if not KEY.fullmatch(key):
        raise UsageError(f"{HEADER}: write 1 to 200 ASCII characters without spaces, such as a UUID.")
    tables, name, now = call.service.tables, call.principal.name, int(call.service.now().timestamp())
    with tables.locked() as taking:
        taking.change("DELETE FROM web_requests WHERE expires <= ?", now)
        earlier = taking.select("SELECT digest, status, answer FROM web_requests WHERE name = ? AND key = ?", name, key)
        if not earlier:
            taking.change(
                "INSERT INTO web_requests VALUES (?, ?, ?, NULL, NULL, ?)", name, key, digest, now + KEPT_SECONDS
            )
    if earlier:
        return _again(digest, *earlier[0])
    try:
        answer = write()
    except Exception as error:
        problem = problem_of(error)
        answer = Answer(problem.status, problem.encoded())
    try:
        keep = "UPDATE web_requests SET status = ?, answer = ? WHERE name = ? AND key = ?"
        tables.change(keep, answer.status, answer.content, name, key)
    except PersistenceError as error:
        # The write is done, so its answer is still the truth.
        log_failure(error)
    return answer


def _again(digest: str, first_digest: str, status: int | None, content: bytes) -> Answer:
    if digest != first_digest:
        raise ProblemError(422, "key-reused", f"This {HEADER} came with another request. Use a new one.")
    if status is None:
        raise ProblemError(
            409,
            "key-pending",
            f"The first request with this {HEADER} has no answer yet; repeat this one shortly. If the server died "
            "meanwhile, it never will: look whether the write happened, and if not, send it with a new key.",
        )
    return Answer(status, content, replayed=True)
