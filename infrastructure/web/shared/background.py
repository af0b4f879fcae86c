"""Runs that go on after their request. Their state is in the store, so any server process can report it."""

import threading
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Literal

from attrs import frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application import arguments
from waermekonto.application.billing import summaries
from waermekonto.application.billing.running import (
    Correct,
    Settle,
    StartedRun,
    run_all,
    start_corrections,
    start_settlement,
)
from waermekonto.application.context import Context
from waermekonto.application.results import Held, Invoice, Notice, RunResult, RunSummary
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.domain.kernel.messages import Message, Worded, say, worded
from waermekonto.infrastructure.persistence.tables import SqlTables
from waermekonto.infrastructure.web.shared.logs import log_failure

MOST_LISTED = 500
KEPT_SECONDS = 24 * 3600
SILENT_SECONDS = 180
"""A run whose process has not been heard of for so long has died with it."""
_BEAT_SECONDS = 15
_DRY = "dry-"


@frozen(kw_only=True)
class Outcome:
    """A run's result, with each list cut at 500 items."""

    invoices: tuple[Invoice, ...]
    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    warnings: tuple[Worded, ...]
    summary: RunSummary
    truncated: bool = False


@frozen(kw_only=True)
class RunState:
    """How far a run has come, and at its end what it has done."""

    run: str
    status: Literal["running", "finished", "failed", "unfinished"]
    """`unfinished` if its server died, or if a command is still at it or was interrupted."""
    dry_run: bool
    done: int | None
    """Contracts. None if it is unfinished and no server has counted them."""
    total: int
    error: Worded | None
    error_code: Message | None
    """The code and values behind `error`."""
    summary: RunSummary | None
    """None until a dry run has finished."""
    result: Outcome | None
    """For a day after a server has finished the run."""


class BackgroundRuns:
    """The runs of one server process, of which two go on at a time. Messages are kept as codes and values."""

    def __init__(self, context: Context, tables: SqlTables) -> None:
        self._context = context
        self._codec = context.store.mapper
        self._tables = tables
        self._threads = ThreadPoolExecutor(2, thread_name_prefix="run")
        self._going: set[str] = set()
        self._closing = threading.Event()
        self._heartbeat = threading.Thread(target=self._beat, daemon=True)
        self._heartbeat.start()

    @guarded
    def start(self, context: Context, request: Settle | Correct) -> str:
        """Check a request, start its run in the name of the context's user, and return the run's id."""
        if isinstance(request, Settle):
            started = start_settlement(context, request)
        else:
            started = start_corrections(context, request)
        run = started.run or _DRY + summaries.new_run_id(started.head.order)
        now = self._now()
        self._tables.change("DELETE FROM web_runs WHERE seen <= ?", now - KEPT_SECONDS)
        self._tables.change(
            "INSERT INTO web_runs VALUES (?, 'running', 0, ?, NULL, NULL, ?)", run, started.head.contracts, now
        )
        self._going.add(run)
        self._threads.submit(self._work, run, started)
        return run

    @guarded
    def state(self, run: str) -> RunState:
        """Return the state of any run, one of the command line too."""
        run = arguments.name(run, "run")
        now = self._now()
        dry_run = run.startswith(_DRY)
        rows = self._tables.select(
            "SELECT status, done, total, error, result, seen FROM web_runs WHERE run = ? AND seen > ?",
            run,
            now - KEPT_SECONDS,
        )
        summary = None if dry_run else summaries.run(self._context, summaries.ShowRun(run))
        if rows:
            status, done, total, stored_error, packed, seen = rows[0]
            if status == "running" and seen <= now - SILENT_SECONDS:
                status = "finished" if summary and summary.finished else "unfinished"
        elif summary:
            status = "finished" if summary.finished else "unfinished"
            total = summary.contracts
            done = stored_error = packed = None
        else:
            raise NotFoundError(Message("http.no-dry-run", run=run))
        result = self._codec.decode(zlib.decompress(packed), Outcome) if packed else None
        error = self._error_from(stored_error) if stored_error else None
        return RunState(
            run=run,
            status=status,
            dry_run=dry_run,
            done=total if status == "finished" else done,
            total=total,
            error=error,
            error_code=error.message if error else None,
            summary=result.summary if result else summary,
            result=result,
        )

    def close(self) -> None:
        """Stop each run once the part in hand is saved."""
        self._closing.set()
        self._threads.shutdown()
        self._heartbeat.join()

    def _work(self, run: str, started: StartedRun) -> None:
        try:
            outcome = _outcome_of(self._finish(run, started))
            packed = zlib.compress(self._codec.encode(outcome))
        except RefusedError as failure:
            self._end(run, "failed", error=worded(failure.message))
        except Exception as failure:
            log_failure(failure)
            self._end(run, "failed", error=say("http.run-failed"))
        else:
            self._end(run, "finished", packed=packed)

    @guarded
    def _finish(self, run: str, started: StartedRun) -> RunResult:
        def progress(done: int, total: int) -> None:
            self._tables.change("UPDATE web_runs SET done = ? WHERE run = ?", done, run)
            if self._closing.is_set() and done < total:
                raise RefusedError(Message("http.server-stopped"))

        progress(0, started.head.contracts)
        return run_all(self._context.store, started, self._context.executor(progress=progress))

    def _end(self, run: str, status: str, *, error: Worded | None = None, packed: bytes | None = None) -> None:
        self._going.discard(run)
        stored_error = self._codec.encode(error).decode() if error else None
        try:
            end = "UPDATE web_runs SET status = ?, error = ?, result = ?, seen = ? WHERE run = ?"
            self._tables.change(end, status, stored_error, packed, self._now(), run)
        except PersistenceError as failure:
            log_failure(failure)

    def _error_from(self, stored: str) -> Worded:
        # Store format 1 holds the finished English text.
        return self._codec.decode(stored.encode(), Worded) if stored.startswith("{") else worded(stored)

    def _beat(self) -> None:
        while not self._closing.wait(_BEAT_SECONDS):
            for run in self._going.copy():
                with suppress(PersistenceError):
                    self._tables.change("UPDATE web_runs SET seen = ? WHERE run = ?", self._now(), run)

    def _now(self) -> int:
        return int(self._context.now().timestamp())


def _outcome_of(result: RunResult) -> Outcome:
    lists = (result.invoices, result.refused, result.held, result.skipped, result.confirmed, result.warnings)
    return Outcome(
        invoices=tuple(result.invoices[:MOST_LISTED]),
        refused=result.refused[:MOST_LISTED],
        held=result.held[:MOST_LISTED],
        skipped=result.skipped[:MOST_LISTED],
        confirmed=result.confirmed[:MOST_LISTED],
        warnings=result.warnings[:MOST_LISTED],
        summary=result.summary,
        truncated=max(map(len, lists)) > MOST_LISTED,
    )
