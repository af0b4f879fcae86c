"""Runs: the dry run, its confirmation, progress and the summary."""

from decimal import Decimal
from functools import partial
from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application.billing.running import Correct, Settle
from waermekonto.application.queries.latest_runs import latest_runs
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages
from waermekonto.infrastructure.web.shared.problems import ProblemError

pages = Pages()
pages.list_in("Rechnungen", 30, "Läufe", "/laeufe")
_KINDS = {
    "settle": "Abrechnen, was fällig ist",
    "period": "Einen Zeitraum abrechnen",
    "correct": "Ausgestellte Rechnungen korrigieren",
}
_MOST_LISTED = 200
_SECONDS_WAITED = 5
_EXPIRED = Message("console.dry-run-expired")
_CHANGED = "Seit dem Probelauf hat sich der Bestand geändert. Nichts ist ausgestellt; bitte prüfen Sie diesen neuen."


@frozen(kw_only=True)
class RunRequest:
    """What a clerk has asked for. The run that is confirmed gets the very options of its dry run."""

    command: Literal["settle", "correct"]
    contracts: tuple[str, ...] | None
    first_day: Date | None
    last_day: Date | None
    estimate: bool
    release: bool

    def as_request(self, *, dry_run: bool) -> Settle | Correct:
        """Return the use case's request."""
        if self.command == "correct":
            return Correct(self.contracts, release=self.release, dry_run=dry_run)
        return Settle(
            self.contracts,
            first_day=self.first_day,
            last_day=self.last_day,
            due=self.first_day is None,
            estimate=self.estimate,
            release=self.release,
            dry_run=dry_run,
        )


@frozen
class PendingRun:
    """A dry run that awaits its confirmation."""

    asked: RunRequest
    run: str
    position: tuple[int | None, str]
    """Where the store stood when it began."""
    before: str | None = None
    """The earlier dry run that the clerk had confirmed when this one became necessary."""


@pages("/laeufe", "GET", "POST")
def runs_page(request: PageRequest) -> Page:
    """List the latest runs, and start a dry run."""
    asked = _read_form(request.form, request.today) if request.is_post else None
    if asked:
        with request.form.submitting():
            return _to_dry_run(request, _start_dry_run(request, asked))
    return request.show("runs", kinds=_KINDS, runs=request.call(latest_runs))


def _start_dry_run(request: PageRequest, asked: RunRequest, *, before: str | None = None) -> PendingRun:
    position = request.position()
    run = request.resources.runs.start(request.context, asked.as_request(dry_run=True))
    return PendingRun(asked, run, position, before)


def _to_dry_run(request: PageRequest, pending: PendingRun, message: Flash | None = None) -> Page:
    return request.go("/lauf", message, id=pending.run, auftrag=request.pending.put(request.user, pending))


@pages("/lauf")
def run_page(request: PageRequest) -> Page:
    """Show a run's progress or its summary."""
    state = request.resources.runs.state(request.name("id"))
    key = request.query("auftrag")
    pending = request.pending.get(request.user, key, PendingRun)
    asked = pending.asked if pending and pending.run == state.run else None
    return request.show("run", state=state, asked=asked, key=key, most=_MOST_LISTED)


@pages("/lauf", "POST")
def confirm(request: PageRequest) -> Page:
    """Start the real run that a finished dry run has shown."""
    return request.confirm_once(request.query("auftrag"), PendingRun, partial(_issue, request), _EXPIRED)


def _figures(request: PageRequest, run: str) -> tuple[int, Decimal] | None:
    """Return the count and the sum of a dry run's invoices, once it has finished."""
    state = request.resources.runs.state(run)
    return (state.summary.billed, state.summary.gross) if state.summary and state.status == "finished" else None


def _issue(request: PageRequest, pending: PendingRun) -> Page:
    shown = _figures(request, pending.run)
    if shown is None:
        raise ProblemError(410, "expired", _EXPIRED)
    # In a busy office the store never stands still for a long dry run. Two in a row that agree are then enough.
    is_steady = pending.before is not None and _figures(request, pending.before) == shown
    if pending.position != request.position() and not is_steady:
        again = _start_dry_run(request, pending.asked, before=pending.run)
        request.resources.jobs.wait(again.run, _SECONDS_WAITED)
        if _figures(request, again.run) != shown:
            return _to_dry_run(request, again, Flash(_CHANGED, good=False))
    run = request.resources.runs.start(request.context, pending.asked.as_request(dry_run=False))
    return request.go("/lauf", id=run)


def _read_form(form: Form, today: Date) -> RunRequest | None:
    kind = form.choice("art", _KINDS)
    first, last = (form.past_day(name, today, required=kind == "period") for name in ("first_day", "last_day"))
    if kind != "period" and (first or last):
        form.errors["art"] = "Wählen Sie „Einen Zeitraum abrechnen“, oder leeren Sie die beiden Tage."
    if first and last and last < first:
        form.errors["last_day"] = "Der letzte Tag liegt vor dem ersten."
    contracts = tuple(filter(None, map(str.strip, form.typed.get("contracts", "").splitlines())))
    if form.checked("release") and not contracts:
        form.errors["contracts"] = "Nennen Sie die Verträge, deren Rechnungen Sie freigeben."
    asked = RunRequest(
        command="correct" if kind == "correct" else "settle",
        contracts=contracts or None,
        first_day=first,
        last_day=last,
        estimate=form.checked("estimate") and kind != "correct",
        release=form.checked("release"),
    )
    return asked if form.ok else None
