"""Work that goes on after its request. Its state is in the store, so any server process can report it."""

import threading
import zlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from secrets import token_hex
from typing import Literal

from attrs import evolve, frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.context import Context, Progress
from waermekonto.application.storage.store import Executor
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import RefusedError, StoreError, WaermekontoError
from waermekonto.domain.kernel.messages import Message, Worded, say, worded
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.shared.logs import log_failure

KEPT_SECONDS = 24 * 3600
SILENT_SECONDS = 180
"""A job whose process has not been heard of for so long has died with it."""
_BEAT_SECONDS = 15

Status = Literal["running", "finished", "failed", "unfinished"]
Work = Callable[[Context], bytes]
"""A function that returns its encoded result. The executors of its context report their progress."""


@frozen(kw_only=True)
class Job:
    """How far some work has come, and at its end its result."""

    status: Status
    """`unfinished` if its server has died."""
    done: int
    total: int
    """0 until the work has counted its items."""
    error: Worded | None
    result: bytes | None


class Jobs:
    """The jobs of one server process, of which two go on at a time. Each is kept for a day."""

    def __init__(self, context: Context, tables: SqlTables) -> None:
        self._clock = context.now
        self._codec = context.store.mapper
        self._tables = tables
        self._threads = ThreadPoolExecutor(2, thread_name_prefix="job")
        self._going: dict[str, Future[None]] = {}
        self._closing = threading.Event()
        self._heartbeat = threading.Thread(target=self._beat, daemon=True)
        self._heartbeat.start()

    @guarded
    def start(self, context: Context, work: Work, *, job: str | None = None, total: int = 0) -> str:
        """Start some work in the name of the context's user, and return the job's id."""
        job = job or f"job-{token_hex(12)}"
        now = self._now()
        self._tables.change("DELETE FROM web_runs WHERE seen <= ?", now - KEPT_SECONDS)
        self._tables.change("INSERT INTO web_runs VALUES (?, 'running', 0, ?, NULL, NULL, ?)", job, total, now)

        def submit() -> None:
            self._going[job] = self._threads.submit(self._work, job, context, work)
            self._going[job].add_done_callback(lambda _: self._going.pop(job))

        self._tables.after_commit(submit)
        return job

    def wait(self, job: str, seconds: float) -> None:
        """Give a job of this process some time to end."""
        if future := self._going.get(job):
            wait([future], seconds)

    @guarded
    def get(self, job: str) -> Job | None:
        """Return a job, or None if there is none or it has expired."""
        now = self._now()
        rows = self._tables.select(
            "SELECT status, done, total, error, result, seen FROM web_runs WHERE run = ? AND seen > ?",
            job,
            now - KEPT_SECONDS,
        )
        if not rows:
            return None
        status, done, total, error, packed, seen = rows[0]
        return Job(
            status="unfinished" if status == "running" and seen <= now - SILENT_SECONDS else status,
            done=done,
            total=total,
            error=self._error_from(error) if error else None,
            result=zlib.decompress(packed) if packed else None,
        )

    def close(self) -> None:
        """Stop each job once the part in hand is saved."""
        self._closing.set()
        self._threads.shutdown()
        self._heartbeat.join()

    def _work(self, job: str, context: Context, work: Work) -> None:
        def progress(done: int, total: int) -> None:
            self._tables.change("UPDATE web_runs SET done = ?, total = ? WHERE run = ?", done, total, job)
            if self._closing.is_set() and done < total:
                raise RefusedError(Message("http.server-stopped"))

        def executors(workers: int | None, _: Progress | None) -> Executor:
            return context.executors(workers, progress)

        try:
            if self._closing.is_set():
                raise RefusedError(Message("http.server-stopped"))
            result = guarded(work)(evolve(context, executors=executors))
        except Exception as failure:
            if isinstance(failure, WaermekontoError) and not isinstance(failure, StoreError):
                self._end(job, "failed", error=worded(failure.message))
            else:
                log_failure(failure)
                self._end(job, "failed", error=say("http.run-failed"))
        else:
            self._end(job, "finished", packed=zlib.compress(result))

    def _end(self, job: str, status: Status, *, error: Worded | None = None, packed: bytes | None = None) -> None:
        stored_error = self._codec.encode(error).decode() if error else None
        try:
            end = "UPDATE web_runs SET status = ?, error = ?, result = ?, seen = ? WHERE run = ?"
            self._tables.change(end, status, stored_error, packed, self._now(), job)
        except PersistenceError as failure:
            log_failure(failure)

    def _error_from(self, stored: str) -> Worded:
        # Store format 1 holds the finished English text.
        return self._codec.decode(stored.encode(), Worded) if stored.startswith("{") else worded(stored)

    def _beat(self) -> None:
        while not self._closing.wait(_BEAT_SECONDS):
            for job in list(self._going):
                with suppress(PersistenceError):
                    self._tables.change("UPDATE web_runs SET seen = ? WHERE run = ?", self._now(), job)

    def _now(self) -> int:
        return int(self._clock().timestamp())
