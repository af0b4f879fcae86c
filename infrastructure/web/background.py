"""Runs that go on after their request. Their state is in the store, so any server process can report it."""

import threading
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from typing import Literal

from attrs import evolve, frozen
from eventsourcing.persistence import PersistenceError

from waermekonto.application.billing.running import StartedRun, run_all
from waermekonto.application.billing.summaries import new_run_id, run_summary
from waermekonto.application.context import Progress
from waermekonto.application.results import Held, Invoice, Notice, RunSummary
from waermekonto.application.storage.store import Executor, Store
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import NotFoundError, RefusedError
from waermekonto.infrastructure.web.logs import log_failure
from waermekonto.infrastructure.web.tables import Tables

MOST_LISTED = 500
KEPT_SECONDS = 24 * 3600
SILENT_SECONDS = 180
"""A run whose process has not been heard of for so long has died with it."""
_BEAT_SECONDS = 15
_REMEDY = "Nothing is half stored; start the run again to finish."


@frozen(kw_only=True)
class Outcome:
    """The start of each list of a `RunResult`."""

    invoices: tuple[Invoice, ...]
    refused: tuple[Notice, ...]
    held: tuple[Held, ...]
    skipped: tuple[Notice, ...]
    confirmed: tuple[str, ...]
    warnings: tuple[str, ...]
    summary: RunSummary
    truncated: bool = False


@frozen(kw_only=True)
class RunState:
    run: str
    status: Literal["running", "finished", "failed", "unfinished"]
    """`unfinished` if its server died, or if a command is still at it or was interrupted."""
    dry_run: bool
    done: int | None
    """Contracts. None if it is unfinished and no server has counted them."""
    total: int
    error: str | None
    summary: RunSummary | None
    """None until a dry run has finished."""
    result: Outcome | None
    """For a day after a server has finished the run."""


class Background:
    def __init__(self, store: Store, tables: Tables, clock: Callable[[], datetime]) -> None:
        self._store, self._tables, self._clock = store, tables, clock
        self._threads = ThreadPoolExecutor(2, thread_name_prefix="run")
        self._going: set[str] = set()
        self._closing = threading.Event()
        self._heart = threading.Thread(target=self._beat, daemon=True)
        self._heart.start()

    def start(self, begun: StartedRun, spread: Callable[[Progress], Executor]) -> str:
        run, now = begun.run or f"dry-{new_run_id(begun.head.order)}", self._now()
        self._tables.change("DELETE FROM web_runs WHERE seen <= ?", now - KEPT_SECONDS)
        self._tables.change(
            "INSERT INTO web_runs VALUES (?, 'running', 0, ?, NULL, NULL, ?)", run, begun.head.contracts, now
        )
        self._going.add(run)
        self._threads.submit(self._work, run, begun, spread)
        return run

    def state(self, run: str) -> RunState:
        now, dry_run = self._now(), run.startswith("dry-")
        rows = self._tables.select(
            "SELECT status, done, total, error, result, seen FROM web_runs WHERE run = ? AND seen > ?",
            run,
            now - KEPT_SECONDS,
        )
        summary = None if dry_run else run_summary(self._store, run)
        if rows:
            status, done, total, error, packed, seen = rows[0]
            if status == "running" and seen <= now - SILENT_SECONDS:
                status = "finished" if summary and summary.finished else "unfinished"
        elif summary:
            total, error, packed = summary.contracts, None, None
            status, done = ("finished", total) if summary.finished else ("unfinished", None)
        else:
            raise NotFoundError(f"There is no dry run {run!r}. One is kept for a day; start it again.")
        result = self._store.mapper.decode(zlib.decompress(packed), Outcome) if packed else None
        return RunState(
            run=run,
            status=status,
            dry_run=dry_run,
            done=total if status == "finished" else done,
            total=total,
            error=error,
            summary=result.summary if result else summary,
            result=result,
        )

    def close(self) -> None:
        """Stop each run once the part in hand is saved."""
        self._closing.set()
        self._threads.shutdown()
        self._heart.join()

    def _work(self, run: str, begun: StartedRun, spread: Callable[[Progress], Executor]) -> None:
        status, error, packed = "failed", None, None
        try:
            status, packed = "finished", self._finish(run, begun, spread)
        except RefusedError as failure:
            error = str(failure)
        except Exception as failure:
            error = f"The run failed; the server's log says where. {_REMEDY}"
            log_failure(failure)
        self._going.discard(run)
        try:
            end = "UPDATE web_runs SET status = ?, error = ?, result = ?, seen = ? WHERE run = ?"
            self._tables.change(end, status, error, packed, self._now(), run)
        except PersistenceError as failure:
            log_failure(failure)

    @guarded
    def _finish(self, run: str, begun: StartedRun, spread: Callable[[Progress], Executor]) -> bytes:
        def progress(done: int, total: int) -> None:
            self._tables.change("UPDATE web_runs SET done = ? WHERE run = ?", done, run)
            if self._closing.is_set() and done < total:
                raise RefusedError(f"The server was stopped. {_REMEDY}")

        progress(0, begun.head.contracts)
        result = run_all(self._store, begun, spread(progress))
        lists = (result.invoices, result.refused, result.held, result.skipped, result.confirmed, result.warnings)
        outcome = Outcome(
            invoices=tuple(result.invoices[:MOST_LISTED]),
            refused=result.refused[:MOST_LISTED],
            held=result.held[:MOST_LISTED],
            skipped=result.skipped[:MOST_LISTED],
            confirmed=result.confirmed[:MOST_LISTED],
            warnings=result.warnings[:MOST_LISTED],
            summary=result.summary,
        )
        return zlib.compress(self._store.mapper.encode(evolve(outcome, truncated=max(map(len, lists)) > MOST_LISTED)))

    def _beat(self) -> None:
        while not self._closing.wait(_BEAT_SECONDS):
            for run in self._going.copy():
                with suppress(PersistenceError):
                    self._tables.change("UPDATE web_runs SET seen = ? WHERE run = ?", self._now(), run)

    def _now(self) -> int:
        return int(self._clock().timestamp())
