"""A run from start to end."""

from collections.abc import Sequence
from functools import partial

from attrs import frozen

from waermekonto.application.billing.deciding import Notices, PreparedBatch, decide_part
from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.saving import save_part
from waermekonto.application.billing.summaries import Head, Tally, new_run_id, summary_of
from waermekonto.application.results import Invoice, RunResult
from waermekonto.application.shortcuts.packed_invoices import PackedInvoices
from waermekonto.application.shortcuts.reviewed_marks import uncleared
from waermekonto.application.storage.store import BATCH, Executor, Store, batches, in_turn
from waermekonto.application.storage.writes import RunRow, Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.facts import EVER
from waermekonto.domain.kernel.streams import CommandStamp


@frozen
class StartedRun:
    run: str | None
    """None if the run is not recorded."""
    head: Head
    parts: list[Sequence[str]]


def begin(store: Store, order: Order, names: Sequence[str] | None, *, thorough: bool = False) -> StartedRun:
    """Choose the contracts, and record the run. `thorough` also reviews those that are cleared."""
    if names is None:
        names = uncleared(store, order.act.on) if order.command == "correct" and not thorough else store.names(Contract)
    chosen = list(dict.fromkeys(names))
    parts = list(batches(chosen))
    head, run = Head(order=order, contracts=len(chosen), parts=len(parts)), None
    if not order.dry_run:
        run = new_run_id(order)
        store.recorder.write(Writes(runs=[RunRow(run, 0, store.mapper.encode(head))]))
    return StartedRun(run, head, parts)


def finish_part(
    store: Store, order: Order, run: str | None, part: int, names: Sequence[str], decided: PreparedBatch | None = None
) -> PreparedBatch:
    """`part` counts from 1."""

    def rows_of(final: PreparedBatch) -> list[RunRow]:
        return [RunRow(run, part, store.mapper.encode(final.tally))] if run else []

    return save_part(store, order, names, decided, rows_of)


def run_all(store: Store, begun: StartedRun, spread: Executor = in_turn) -> RunResult:
    """Parts are saved in order, so the invoice numbers do not depend on how many processes decide them."""
    order = begun.head.order
    invoices = PackedInvoices(partial(store.mapper.decode, kind=tuple[Invoice, ...]))
    notices, tallies = list[Notices](), list[Tally]()
    decided = spread(store, partial(decide_part, order=order), begun.parts)
    for number, (first_try, names) in enumerate(zip(decided, begun.parts, strict=True), start=1):
        part = finish_part(store, order, begun.run, number, names, first_try)
        invoices._add(part.invoices, part.tally.invoices)
        notices.append(part.notices)
        tallies.append(part.tally)
    return RunResult(
        invoices=invoices if len(invoices) > BATCH else tuple(invoices),
        refused=tuple(notice for part in notices for notice in part.refused),
        held=tuple(held for part in notices for held in part.held),
        skipped=tuple(notice for part in notices for notice in part.skipped),
        confirmed=tuple(number for part in notices for number in part.confirmed),
        warnings=tuple(warning for part in notices for warning in part.warnings),
        summary=summary_of(begun.run, begun.head, tallies),
    )


def run_one(store: Store, order: Order, name: str) -> RunResult:
    """What is done to one contract in passing is not recorded as a run."""
    return run_all(store, StartedRun(None, Head(order=order, contracts=1, parts=1), [[name]]))


def cancel(store: Store, number: str, stamp: CommandStamp) -> Invoice:
    name, order = find_invoice(store, number, EVER)[0].name, Order(command="cancel", act=stamp, number=number)
    result = run_one(store, order, name)
    if result.refused:
        raise RefusedError(result.refused[0].reason)
    return result.invoices[0]
