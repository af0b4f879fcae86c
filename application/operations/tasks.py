"""What a queued job does. Any job may run twice, even at the same time."""

from collections.abc import Sequence
from functools import partial

from attrs import frozen

from waermekonto.application.billing.deciding import PreparedBatch
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.saving import save_part
from waermekonto.application.context import Context
from waermekonto.application.documents.formats import Format
from waermekonto.application.documents.tasks import Outcome, archive_documents
from waermekonto.application.ports.queue import Job, JobResult, Tasks
from waermekonto.application.storage.writes import RunRow
from waermekonto.application.use_case import future_warnings, guarded
from waermekonto.domain.kernel.messages import Worded, say
from waermekonto.domain.kernel.streams import CommandStamp

# These names are stored with each job.
RUN = "run"
DOCUMENTS = "documents"


@frozen(kw_only=True)
class DocumentOrder:
    """What a job is to do for each of its invoices. The fields' names are stored."""

    format: Format
    act: CommandStamp


class _SavedAlreadyError(Exception):
    """Another worker has done the same part."""


def tasks_on(context: Context) -> Tasks:
    """Return the tasks that a worker does on a store."""
    return {RUN: partial(_run_part, context), DOCUMENTS: partial(_documents_part, context)}


@guarded
def _run_part(context: Context, job: Job) -> JobResult:
    """Save a part of a run, and return its warnings. All else is in its tally."""
    store = context.store

    def require_unsaved() -> None:
        if any(row.part == job.part for row in store.recorder.select_run(job.batch)):
            raise _SavedAlreadyError

    def rows_of(prepared: PreparedBatch) -> list[RunRow]:
        # If another worker saves the part after this look, our save fails on the tally's key, and the next attempt
        # ends here.
        require_unsaved()
        return [RunRow(job.batch, job.part, store.mapper.encode(prepared.tally))]

    try:
        require_unsaved()
        saved = save_part(store, store.mapper.decode(job.order, Order), job.subjects, rows_of=rows_of, most_listed=0)
    except _SavedAlreadyError:
        return _result(context, [])
    return _result(context, [Outcome(job.batch, warnings=saved.notices.warnings)])


@guarded
def _documents_part(context: Context, job: Job) -> JobResult:
    order = context.store.mapper.decode(job.order, DocumentOrder)
    outcomes = archive_documents(
        context.store, job.subjects, writers=context.writers, format=order.format, stamp=order.act
    )
    if any(outcome.file for outcome in outcomes):
        outcomes.append(Outcome(job.batch, warnings=future_warnings(context, order.act.on)))
    return _result(context, outcomes)


def _result(context: Context, outcomes: Sequence[Outcome]) -> JobResult:
    warnings: list[Worded] = []
    for outcome in outcomes:
        warnings += outcome.warnings
        if outcome.problem:
            warnings.append(say("queue.subject-failed", about=outcome.subject, problem=outcome.problem))
    return JobResult(encoded=context.store.mapper.encode(outcomes), warnings=warnings)
