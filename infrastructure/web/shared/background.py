"""Runs that settle or correct, as jobs."""

from typing import Literal

from attrs import evolve, frozen

from waermekonto.application import arguments
from waermekonto.application.billing import summaries
from waermekonto.application.billing.running import (
    Correct,
    Settle,
    run_all,
    start_corrections,
    start_settlement,
)
from waermekonto.application.context import Context
from waermekonto.application.results import Held, Invoice, Notice, RunResult, RunSummary
from waermekonto.application.use_case import guarded
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message, Worded
from waermekonto.infrastructure.web.shared.jobs import Jobs

MOST_LISTED = 500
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
    """The runs of one server process. Messages are kept as codes and values."""

    def __init__(self, context: Context, jobs: Jobs) -> None:
        self._context = context
        self._codec = context.store.mapper
        self._jobs = jobs

    @guarded
    def start(self, context: Context, request: Settle | Correct) -> str:
        """Check a request, start its run in the name of the context's user, and return the run's id."""
        if request.most_listed is None:
            # One more than are shown tells that the list is cut.
            request = evolve(request, most_listed=MOST_LISTED + 1)
        if isinstance(request, Settle):
            started = start_settlement(context, request)
        else:
            started = start_corrections(context, request)

        def work(context: Context) -> bytes:
            return self._codec.encode(_outcome_of(run_all(context.store, started, context.executor())))

        run = started.run or _DRY + summaries.new_run_id(started.head.order)
        return self._jobs.start(context, work, job=run, total=started.head.contracts)

    @guarded
    def state(self, run: str) -> RunState:
        """Return the state of any run, one of the command line too."""
        run = arguments.name(run, "run")
        dry_run = run.startswith(_DRY)
        job = self._jobs.get(run)
        summary = None if dry_run else summaries.run(self._context, summaries.ShowRun(run))
        if job:
            status = job.status
            total = job.total
        elif summary:
            status = "unfinished"
            total = summary.contracts
        else:
            raise NotFoundError(Message("http.no-dry-run", run=run))
        if status == "unfinished" and summary and summary.finished:
            status = "finished"
        result = self._codec.decode(job.result, Outcome) if job and job.result else None
        error = job.error if job else None
        done = job.done if job else None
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
