"""The record of runs. Each part's tally is saved with its invoices, so a summary is exact even after a crash."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from secrets import token_hex

from attrs import frozen

from waermekonto.application import arguments
from waermekonto.application.billing.orders import Order
from waermekonto.application.context import Context
from waermekonto.application.results import Held, Notice, RunSummary, VatTotal
from waermekonto.application.storage.store import Store
from waermekonto.application.use_case import use_case
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.domain.kernel.errors import NotFoundError, UsageError
from waermekonto.domain.kernel.messages import Message, Worded, say
from waermekonto.domain.settlement import bill
from waermekonto.domain.settlement.invoice import Invoice


@frozen(kw_only=True)
class Head:
    """What a run is to do. It is stored before the first part."""

    order: Order
    contracts: int
    parts: int


@frozen(kw_only=True)
class Tally:
    """What one part of a run has done. It is stored with the part's invoices."""

    invoices: int
    provisional: int
    confirmed: int
    held: tuple[Notice, ...]
    refused: tuple[Notice, ...]
    vat: tuple[VatTotal, ...]
    released: int = 0
    """How many invoices would have been held but for the order's release."""


@frozen(kw_only=True)
class ListRuns:
    """The request for the latest runs."""

    most: int = 20


@frozen
class ShowRun:
    """The request for one run."""

    run: str


@use_case(ListRuns)
def runs(context: Context, request: ListRuns) -> list[RunSummary]:
    """Return the summaries of the latest runs, newest first."""
    if type(request.most) is not int or not 0 < request.most < 2**31:
        raise UsageError(Message("runs.most"))
    latest = (run_summary(context.store, run) for run in context.store.recorder.select_runs(request.most))
    return sorted(latest, key=lambda summary: summary.started_at, reverse=True)


@use_case(ShowRun)
def run(context: Context, request: ShowRun) -> RunSummary:
    """Return the summary of a run by its id."""
    return run_summary(context.store, arguments.name(request.run, "run"))


def new_run_id(order: Order) -> str:
    """Return an id that sorts by the time at which the run was ordered."""
    return f"{order.act.at.astimezone(BERLIN):%Y%m%d-%H%M%S}-{token_hex(3)}"


def tally_of(invoices: Sequence[Invoice], refused: tuple[Notice, ...], held: Iterable[Held], confirmed: int) -> Tally:
    """Count up one part of a run."""
    return Tally(
        invoices=len(invoices),
        provisional=sum(invoice.provisional for invoice in invoices),
        confirmed=confirmed,
        held=tuple(Notice(each.contract, each.reason) for each in held),
        refused=refused,
        vat=_by_rate(total for invoice in invoices for total in invoice.vat),
        released=sum(bool(invoice.released) for invoice in invoices),
    )


def _by_rate(totals: Iterable[VatTotal | bill.VatTotal]) -> tuple[VatTotal, ...]:
    groups: dict[Decimal, list[VatTotal | bill.VatTotal]] = {}
    for total in totals:
        groups.setdefault(total.rate, []).append(total)
    return tuple(
        VatTotal(rate=rate, net=euros(each.net for each in group), vat=euros(each.vat for each in group))
        for rate, group in sorted(groups.items())
    )


def summary_of(run: str | None, head: Head, tallies: Sequence[Tally]) -> RunSummary:
    """Add up the parts of a run that are done."""
    order = head.order
    vat = _by_rate(total for tally in tallies for total in tally.vat)
    net = euros(total.net for total in vat)
    return RunSummary(
        run=run,
        command=order.command,
        first_day=order.period.start if order.period else None,
        last_day=order.period.last if order.period else None,
        on=order.act.on,
        by=order.act.by,
        started_at=order.act.at,
        finished=len(tallies) == head.parts,
        contracts=head.contracts,
        billed=sum(tally.invoices for tally in tallies),
        provisional=sum(tally.provisional for tally in tallies),
        confirmed=sum(tally.confirmed for tally in tallies),
        held=tuple(notice for tally in tallies for notice in tally.held),
        refused=tuple(notice for tally in tallies for notice in tally.refused),
        vat=vat,
        net=net,
        gross=net + euros(total.vat for total in vat),
        warnings=_released_unnamed(order, sum(tally.released for tally in tallies)),
    )


def _released_unnamed(order: Order, count: int) -> list[Worded]:
    """Return the warning for a release that names no contracts."""
    if order.named or not order.release or not count:
        return []
    return [say("runs.would-release-all", count=count) if order.dry_run else say("runs.released-all", count=count)]


def run_summary(store: Store, run: str) -> RunSummary:
    """Return the summary of a recorded run. Raises NotFoundError if there is none."""
    rows = store.recorder.select_run(run)
    if not rows:
        raise NotFoundError(Message("runs.unknown", run=run))
    head, *parts = rows
    tallies = [store.mapper.decode(part.state, Tally) for part in parts]
    return summary_of(head.run, store.mapper.decode(head.state, Head), tallies)
