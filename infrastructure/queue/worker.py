"""A worker's life: it does the jobs that are due, frees those of dead workers, and outlasts the database's absence."""

import asyncio
import time
from contextlib import suppress
from threading import Event

from attrs import define, field
from procrastinate import App
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Status
from psycopg.errors import ForeignKeyViolation, RaiseException

from waermekonto.application.ports.queue import Tasks
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.queue import jobs
from waermekonto.infrastructure.queue.app import MOST_ATTEMPTS, label, log, new_app
from waermekonto.infrastructure.queue.database import LONGEST_OUTAGE, Connection, connected, is_outage

_HEARTBEAT = 1.0
"""The same for all workers, since each judges the others by its own `stalled_after`."""
_PAUSE = 0.5
_RESCUE_LOCK = 0x5741524F


@define(kw_only=True)
class Worker:
    """One process's work on the queue."""

    tasks: Tasks
    url: str = field(repr=False)
    until_empty: bool
    stalled_after: float
    stop: Event
    _away_since: float | None = field(default=None, init=False)

    def work(self) -> None:
        """Do jobs until `stop` is set or, with `until_empty`, all have ended."""
        log.info("The worker has started.")
        while not self.stop.is_set():
            try:
                # psycopg cannot use the loop that is the default on Windows.
                with connected(self.url) as connection, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as loop:
                    loop.run(self._serve(connection))
                break
            except StoreError as error:
                self._outlast(error)
        log.info("The worker has stopped.")

    def _outlast(self, error: StoreError) -> None:
        if not is_outage(error):
            raise error
        if self._away_since is None:
            self._away_since = time.monotonic()
            log.warning("Waiting for the database. %s", error)
        elif self.until_empty and time.monotonic() - self._away_since > LONGEST_OUTAGE:
            raise error
        time.sleep(_PAUSE)

    async def _serve(self, connection: Connection) -> None:
        async with new_app(self.tasks, self.url).open_async() as app:
            while not self.stop.is_set():
                await self._rescue(app, connection)
                if self._away_since is not None:
                    self._away_since = None
                    log.info("The database is back.")
                if jobs.any_due(connection):
                    await self._do_due_jobs(app)
                elif self.until_empty and not jobs.any_open(connection):
                    return
                else:
                    await asyncio.sleep(_PAUSE)

    async def _do_due_jobs(self, app: App) -> None:
        """Run Procrastinate's worker until nothing is due.

        It then signs off, so a job whose end it could not record is rescued.
        """
        running = asyncio.create_task(
            app.run_worker_async(
                wait=False,
                listen_notify=False,
                install_signal_handlers=False,
                update_heartbeat_interval=_HEARTBEAT,
                stalled_worker_timeout=self.stalled_after,
            )
        )
        try:
            while not running.done() and not self.stop.is_set():
                await asyncio.wait([running], timeout=0.1)
        finally:
            # Cancelling lets the job in hand finish.
            running.cancel()
            try:
                with suppress(asyncio.CancelledError):
                    await running
            except ConnectorException as error:
                if not isinstance(error.__cause__, ForeignKeyViolation):
                    raise
                log.warning("This worker was silent for so long that it was taken for dead. It signs on again.")

    async def _rescue(self, app: App, connection: Connection) -> None:
        """Queue the jobs of dead workers again, or give up those that have had their attempts."""
        with connection.transaction():
            # Else a second rescuer could free a job again that a live worker has just taken.
            if connection.execute("SELECT pg_try_advisory_xact_lock(%s)", [_RESCUE_LOCK]).fetchone() != (True,):
                return
            for job in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=self.stalled_after):
                try:
                    if job.attempts + 1 < MOST_ATTEMPTS:
                        await app.job_manager.retry_job(job)
                        log.warning("%s has lost its worker, and is queued again.", label(job))
                    else:
                        with connected(self.url) as at_once:
                            jobs.report(at_once, job, error=Message("queue.workers-keep-dying"))
                        await app.job_manager.finish_job(job, Status.FAILED, delete_job=False)
                        log.error("%s has failed for good: its workers keep dying.", label(job))
                except ConnectorException as error:
                    # Procrastinate refuses if the worker was only slow, and has ended the job meanwhile.
                    if not isinstance(error.__cause__, RaiseException):
                        raise
