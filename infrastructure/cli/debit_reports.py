"""The readable form of debits and refunds."""

from collections.abc import Sequence
from pathlib import Path

from waermekonto.application.results import BatchChange, BatchList, BatchOrder, DebitBatch, RefundBatch
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.terminal import print_line, print_notices, print_table


def print_debits(result: DebitBatch, out: Path | None) -> None:
    """Print a table of debits, the contracts that were held back, and where the file is."""
    if result.debits:
        print_table(
            Message("cli.debits-table"),
            (
                [
                    debit.contract,
                    debit.invoice or Message("cli.advance"),
                    debit.due_on,
                    debit.collected_on,
                    debit.amount,
                ]
                for debit in result.debits
            ),
        )
        print_line()
    print_notices((), result.refused)
    if not result.debits:
        print_line(Message("cli.no-debits"))
        return
    print_line(
        Message(
            "cli.wrote-debits" if result.batch else "cli.would-collect",
            batch=result.batch,
            file=str(out),
            count=len(result.debits),
            total=result.total,
        )
    )


def print_refunds(result: RefundBatch, out: Path | None) -> None:
    """Print a table of refunds, what became of the other credits, and where the file is."""
    if result.refunds:
        rows = ((refund.contract, refund.paid_on, refund.amount) for refund in result.refunds)
        print_table(Message("cli_debits.refunds-table"), rows)
        print_line()
    for notice in (*result.held, *result.skipped):
        print_line(Message("cli_debits.not-paid", contract=notice.contract, reason=notice.reason))
    print_notices((), result.refused)
    if result.offsets:
        total = euros(offset.amount for offset in result.offsets)
        print_line(
            Message("cli_debits.set-off" if out else "cli_debits.would-set-off", count=len(result.offsets), total=total)
        )
    if not result.refunds:
        print_line(Message("cli_debits.no-refunds"))
        return
    print_line(
        Message(
            "cli_debits.wrote-refunds" if result.batch else "cli_debits.would-refund",
            batch=result.batch,
            file=str(out),
            count=len(result.refunds),
            total=result.total,
        )
    )


_KINDS = {"debits": Message("cli_debits.kind-debits"), "refunds": Message("cli_debits.kind-refunds")}
_STATES = {
    "sent": Message("cli_debits.state-sent"),
    "booked": Message("cli_debits.state-booked"),
    "returned": Message("cli_debits.state-returned"),
    "withdrawn": Message("cli_debits.state-withdrawn"),
}


def print_batches(result: BatchList) -> None:
    """Print a table of batches, and the orders of a single one."""
    if not result.batches:
        print_line(Message("cli_debits.no-batches"))
        return
    print_table(
        Message("cli_debits.batches-table"),
        (
            (b.batch, _KINDS[b.kind], b.written_on, b.total, b.sent, b.booked, b.returned, b.withdrawn)
            for b in result.batches
        ),
    )
    if result.orders:
        print_line()
        _print_orders(result.orders)


def print_batch_change(result: BatchChange, *, undo: bool) -> None:
    """Print the orders that were withdrawn or reinstated."""
    _print_orders(result.orders)
    print_line()
    print_line(
        Message(
            "cli_debits.reinstated" if undo else "cli_debits.withdrew",
            batch=result.batch,
            count=len(result.orders),
            total=result.total,
        )
    )


def _print_orders(orders: Sequence[BatchOrder]) -> None:
    rows = ((order.contract, order.end_to_end_id, order.day, order.amount, _STATES[order.state]) for order in orders)
    print_table(Message("cli_debits.orders-table"), rows)
