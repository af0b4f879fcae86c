"""A contract's held invoices: their lines and reasons, and releasing them."""

from waermekonto.application.billing.running import correct, settle
from waermekonto.application.results import RunResult
from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.recording import about, overview_of
from waermekonto.infrastructure.web.console.fields import Questions
from waermekonto.infrastructure.web.console.overviews import notices
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import (
    Cell,
    Link,
    Report,
    invoice_link,
    report,
    table,
)

pages = Pages()
_DAYS = ("von", "bis")


def held_url(contract: str, action: str = "", **query: object) -> str:
    """Return the address of a contract's held invoices. `von` and `bis` name days other than those that are due."""
    return url(f"/zurueckgehalten{action}", nr=contract, **query)


def _run(subject: Subject, command: str, *, release: bool) -> RunResult:
    """Release a contract's invoices, or else only try the run."""
    names = [subject.name("nr")]
    if command == "correct":
        return subject.call(correct, names, release=release, dry_run=not release)
    first, last = (subject.query.get(name) or None for name in _DAYS)
    return subject.call(
        settle,
        names,
        first_day=first,
        last_day=last,
        due=not first,
        estimate=bool(subject.query.get("schaetzen")),
        release=release,
        dry_run=not release,
    )


@pages("/zurueckgehalten")
def held_page(request: PageRequest) -> Page:
    """Show the invoices that a run would hold today."""
    subject = Subject(request.context, request.form.typed)
    name = request.name("nr")
    kept = {key: request.query(key) for key in (*_DAYS, "schaetzen")}
    held = [
        (each, held_url(name, "/freigeben", art=command, **kept))
        for command in ("settle", "correct")
        for each in _run(subject, command, release=False).held
    ]
    return request.show("held", about=about(overview_of(subject)), contract=name, held=held)


def _ask_for_release(subject: Subject) -> Questions:
    held = _run(subject, subject.query.get("art", "settle"), release=False).held
    rows = (
        (f"{german.days(e.invoice.first_day, e.invoice.last_day)} über {german.euros(e.invoice.gross)}", e.reason)
        for e in held
    )
    shown = table("Zurückgehalten", ("Rechnung", "Grund"), rows)
    return Questions(about=about(overview_of(subject)), tables=[shown])


def _release(step: Step) -> Report:
    invoices = _run(step, step.query.get("art", "settle"), release=True)
    issued = invoices.invoices
    numbers: list[Cell] = ["folgt" if step.is_preview else invoice_link(str(each.number)) for each in issued]
    rows = (
        (german.days(e.first_day, e.last_day), german.KINDS[e.kind], number, e.gross)
        for e, number in zip(issued, numbers, strict=True)
    )
    bills = [each.number for each in issued if each.kind == "bill"]
    return report(
        f"Das {'wird' if step.is_preview else 'ist'} ausgestellt." if issued else "Es ist nichts freizugeben.",
        notices("Abgelehnt", invoices.refused),
        table("Rechnungen", ("Zeitraum", "Art", "Nummer", "Brutto"), rows),
        warnings=invoices.warnings,
        is_empty=not issued,
        next=[Link("Zum Jahreslauf", "/jahreslauf"), Link("Weitere zurückgehaltene", "/aufgaben/zurueckgehalten")],
        undo=Link("Stornieren", url("/rechnung/stornieren", nr=bills[-1])) if bills else None,
    )


add_action(
    pages,
    Action(
        path="/zurueckgehalten/freigeben",
        area="Aufgaben",
        title="Rechnung freigeben",
        help="Ausgestellt wird alles, was die Vorschau nennt. Der Verlauf hält fest, wer freigegeben hat.",
        button="Freigeben und ausstellen",
        ask=_ask_for_release,
        do=_release,
    ),
)
