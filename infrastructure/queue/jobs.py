"""Queueing jobs and reading what became of them. The jobs of one command are a batch, and have a queue of its id."""

from collections.abc import Sequence

from attrs import frozen
from procrastinate import SyncPsycopgConnector
from procrastinate.jobs import Job
from procrastinate.manager import JobManager

from waermekonto.infrastructure.queue.database import Connection, connected


@frozen
class Standing:
    """How far a batch is, in contracts or invoices."""

    done: int
    total: int
    is_open: bool


@frozen
class Report:
    part: int
    result: bytes | None
    error: str | None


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


def report(connection: Connection, job: Job, *, result: bytes | None = None, error: str | None = None) -> None:
    """Keep a job's first result, which has the warnings, and its latest error."""
    connection.execute(
        "INSERT INTO reports VALUES (%s, %s, %s) ON CONFLICT (job) "
        "DO UPDATE SET result = coalesce(reports.result, excluded.result), error = excluded.error",
        [job.id, result, error],
    )


def task_of(connection: Connection, batch: str) -> str | None:
    found = connection.execute("SELECT task FROM batches WHERE batch = %s", [batch]).fetchone()
    return found[0] if found else None


def standing(connection: Connection, batch: str) -> Standing:
    sizes: dict[bool, int] = dict(
        connection.execute(
            "SELECT status IN ('todo', 'doing'), sum(jsonb_array_length(args -> 'subjects')) "
            "FROM procrastinate_jobs WHERE queue_name = %s GROUP BY 1",
            [batch],
        ).fetchall()
    )
    return Standing(sizes.get(False, 0), sum(sizes.values()), True in sizes)


def reports(connection: Connection, batch: str) -> list[Report]:
    rows = connection.execute(
        "SELECT (args ->> 'part')::int, result, error FROM procrastinate_jobs LEFT JOIN reports ON job = id "
        "WHERE queue_name = %s ORDER BY id",
        [batch],
    )
    return [Report(*row) for row in rows]


def any_due(connection: Connection) -> bool:
    return _any(connection, "status = 'todo' AND (scheduled_at IS NULL OR scheduled_at <= now())")


def any_open(connection: Connection) -> bool:
    return _any(connection, "status IN ('todo', 'doing')")


def _any(connection: Connection, condition: str) -> bool:
    return connection.execute(f"SELECT 1 FROM procrastinate_jobs WHERE {condition} LIMIT 1").fetchone() is not None
