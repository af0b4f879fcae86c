"""Queueing jobs and reading what became of them. The jobs of one command are a batch, and have a queue of its id."""

from collections.abc import Sequence

import msgspec
from attrs import frozen
from procrastinate import SyncPsycopgConnector
from procrastinate.jobs import Job
from procrastinate.manager import JobManager

from waermekonto.application.ports.queue import JobReport
from waermekonto.domain.kernel.messages import Message, Worded, worded
from waermekonto.infrastructure.queue.database import Connection, connected


@frozen
class BatchState:
    """How far a batch is, in contracts or invoices."""

    done: int
    total: int
    is_open: bool


def put(url: str, task: str, batch: str, order: bytes, parts: Sequence[Sequence[str]]) -> None:
    """Queue a job for each part, all or none."""
    jobs = [
        Job(
            queue=batch,
            task_name=task,
            task_kwargs={"part": part, "order": order.decode(), "subjects": list(subjects)},
            lock=None,
            queueing_lock=None,
        )
        for part, subjects in enumerate(parts, start=1)
    ]
    with connected(url) as connection, connection.transaction():
        connection.execute("INSERT INTO batches VALUES (%s, %s)", [batch, task])
        if jobs:
            JobManager(SyncPsycopgConnector()).batch_defer_jobs(jobs, connection=connection)


def report(connection: Connection, job: Job, *, result: bytes | None = None, error: Message | None = None) -> None:
    """Keep a job's first result, which has the warnings, and its latest error."""
    connection.execute(
        "INSERT INTO reports VALUES (%s, %s, %s) ON CONFLICT (job) "
        "DO UPDATE SET result = coalesce(reports.result, excluded.result), error = excluded.error",
        [job.id, result, msgspec.json.encode(error).decode() if error else None],
    )


def task_of(connection: Connection, batch: str) -> str | None:
    """Return the name of a batch's task, or None if there is no such batch."""
    found = connection.execute("SELECT task FROM batches WHERE batch = %s", [batch]).fetchone()
    return found[0] if found else None


def state_of(connection: Connection, batch: str) -> BatchState:
    """Return how far a batch is."""
    sizes_by_open: dict[bool, int] = dict(
        connection.execute(
            "SELECT status IN ('todo', 'doing'), sum(jsonb_array_length(args -> 'subjects')) "
            "FROM procrastinate_jobs WHERE queue_name = %s GROUP BY 1",
            [batch],
        ).fetchall()
    )
    return BatchState(
        done=sizes_by_open.get(False, 0), total=sum(sizes_by_open.values()), is_open=True in sizes_by_open
    )


def reports(connection: Connection, batch: str) -> list[JobReport]:
    """Return what became of each job of a batch."""
    rows = connection.execute(
        "SELECT (args ->> 'part')::int, result, error FROM procrastinate_jobs LEFT JOIN reports ON job = id "
        "WHERE queue_name = %s ORDER BY id",
        [batch],
    )
    return [JobReport(part=part, result=result, error=_error(error) if error else None) for part, result, error in rows]


def _error(stored: str) -> Worded:
    try:
        return worded(msgspec.json.decode(stored, type=Message))
    except msgspec.DecodeError:
        # A worker on store format 1 has left the finished English text.
        return worded(stored)


def any_due(connection: Connection) -> bool:
    """Return whether a worker could begin a job at this moment."""
    return _any(connection, "status = 'todo' AND (scheduled_at IS NULL OR scheduled_at <= now())")


def any_open(connection: Connection) -> bool:
    """Return whether any job has yet to end."""
    return _any(connection, "status IN ('todo', 'doing')")


def _any(connection: Connection, condition: str) -> bool:
    return connection.execute(f"SELECT 1 FROM procrastinate_jobs WHERE {condition} LIMIT 1").fetchone() is not None
