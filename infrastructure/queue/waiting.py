"""Waiting for a batch of jobs, and putting its result together."""

import time
from collections.abc import Sequence

from waermekonto.application.billing.summaries import run_summary
from waermekonto.application.context import Progress
from waermekonto.application.results import DocumentRun, Failure, RunSummary
from waermekonto.application.storage.store import Store
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.infrastructure.queue import jobs
from waermekonto.infrastructure.queue.database import LONGEST_OUTAGE, connected, is_outage
from waermekonto.infrastructure.queue.tasks import DOCUMENTS
from waermekonto.infrastructure.writers.documents.writing import Outcome

_PAUSE = 0.25
_MOST_LISTED = 10


def wait(store: Store, url: str, batch: str, progress: Progress | None) -> RunSummary | DocumentRun:
    task, reports = _ended(url, batch, progress)
    failed = [report for report in reports if report.result is None]
    if task == DOCUMENTS:
        if failed:
            raise _failure(batch, failed)
        return _document_run(store, reports)
    # The tallies have the last word: a job may have saved its part and then failed to say so.
    summary = run_summary(store, batch)
    if summary.finished:
        return summary
    if failed:
        raise _failure(batch, failed)
    raise StoreError(
        f"Run {batch} has not finished, and has no jobs in the queue. If it was interrupted, repeat its command."
    )


def _ended(url: str, batch: str, progress: Progress | None) -> tuple[str | None, list[jobs.Report]]:
    last_seen = time.monotonic()
    while True:
        try:
            with connected(url) as connection:
                while True:
                    standing, last_seen = jobs.standing(connection, batch), time.monotonic()
                    if progress and standing.total:
                        progress(standing.done, standing.total)
                    if not standing.is_open:
                        return jobs.task_of(connection, batch), jobs.reports(connection, batch)
                    time.sleep(_PAUSE)
        except StoreError as error:
            if not is_outage(error) or time.monotonic() - last_seen > LONGEST_OUTAGE:
                raise
            time.sleep(_PAUSE)


def _failure(batch: str, failed: Sequence[jobs.Report]) -> StoreError:
    listed = "".join(
        f"\n  Part {report.part}: {report.error or 'It ended without a report. See the logs of the workers.'}"
        for report in failed[:_MOST_LISTED]
    )
    return StoreError(
        f"Of the jobs of {batch}, {len(failed):,} failed for good. What the others did is stored. "
        f"Remove the cause, then repeat the command to do the rest.{listed}"
    )


def _document_run(store: Store, reports: Sequence[jobs.Report]) -> DocumentRun:
    outcomes = [each for r in reports if r.result for each in store.mapper.decode(r.result, list[Outcome])]
    return DocumentRun(
        folder="",
        files=tuple(outcome.file for outcome in outcomes if outcome.file),
        failures=tuple(Failure(subject=o.subject, reason=o.problem) for o in outcomes if o.problem),
        warnings=tuple(warning for outcome in outcomes for warning in outcome.warnings),
    )
