"""The record of runs. Each part's tally is saved with its invoices, so a summary is exact even after a crash."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from secrets import token_hex

from attrs import frozen

from waermekonto.application.billing.orders import Order
from waermekonto.application.results import Held, Invoice, Notice, RunSummary, VatTotal
from waermekonto.application.storage.store import Store
from waermekonto.application.storage.writes import RunRow
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.domain.kernel.errors import NotFoundError


@frozen(kw_only=True)
class Head:
    order: Order
    contracts: int
    parts: int


@frozen(kw_only=True)
class Tally:
    invoices: int
    provisional: int
    confirmed: int
    held: tuple[Notice, ...]
    refused: tuple[Notice, ...]
    vat: tuple[VatTotal, ...]


def new_run_id(order: Order) -> str:
    return f"{order.act.at.astimezone(BERLIN):%Y%m%d-%H%M%S}-{token_hex(3)}"


def tally_of(invoices: Sequence[Invoice], refused: tuple[Notice, ...], held: Iterable[Held], confirmed: int) -> Tally:
    return Tally(
        invoices=len(invoices),
        provisional=sum(invoice.provisional for invoice in invoices),
        confirmed=confirmed,
        held=tuple(Notice(each.contract, each.reason) for each in held),
        refused=refused,
        vat=_by_rate(total for invoice in invoices for total in invoice.vat),
    )


def _by_rate(totals: Iterable[VatTotal]) -> tuple[VatTotal, ...]:
    groups: dict[Decimal, list[VatTotal]] = {}
    for total in totals:
        groups.setdefault(total.rate, []).append(total)
    return tuple(
        VatTotal(rate=rate, net=euros(each.net for each in group), vat=euros(each.vat for each in group))
        for rate, group in sorted(groups.items())
    )


def summary_of(run: str | None, head: Head, tallies: Sequence[Tally]) -> RunSummary:
    order, vat = head.order, _by_rate(total for tally in tallies for total in tally.vat)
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
    )


def run_summary(store: Store, run: str) -> RunSummary:
    rows = store.recorder.select_run(run)
    if not rows:
        raise NotFoundError(f"There is no run {run!r}. `runs` lists them.")
    return _decoded(store, rows)


def run_summaries(store: Store, most: int) -> list[RunSummary]:
    """Return the latest runs, newest first."""
    summaries = (run_summary(store, run) for run in store.recorder.select_runs(most))
    return sorted(summaries, key=lambda summary: summary.started_at, reverse=True)


def _decoded(store: Store, rows: Sequence[RunRow]) -> RunSummary:
    head, *parts = rows
    tallies = [store.mapper.decode(part.state, Tally) for part in parts]
    return summary_of(head.run, store.mapper.decode(head.state, Head), tallies)
