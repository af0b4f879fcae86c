"""The tasks as Procrastinate knows them: how each is logged, reported and tried again."""

import logging
from collections.abc import Sequence
from typing import Any

from procrastinate import App, BaseRetryStrategy, JobContext, PsycopgConnector, RetryDecision
from procrastinate.jobs import Job
from psycopg import AsyncConnection

from waermekonto.application.ports import queue
from waermekonto.domain.kernel.errors import WaermekontoError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.persistence.postgres_server import settings_of
from waermekonto.infrastructure.queue.database import USE_SCHEMA, connected, is_outage
from waermekonto.infrastructure.queue.jobs import report

log = logging.getLogger("waermekonto.worker")

MOST_ATTEMPTS = 10
"""For a job that loses its database or its worker."""
_MOST_ATTEMPTS_AFTER_AN_ERROR = 3


class _Retry(BaseRetryStrategy):
    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision | None:
        if job.attempts + 1 >= (MOST_ATTEMPTS if is_outage(exception) else _MOST_ATTEMPTS_AFTER_AN_ERROR):
            log.error("%s has failed for good: %s", label(job), _reason(exception))
            return None
        log.warning("%s has failed, and will be tried again: %s", label(job), _reason(exception))
        return RetryDecision(retry_in={"seconds": min(2**job.attempts - 1, 60)})


def label(job: Job) -> str:
    """Return what the log calls a job."""
    return f"Part {job.task_kwargs.get('part')} of {job.queue}"


def new_app(tasks: queue.Tasks, url: str) -> App:
    """Return a Procrastinate app that does these tasks, and keeps the result or error of each job."""

    def perform(context: JobContext, part: int, order: str, subjects: Sequence[str]) -> None:
        job = context.job
        try:
            result = tasks[job.task_name](
                queue.Job(batch=job.queue, part=part, order=order.encode(), subjects=subjects)
            )
        except Exception as error:
            with connected(url) as connection:
                report(connection, job, error=_reason(error))
            raise
        with connected(url) as connection:
            report(connection, job, result=result.encoded)
        for warning in result.warnings:
            log.warning("%s: %s", label(job), warning)
        log.info("%s is done.", label(job))

    connector = PsycopgConnector(
        kwargs=settings_of(url) | {"autocommit": True}, configure=_use_schema, min_size=1, max_size=2, timeout=5
    )
    app = App(connector=connector)
    for name in tasks:
        app.task(name=name, pass_context=True, retry=_Retry())(perform)
    return app


async def _use_schema(connection: AsyncConnection[Any]) -> None:
    await connection.execute(USE_SCHEMA)


def _reason(error: BaseException) -> Message:
    if isinstance(error, WaermekontoError):
        return error.message
    return Message("queue.failed-unexpectedly", kind=type(error).__name__, cause=str(error))
