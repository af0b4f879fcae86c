"""Runs: the dry run, its confirmation, progress and the summary."""

from typing import Literal

from attrs import frozen
from pendulum import Date

from waermekonto.application.billing.running import Correct, Settle
from waermekonto.application.queries.latest_runs import latest_runs
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.shared.problems import ProblemError

pages = Pages()
pages.list_in("Rechnungen", 30, "Läufe", "/laeufe")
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


@pages("/laeufe", "GET", "POST")
def runs_page(request: PageRequest) -> Page:
    """List the latest runs, and start a dry run."""
    asked = _read_form(request.form, request.today) if request.is_post else None
    if asked:
        with request.form.submitting():
            run = request.resources.runs.start(request.context, asked.as_request(dry_run=True))
            return request.go("/lauf", id=run, auftrag=request.pending.put(request.user, PendingRun(asked, run)))
    return request.show("runs", kinds=_KINDS, runs=request.call(latest_runs))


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
    pending = request.pending.take(request.user, request.query("auftrag"), PendingRun)
    if pending is None or request.resources.runs.state(pending.run).status != "finished":
        raise ProblemError(410, "expired", Message("console.dry-run-expired"))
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
