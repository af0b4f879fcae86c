"""The use cases that pay credits out."""

from collections.abc import Sequence
from functools import partial

from attrs import field, frozen

from waermekonto.application import results
from waermekonto.application.arguments import Day
from waermekonto.application.context import Context, Progress
from waermekonto.application.receivables import bank_runs
from waermekonto.application.receivables.batches import batch_file
from waermekonto.application.receivables.refunding import RefundRun, refund_part
from waermekonto.application.storage.store import until_saved
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros


@frozen
class PayRefunds:
    """The request to pay out the credits of some contracts, or of all."""

    contracts: Sequence[str] | None = None
    release: bool = field(default=False, kw_only=True)
    """Pay the credits that are held for a clerk too."""
    dry_run: bool = field(default=False, kw_only=True)
    workers: int | None = field(default=None, kw_only=True)
    progress: Progress | None = field(default=None, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)


@use_case(PayRefunds)
def pay_refunds(context: Context, request: PayRefunds) -> results.RefundBatch:
    """Set credits against advances, and record the rest as paid out. `refund_file` has the file for the bank."""
    store = context.store
    stamp = context.stamp_up_to_today(request.on)
    executor = context.executor(request.workers, request.progress)

    def attempt() -> results.RefundBatch:
        batch = bank_runs.next_batch(store, "refunds")
        header = bank_runs.header_of(store, batch, stamp)
        run = RefundRun(batch, stamp, release=request.release, dry_run=request.dry_run)
        parts = bank_runs.decide_in_parts(store, executor, request.contracts, partial(refund_part, run=run))
        orders = [order for part in parts for order in part.orders]
        content = context.writers.refund_file(orders, header) if orders and not request.dry_run else None
        bank_runs.save(store, batch, content, [part.writes for part in parts], stamp)
        return results.RefundBatch(
            batch=batch.number if content else None,
            refunds=tuple(refund for part in parts for refund in part.refunds),
            total=euros(order.amount for order in orders),
            offsets=tuple(offset for part in parts for offset in part.offsets),
            held=tuple(notice for part in parts for notice in part.held),
            skipped=tuple(notice for part in parts for notice in part.skipped),
            refused=tuple(notice for part in parts for notice in part.refused),
        )

    return until_saved(attempt)


@frozen
class GetRefundFile:
    """The request for the file of a batch of refunds."""

    batch: int


@use_case(GetRefundFile)
def refund_file(context: Context, request: GetRefundFile) -> results.BatchFile:
    """Return a batch of refunds as pain.001. It warns if an order in it is booked, returned or withdrawn."""
    return batch_file(context, "refunds", request.batch)
