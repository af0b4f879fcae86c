"""The use cases that collect advances and invoices by direct debit."""

from collections.abc import Iterator, Sequence
from functools import partial

from attrs import field, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context, Progress
from waermekonto.application.receivables import bank_runs
from waermekonto.application.receivables.batches import batch_file
from waermekonto.application.receivables.drawing import DebitRun, DrawnPart, draw_part
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.batches import Batch
from waermekonto.domain.receivables.mandates import MONTHS_TO_LAPSE

DAYS_AHEAD = 14
"""The scheme passes a debit on to the payer's bank no sooner than this before its day."""
_MOST_NAMED = 10


@frozen
class CollectDebits:
    """The request to collect what falls due by a day, from some contracts or from all."""

    contracts: Sequence[str] | None = None
    until: Day = field(kw_only=True)
    retry: bool = field(default=False, kw_only=True)
    """Collect again what has come back."""
    old_arrears: bool = field(default=False, kw_only=True)
    """Collect the advances that were due by a takeover's cut-off too, and the items that were being debited then."""
    dry_run: bool = field(default=False, kw_only=True)
    workers: int | None = field(default=None, kw_only=True)
    progress: Progress | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(CollectDebits)
def collect_debits(context: Context, request: CollectDebits) -> results.DebitBatch:
    """Record as collected what falls due by a day, under a mandate. `debit_file` has the file for the bank."""
    store = context.store
    stamp = context.stamp_up_to_today(request.on)
    until = arguments.day(request.until, "until")
    executor = context.executor(request.workers, request.progress)

    def attempt() -> results.DebitBatch:
        batch = bank_runs.next_batch(store, "debits")
        header = bank_runs.header_of(store, batch, stamp)
        if not header.seller.creditor_id:
            raise RefusedError(Message("debits.no-creditor-id"))
        run = DebitRun(
            batch,
            stamp,
            until,
            header.seller.creditor_id,
            retry=request.retry,
            old_arrears=request.old_arrears,
            dry_run=request.dry_run,
        )
        parts = bank_runs.decide_in_parts(store, executor, request.contracts, partial(draw_part, run=run))
        orders = [order for part in parts for order in part.orders]
        is_recorded = bool(orders) and not request.dry_run
        if is_recorded:
            content = context.writers.debit_file(orders, header)
            bank_runs.save(store, batch, content, [part.writes for part in parts], stamp)
        return results.DebitBatch(
            batch=batch.number if is_recorded else None,
            debits=tuple(debit for part in parts for debit in part.debits),
            total=euros(order.amount for order in orders),
            refused=tuple(notice for part in parts for notice in part.refused),
            warnings=tuple(_warnings(parts, run)),
        )

    return until_saved(attempt)


def _warnings(parts: Sequence[DrawnPart], run: DebitRun) -> Iterator[Message]:
    horizon = run.stamp.on.add(days=DAYS_AHEAD)
    if distant := [order.day for part in parts for order in part.orders if order.day > horizon]:
        yield Message("debits.far-ahead", count=len(distant), days=DAYS_AHEAD, last=max(distant))
    if unsent := [number for part in parts for number in part.unsent]:
        yield Message("debits.not-sent", count=len(unsent), numbers=_some(unsent))
    if returned := {name: amount for part in parts for name, amount in part.came_back.items()}:
        total = euros(returned.values())
        yield Message("debits.came-back", count=len(returned), contracts=_some(list(returned)), total=total)
    if waiting := {name: amount for part in parts for name, amount in part.awaiting_word.items()}:
        yield Message("takeover.old-arrears", contracts=_some(list(waiting)), total=euros(waiting.values()))
    if old := [name for part in parts for name in part.old_mandates]:
        yield Message("debits.old-mandates", count=len(old), contracts=_some(old), months=MONTHS_TO_LAPSE)
    if files := [file for part in parts for file in part.unbooked]:
        numbers = sorted({Batch.named(file).number for file in files})
        yield Message("debits.unbooked", count=len(files), batches=_some(list(map(str, numbers))))


def _some(names: Sequence[str]) -> list[str | Message]:
    """Return the first names of what may be a city's worth."""
    further = len(names) - _MOST_NAMED
    return [*names[:_MOST_NAMED], Message("debits.more", count=further)] if further > 0 else [*names]


@frozen
class GetDebitFile:
    """The request for the file of a batch of debits."""

    batch: int


@use_case(GetDebitFile)
def debit_file(context: Context, request: GetDebitFile) -> results.BatchFile:
    """Return a batch of debits as pain.008. It warns if an order in it is booked, returned or withdrawn."""
    return batch_file(context, "debits", request.batch)
