"""Runs: the dry run, its confirmation, progress and the summary."""

from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application.billing.orders import Order
from waermekonto.application.queries.obstacles import Obstacle, worded
from waermekonto.application.results import RunSummary
from waermekonto.domain.kernel.days import Period, as_day
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Routes
from waermekonto.infrastructure.web.problems import ProblemError

routes = Routes()
_KINDS = {
    "settle": "Abrechnen, was fällig ist",
    "period": "Einen Zeitraum abrechnen",
    "correct": "Ausgestellte Rechnungen korrigieren",
}
_MOST_LISTED = 200


@frozen(kw_only=True)
class RunRequest:
    """What a clerk has asked for. The run that is confirmed gets the very options of its dry run."""

    command: Literal["settle", "correct"]
    contracts: tuple[str, ...] | None
    first_day: Date | None
    last_day: Date | None
    estimate: bool
    release: bool


@frozen
class DryRun:
    wish: RunRequest
    run: str


@routes("/laeufe", "GET", "POST")
def runs_page(visit: PageRequest) -> Page:
    if visit.is_post and (wish := _wish(visit.form, visit.today)):
        with visit.form.submitting():
            run = _start(visit, wish, dry_run=True)
            return visit.go("/lauf", id=run, auftrag=visit.shelf.put(visit.user, DryRun(wish, run)))
    return visit.show("runs", kinds=_KINDS, runs=visit.konto.runs())


@routes("/lauf")
def run_page(visit: PageRequest) -> Page:
    state, key = visit.service.run_state(visit.name("id")), visit.query("auftrag")
    tried = visit.shelf.get(visit.user, key, DryRun)
    wish = tried.wish if tried and tried.run == state.run else None
    obstacles = _obstacles(visit, state.summary, wish) if state.summary and state.status != "running" else []
    return visit.show("run", state=state, wish=wish, key=key, obstacles=obstacles, most=_MOST_LISTED)


@routes("/lauf", "POST")
def confirm(visit: PageRequest) -> Page:
    tried = visit.shelf.take(visit.user, visit.query("auftrag"), DryRun)
    if tried is None or visit.service.run_state(tried.run).status != "finished":
        raise ProblemError(410, "expired", "The dry run is confirmed, unfinished or has expired.")
    return visit.go("/lauf", id=_start(visit, tried.wish, dry_run=False))


def _wish(form: Form, today: Date) -> RunRequest | None:
    kind = form.choice("art", _KINDS)
    first, last = (form.past_day(name, today, required=kind == "period") for name in ("first_day", "last_day"))
    if kind != "period" and (first or last):
        form.errors["art"] = "Wählen Sie „Einen Zeitraum abrechnen“, oder leeren Sie die beiden Tage."
    if first and last and last < first:
        form.errors["last_day"] = "Der letzte Tag liegt vor dem ersten."
    contracts = tuple(filter(None, map(str.strip, form.typed.get("contracts", "").splitlines())))
    if form.checked("release") and not contracts:
        form.errors["contracts"] = "Nennen Sie die Verträge, deren Rechnungen Sie freigeben."
    wish = RunRequest(
        command="correct" if kind == "correct" else "settle",
        contracts=contracts or None,
        first_day=first,
        last_day=last,
        estimate=form.checked("estimate") and kind != "correct",
        release=form.checked("release"),
    )
    return wish if form.ok else None


def _start(visit: PageRequest, wish: RunRequest, *, dry_run: bool) -> str:
    assert visit.principal is not None
    return visit.service.start_run(
        visit.principal,
        wish.command,
        contracts=wish.contracts,
        first_day=wish.first_day,
        last_day=wish.last_day,
        due=wish.first_day is None,
        estimate=wish.estimate,
        release=wish.release,
        dry_run=dry_run,
    )


def _obstacles(visit: PageRequest, summary: RunSummary, wish: RunRequest | None) -> list[Obstacle]:
    first, last = summary.first_day, summary.last_day
    order = Order(
        command="correct" if summary.command == "correct" else "settle",
        act=visit.konto._act(summary.on),
        period=Period.inclusive(as_day(first), as_day(last)) if first and last else None,
        estimate=bool(wish and wish.estimate),
        dry_run=True,
    )
    return worded(visit.service.store, order, [*summary.held, *summary.refused][:_MOST_LISTED])
