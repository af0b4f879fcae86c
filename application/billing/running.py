"""Settling and correcting: a run from its request to its result."""

from collections.abc import Sequence
from functools import partial

from attrs import define, evolve, field, frozen

from waermekonto.application import arguments
from waermekonto.application.arguments import Day
from waermekonto.application.billing.deciding import Notices, PreparedBatch, decide_part
from waermekonto.application.billing.orders import Order
from waermekonto.application.billing.saving import save_part
from waermekonto.application.billing.summaries import Head, Tally, new_run_id, summary_of
from waermekonto.application.context import Context, Progress
from waermekonto.application.results import Invoice, RunResult
from waermekonto.application.shortcuts.packed_invoices import PackedInvoices, PackedPart, pack
from waermekonto.application.shortcuts.reviewed_marks import unmarked
from waermekonto.application.storage.store import BATCH, Executor, Store, batches, in_turn
from waermekonto.application.storage.writes import RunRow, Writes
from waermekonto.application.use_case import use_case
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message


@frozen
class Settle:
    """The request to bill a period, or what is due."""

    contracts: Sequence[str] | None = None
    first_day: Day | None = field(default=None, kw_only=True)
    last_day: Day | None = field(default=None, kw_only=True)
    year: int | None = field(default=None, kw_only=True)
    quarter: str | None = field(default=None, kw_only=True)
    due: bool = field(default=False, kw_only=True)
    estimate: bool = field(default=False, kw_only=True)
    release: bool = field(default=False, kw_only=True)
    on: Day | None = field(default=None, kw_only=True)
    dry_run: bool = field(default=False, kw_only=True)
    workers: int | None = field(default=None, kw_only=True)
    progress: Progress | None = field(default=None, kw_only=True)
    most_listed: int | None = field(default=None, kw_only=True)
    """How many invoices the result lists at most; by default all. Its summary always counts all."""


@frozen
class Correct:
    """The request to issue the corrections that are owed."""

    contracts: Sequence[str] | None = None
    on: Day | None = field(default=None, kw_only=True)
    dry_run: bool = field(default=False, kw_only=True)
    release: bool = field(default=False, kw_only=True)
    thorough: bool = field(default=False, kw_only=True)
    workers: int | None = field(default=None, kw_only=True)
    progress: Progress | None = field(default=None, kw_only=True)
    most_listed: int | None = field(default=None, kw_only=True)
    """How many invoices the result lists at most; by default all. Its summary always counts all."""


@frozen
class StartedRun:
    """A run whose contracts are chosen and divided into parts, none of which is done yet."""

    run: str | None
    """None if the run is not recorded."""
    head: Head
    parts: list[Sequence[str]]
    most_listed: int | None = None


@define
class _Deciding:
    """The task of a run's parts. Once the result's list is full, those that are handed out later list no invoices."""

    order: Order
    most_listed: int | None

    def __call__(self, store: Store, names: Sequence[str]) -> PreparedBatch:
        return decide_part(store, names, order=self.order, most_listed=self.most_listed)


@use_case(Settle)
def settle(context: Context, request: Settle) -> RunResult:
    """Bill the named contracts, or all, for one of: two days, a year, a quarter, or what is due.

    `year` is each contract's billing year that ends in that calendar year.
    `estimate` makes up for missing readings, and `release` also issues the bills that would be held.
    """
    executor = context.executor(request.workers, request.progress)
    return run_all(context.store, start_settlement(context, request), executor)


@use_case(Correct)
def correct(context: Context, request: Correct) -> RunResult:
    """Issue the corrections that the named contracts, or all, are owed; with `release`, the held ones too.

    `thorough` also recomputes the contracts for which nothing has changed since they were last found right.
    """
    executor = context.executor(request.workers, request.progress)
    return run_all(context.store, start_corrections(context, request), executor)


def start_settlement(context: Context, request: Settle) -> StartedRun:
    """Check a request and record its run, whose parts `run_all` or the queue's workers then do."""
    listed = _most_listed(request)
    return evolve(
        begin(context.store, order_of(context, request), arguments.names(request.contracts)), most_listed=listed
    )


def start_corrections(context: Context, request: Correct) -> StartedRun:
    """Check a request and record its run, whose parts `run_all` or the queue's workers then do."""
    order = order_of(context, request)
    listed = _most_listed(request)
    started = begin(context.store, order, arguments.names(request.contracts), thorough=request.thorough)
    return evolve(started, most_listed=listed)


def _most_listed(request: Settle | Correct) -> int | None:
    most = request.most_listed
    if most is not None and (type(most) is not int or most < 0):
        raise UsageError(Message("runs.most-listed"))
    return most


def order_of(context: Context, request: Settle | Correct) -> Order:
    """Check a request's period and day, and return what it asks for each contract."""
    period = None
    if isinstance(request, Settle):
        period = arguments.period(request.first_day, request.last_day, request.year, request.quarter, due=request.due)
    return Order(
        command="settle" if isinstance(request, Settle) else "correct",
        period=period,
        year=request.year if isinstance(request, Settle) else None,
        act=context.invoice_stamp(request.on),
        estimate=isinstance(request, Settle) and bool(request.estimate),
        release=bool(request.release),
        dry_run=bool(request.dry_run),
        named=request.contracts is not None,
    )


def begin(store: Store, order: Order, names: Sequence[str] | None, *, thorough: bool = False) -> StartedRun:
    """Choose the contracts, and record the run. `thorough` also chooses those that are marked as reviewed."""
    if names is None:
        names = unmarked(store, order.act.on) if order.command == "correct" and not thorough else store.names(Contract)
    chosen = list(dict.fromkeys(names))
    parts = list(batches(chosen))
    head = Head(order=order, contracts=len(chosen), parts=len(parts))
    if order.dry_run:
        return StartedRun(None, head, parts)
    run = new_run_id(order)
    store.recorder.write(Writes(runs=[RunRow(run, 0, store.mapper.encode(head))]))
    return StartedRun(run, head, parts)


def finish_part(
    store: Store, order: Order, run: str | None, part: int, names: Sequence[str], prepared: PreparedBatch | None = None
) -> PreparedBatch:
    """Save a part with its tally, and return it as it was saved. `part` counts from 1."""

    def rows_of(final: PreparedBatch) -> list[RunRow]:
        return [RunRow(run, part, store.mapper.encode(final.tally))] if run else []

    return save_part(store, order, names, prepared, rows_of)


def run_all(store: Store, started: StartedRun, executor: Executor = in_turn) -> RunResult:
    """Do all parts. They are saved in order, so invoice numbers do not depend on how many processes decide them."""
    order = started.head.order
    packed: list[PackedPart] = []
    notices: list[Notices] = []
    tallies: list[Tally] = []
    decide = _Deciding(order, started.most_listed)
    prepared = executor(store, decide, started.parts)
    for number, (first_try, names) in enumerate(zip(prepared, started.parts, strict=True), start=1):
        part = finish_part(store, order, started.run, number, names, first_try)
        if decide.most_listed != 0:
            packed.append(pack(part.invoices, part.listed))
        if decide.most_listed and sum(each.invoices for each in packed) >= decide.most_listed:
            decide.most_listed = 0
        notices.append(part.notices)
        tallies.append(part.tally)
    invoices = PackedInvoices(packed, partial(store.mapper.decode, kind=tuple[Invoice, ...]))
    stays_packed = started.most_listed is None and len(invoices) > BATCH
    summary = summary_of(started.run, started.head, tallies)
    return RunResult(
        invoices=invoices if stays_packed else invoices[: started.most_listed],
        refused=tuple(notice for part in notices for notice in part.refused),
        held=tuple(held for part in notices for held in part.held),
        skipped=tuple(notice for part in notices for notice in part.skipped),
        confirmed=tuple(number for part in notices for number in part.confirmed),
        # Those about the whole run come first, so that no cut list loses them.
        warnings=(*summary.warnings, *(warning for part in notices for warning in part.warnings)),
        summary=summary,
    )


def run_one(store: Store, order: Order, name: str) -> RunResult:
    """Carry out an order for one contract in passing, without recording a run."""
    return run_all(store, StartedRun(None, Head(order=order, contracts=1, parts=1), [[name]]))
