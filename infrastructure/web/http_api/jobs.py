"""Work over all contracts, which a caller may leave to the background, and the files that it has written."""

import time
from collections.abc import Callable
from secrets import token_hex
from typing import Annotated, Any

from attrs import evolve, frozen
from litestar import Response
from litestar.params import PathParameter, QueryParameter

from waermekonto.application.context import Context
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.http_api.answers import file_answer
from waermekonto.infrastructure.web.http_api.calls import Call, Injected, Reply, get
from waermekonto.infrastructure.web.http_api.idempotency import Once
from waermekonto.infrastructure.web.http_api.openapi import download_operation
from waermekonto.infrastructure.web.shared.downloads import Download
from waermekonto.infrastructure.web.shared.jobs import Job, Status
from waermekonto.infrastructure.web.shared.problems import ProblemError

Background = Annotated[
    bool, QueryParameter(description="Answer at once with 202 and a job, and go on working in the background.")
]
_JobId = Annotated[str, PathParameter(pattern="^[0-9a-f]{24}$", description="The id of a job of the same token.")]
_POLL_SECONDS = 0.05


@frozen(kw_only=True)
class JobState:
    """How far a job has come. Once it has ended, `/jobs/{job}/result` has its answer."""

    job: str
    """Its id."""
    status: Status
    """`failed` if its answer is a problem, and `unfinished` if its server has died."""
    done: int
    """How many of its items are done."""
    total: int
    """0 until the job has counted its items."""


def answer_long_work(
    call: Call, once: Once | None, work: Callable[[Context], object], *, background: bool
) -> Response[Any]:
    """Return the answer to work that may take many transactions.

    An idempotency key can be saved with only one. So it is saved with the start of a job, which every repeat awaits.
    """
    if not background and (once is None or once.key is None):
        return call.answer(work(call.context))

    def start() -> JobState:
        job = token_hex(12)
        call.resources.jobs.start(call.context, lambda context: _reply(call, context, work), job=_stored_id(call, job))
        return JobState(job=job, status="running", done=0, total=0)

    if once is None:
        return Reply(202, call.encoded(start())).response(call.wording)
    started = evolve(once, status=202).reply(start)
    if background or started.status != 202:
        return started.response(call.wording)
    while (job := _job(call, started.json()["job"])).status == "running":
        time.sleep(_POLL_SECONDS)
    return evolve(_reply_of(job), is_replayed=started.is_replayed).response(call.wording)


@get("/jobs/{job:str}")
def get_job(call: Injected[Call], job: _JobId) -> Response[JobState]:
    """Show a job's progress."""
    found = _job(call, job)
    status: Status = "failed" if found.result and _reply_of(found).is_problem else found.status
    return call.answer(JobState(job=job, status=status, done=found.done, total=found.total))


@get("/jobs/{job:str}/result")
def get_job_result(call: Injected[Call], job: _JobId) -> Response[dict[str, Any]]:
    """Fetch the answer that a job's request would have got without `background`, in that request's language."""
    return _reply_of(_job(call, job)).response(None)


@get("/downloads", operation_class=download_operation("application/octet-stream"))
def get_download(
    call: Injected[Call],
    key: Annotated[str, QueryParameter(pattern="^[0-9a-f]{24}$", description="The download's key.")],
    name: Annotated[str, QueryParameter(pattern=r"^[^\x00]{1,500}$", description="The download's name.")],
) -> Response[bytes]:
    """Fetch one of the `downloads` of an answer to the same token. Each is kept for a day."""
    content = call.resources.downloads.content(call.principal.name, Download(key, name))
    if content is None:
        raise NotFoundError(Message("http.no-download"))
    return file_answer(name, content)


def _stored_id(call: Call, job: str) -> str:
    """Return what the store calls a job. It holds the token's name, so that nobody else finds the job."""
    return f"api-{job}-{call.principal.name}"


def _job(call: Call, job: str) -> Job:
    found = call.resources.jobs.get(_stored_id(call, job))
    if found is None:
        raise NotFoundError(Message("http.no-job", job=job))
    return found


def _reply(call: Call, context: Context, work: Callable[[Context], object]) -> bytes:
    """Do the work, and return the status and the content of its answer."""
    reply = call.attempt(lambda: work(context))
    return b"%d %b" % (reply.status, reply.content)


def _reply_of(job: Job) -> Reply:
    if job.status == "running":
        raise ProblemError(409, "job-running", Message("http.job-running"))
    if job.result is None:
        raise ProblemError(503, "job-unfinished", Message("http.job-unfinished"))
    status, _, content = job.result.partition(b" ")
    return Reply(int(status), content)


HANDLERS = [get_job, get_job_result, get_download]
