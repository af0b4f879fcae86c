"""The adapter for the port `Queue`. Procrastinate and psycopg are loaded on first use."""

from collections.abc import Sequence
from threading import Event

from attrs import field, frozen

from waermekonto.application.context import Progress
from waermekonto.application.ports.queue import EndedBatch, Tasks
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message


@frozen
class PostgresQueue:
    """Implements `Queue` in the store's own database."""

    db: str = field(repr=False)

    def set_up(self) -> None:
        if "://" not in self.db:
            raise UsageError(Message("queue.needs-postgres"))
        from waermekonto.infrastructure.queue import migrations

        migrations.set_up(self.db)

    def put(self, task: str, batch: str, order: bytes, parts: Sequence[Sequence[str]]) -> None:
        from waermekonto.infrastructure.queue import jobs

        jobs.put(self.db, task, batch, order, parts)

    def wait(self, batch: str, progress: Progress | None) -> EndedBatch:
        from waermekonto.infrastructure.queue import waiting

        return waiting.wait(self.db, batch, progress)

    def work(self, tasks: Tasks, *, until_empty: bool, stalled_after: float, stop: Event) -> None:
        from waermekonto.infrastructure.queue.worker import Worker

        Worker(tasks=tasks, url=self.db, until_empty=until_empty, stalled_after=stalled_after, stop=stop).work()
