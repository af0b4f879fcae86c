"""Waiting for queued work, and putting its result together."""

from collections.abc import Sequence

from attrs import field, frozen

from waermekonto.application import arguments
from waermekonto.application.billing.summaries import run_summary
from waermekonto.application.context import Context, Progress
from waermekonto.application.documents.tasks import Outcome
from waermekonto.application.operations.tasks import DOCUMENTS
from waermekonto.application.ports.queue import JobReport
from waermekonto.application.results import DocumentRun, Failure, RunSummary
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message

_MOST_LISTED = 10


@frozen
class Wait:
    """The request of `wait`."""

    queued: str
    progress: Progress | None = field(default=None, kw_only=True)


@use_case(Wait)
def wait(context: Context, request: Wait) -> RunSummary | DocumentRun:
    """Return the result of what was queued, once its jobs have ended. Raises StoreError if one failed for good."""
    context.queue.set_up()
    batch = arguments.name(request.queued, "queued")
    ended = context.queue.wait(batch, request.progress)
    failed = [report for report in ended.reports if report.result is None]
    if ended.task == DOCUMENTS:
        if failed:
            raise _failure(batch, failed)
        return _document_run(context.store, ended.reports)
    # The tallies have the last word: a job may have saved its part and then failed to say so.
    summary = run_summary(context.store, batch)
    if summary.finished:
        return summary
    if failed:
        raise _failure(batch, failed)
    raise StoreError(Message("queue.run-has-no-jobs", run=batch))


def _failure(batch: str, failed: Sequence[JobReport]) -> StoreError:
    parts = [
        Message("queue.part-failed", part=report.part, cause=report.error or Message("queue.no-report"))
        for report in failed[:_MOST_LISTED]
    ]
    return StoreError(Message("queue.jobs-failed", batch=batch, count=len(failed), parts=parts))


def _document_run(store: Store, reports: Sequence[JobReport]) -> DocumentRun:
    results = [report.result for report in reports if report.result]
    outcomes = [outcome for result in results for outcome in store.mapper.decode(result, list[Outcome])]
    return DocumentRun(
        folder="",
        files=tuple(outcome.file for outcome in outcomes if outcome.file),
        failures=tuple(Failure(subject=each.subject, reason=each.problem) for each in outcomes if each.problem),
        # Each job warns of a day in the future.
        warnings=tuple(dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings)),
    )
