"""Leaving runs and documents to the queue's workers, and being one of them."""

from collections.abc import Callable, Sequence
from secrets import token_hex
from threading import Event
from typing import TypeVar

from attrs import asdict, field, frozen

from waermekonto.application.arguments import Day
from waermekonto.application.billing.running import (
    Correct,
    Settle,
    StartedRun,
    order_of,
    start_corrections,
    start_settlement,
)
from waermekonto.application.context import Context
from waermekonto.application.documents.formats import Format
from waermekonto.application.documents.use_cases import checked_format, chosen_invoices
from waermekonto.application.operations.tasks import DOCUMENTS, RUN, DocumentOrder, tasks_on
from waermekonto.application.storage.store import batches
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

RunRequest = TypeVar("RunRequest", Settle, Correct)

_DOCUMENTS_IN_A_JOB = 40
_LEAST_SILENCE = 3
_MOST_SILENCE = 86_400


@frozen(kw_only=True)
class QueueSettlement:
    """The request of `queue_settlement`. Its fields mean what those of `Settle` do."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    first_day: Day | None = None
    last_day: Day | None = None
    year: int | None = None
    quarter: str | None = None
    due: bool = False
    estimate: bool = False
    release: bool = False
    on: Day | None = None


@use_case(QueueSettlement)
def queue_settlement(context: Context, request: QueueSettlement) -> str:
    """Leave to the workers what `settle` does, and return the run's id."""
    return _queue_run(context, start_settlement, Settle(**asdict(request, recurse=False)))


@frozen(kw_only=True)
class QueueCorrections:
    """The request of `queue_corrections`. Its fields mean what those of `Correct` do."""

    contracts: Sequence[str] | None = field(default=None, kw_only=False)
    release: bool = False
    thorough: bool = False
    on: Day | None = None


@use_case(QueueCorrections)
def queue_corrections(context: Context, request: QueueCorrections) -> str:
    """Leave to the workers what `correct` does, and return the run's id."""
    return _queue_run(context, start_corrections, Correct(**asdict(request, recurse=False)))


def _queue_run(context: Context, start: Callable[[Context, RunRequest], StartedRun], request: RunRequest) -> str:
    # A wrong request is refused before the queue is made, and no run is recorded where there can be no queue.
    order_of(context, request)
    context.queue.set_up()
    started = start(context, request)
    assert started.run is not None
    context.queue.put(RUN, started.run, context.store.mapper.encode(started.head.order), started.parts)
    return started.run


@frozen(kw_only=True)
class QueueDocuments:
    """The request of `queue_documents`."""

    numbers: Sequence[str] | None = field(default=None, kw_only=False)
    issued_on: Day | None = None
    format: Format = "pdf"
    on: Day | None = None


@use_case(QueueDocuments)
def queue_documents(context: Context, request: QueueDocuments) -> str:
    """Have the workers archive the documents that `write_documents` would write, and return an id for `wait`."""
    order = DocumentOrder(format=checked_format(request.format, draft=False), act=context.stamp(request.on))
    context.queue.set_up()
    chosen = chosen_invoices(context.store, request.numbers, request.issued_on, order.format)
    parts = list(batches(list(dict.fromkeys(chosen)), _DOCUMENTS_IN_A_JOB))
    batch = f"documents-{token_hex(6)}"
    context.queue.put(DOCUMENTS, batch, context.store.mapper.encode(order), parts)
    return batch


@frozen(kw_only=True)
class Work:
    """The request of `work`."""

    until_empty: bool = False
    stalled_after: float = 30
    stop: Event | None = None


@use_case(Work)
def work(context: Context, request: Work) -> None:
    """Do queued jobs, one at a time, until `stop` is set or, with `until_empty`, all have ended.

    A worker that has been silent for `stalled_after` seconds is taken for dead, and its job is queued again.
    """
    seconds = request.stalled_after
    if type(seconds) not in (int, float) or not _LEAST_SILENCE <= seconds <= _MOST_SILENCE:
        raise UsageError(Message("queue.not-seconds", about="stalled_after", least=_LEAST_SILENCE, most=_MOST_SILENCE))
    context.queue.set_up()
    stop = request.stop or Event()
    context.queue.work(tasks_on(context), until_empty=request.until_empty, stalled_after=seconds, stop=stop)
