"""Sending letters: print files and e-mails, printing again, and what a crash has left in doubt."""

from datetime import date
from functools import partial

from waermekonto.application.contracts.withdraw_letters import withdraw_sent
from waermekonto.application.documents.delivery.use_cases import reprint, send
from waermekonto.application.documents.sending import sent
from waermekonto.application.projections.lists import page_of_invoices
from waermekonto.application.projections.task_rows import Topic
from waermekonto.application.queries.letters import contract_letters
from waermekonto.application.queries.outbox import outbox_state
from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.clerks_words import without_handles
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import CONTRACTS, Overview, withdrawal_summary
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, contract_link, counted, report, table
from waermekonto.infrastructure.web.console.year.tasks import first_tasks

pages = Pages()
pages.list_in("Aufgaben", 50, "Versand", "/versand")

_PAGE = Overview(
    area="Aufgaben",
    title="Versand",
    help="Rechnungen, Pläne, Mahnungen und Monatsinformationen gehen per E-Mail hinaus oder in eine Druckdatei, "
    "jeder Brief nur einmal. Vom Tag des Versands an läuft die Zahlungsfrist.",
)
_BACK = Link("Zum Versand", "/versand")
_WAYS = {"post": "Post", "email": "E-Mail"}
_FORMATS = {"pdf": "PDF", "zugferd": "ZUGFeRD", "xrechnung": "XRechnung"}
_RECENT_DAYS = 60
_LETTER_HINT = "Eine Mahnung oder einen anderen Brief wählen Sie beim Vertrag, unter „Bearbeiten“."


@pages("/versand")
def sending_page(request: PageRequest) -> Page:
    """Show what is unsent or in doubt, and the print runs."""
    state, _ = request.resources.follower.read()
    waiting = state.worklist if state else None
    groups = waiting.groups if waiting else {}
    topics: tuple[Topic, ...] = ("doubts", "letters")
    tables = [first_tasks(topic, groups[topic], may_write=request.may_write) for topic in topics if topic in groups]
    runs = ([_reprint_link(name) if request.may_write else name] for name in request.call(outbox_state).print_runs)
    content = report(
        None,
        *tables,
        table("Druckläufe", ("Drucklauf",), runs),
        figures=[counted(waiting.unsent_invoices, "Rechnung nicht versandt", "Rechnungen nicht versandt")]
        if waiting
        else [],
    )
    actions = [
        Link("Briefe versenden", "/versand/senden"),
        Link("Erneut drucken", "/versand/drucken"),
        Link("Versand eintragen", "/versand/eintragen"),
        Link("Versand zurücknehmen", "/versand/zurueck"),
    ]
    return _PAGE.show(request, content, actions=actions)


def _reprint_link(print_run: str) -> Link:
    return Link(print_run, url("/versand/drucken", print_run=print_run))


def _first_day_to_send(subject: Subject) -> date:
    """Return the day that earlier runs have kept or, for the first, that of the oldest recent invoice to be sent."""
    if since := subject.call(outbox_state).since:
        return since
    today = subject.context.today()
    recent = today.subtract(days=_RECENT_DAYS)
    unsent = subject.call(page_of_invoices, only=["unsent", "standing"], issued_from=recent, sort="issued_on", limit=1)
    return unsent.rows[0].issued_on if unsent.rows else today


def _ask_for_sending(subject: Subject) -> Questions:
    hint = "Ältere Briefe bleiben liegen. Der Tag gilt auch für jeden späteren Versand."
    return Questions(
        [
            Field("since", "Briefe ab", "day", required=True, preset=str(_first_day_to_send(subject)), hint=hint),
            Field("posted_on", "Zur Post am", "day", hint="Leer: heute. Danach richten sich die Zahlungsfristen."),
            CONTRACTS,
        ],
        about=_BACK,
    )


def _send(step: Step) -> Report:
    result = step.call(
        send,
        step["contracts"],
        folder=step.folder,
        since=step["since"],
        posted_on=step["posted_on"],
        dry_run=step.is_preview,
    )
    summary = "Diese Briefe gehen hinaus." if step.is_preview else "Der Versand ist eingetragen."
    if result.print_run:
        summary += " Laden Sie die Druckdateien herunter, und drucken Sie sie beidseitig."
    rows = (
        (contract_link(e.contract), without_handles(e.subject), _WAYS[e.way], _FORMATS[e.format], e.day)
        for e in result.sent
    )
    return report(
        summary if result.sent else "Es ist kein Brief zu versenden.",
        table(
            "Nicht versandt",
            ("Brief", "Grund"),
            ((without_handles(each.subject), each.reason) for each in result.failures),
        ),
        table(
            "Ungewiss",
            ("Brief", "Was zu tun ist"),
            ((without_handles(each.subject), each.reason) for each in result.in_doubt),
        ),
        table("Briefe", ("Vertrag", "Brief", "Weg", "Format", "Tag"), rows),
        figures=[(sum(each.way == way for each in result.sent), f"per {word}") for way, word in _WAYS.items()],
        warnings=result.warnings,
        is_empty=not result.sent,
        next=[Link("Zum Jahreslauf", "/jahreslauf"), _BACK],
        undo=Link("Einen Versand zurücknehmen", "/versand/zurueck"),
    )


def _reprint(step: Step) -> Report:
    step.call(reprint, step["print_run"], folder=step.folder)
    return report("Die Druckdateien sind neu geschrieben. Drucken Sie nur, was noch fehlt.", next=[_BACK])


def _letter_choice(subject: Subject, *, only_sent: bool) -> Field:
    """Return the choice among the letters of the contract that the address names."""
    choices = {
        letter: f"{without_handles(letter)}, " + (f"versandt am {german.day(day)}" if day else "nicht versandt")
        for letter, day in subject.call(contract_letters, subject.name("nr")).items()
        if day or not only_sent
    }
    return Field("letter", "Brief", "choice", choices=choices, hint="" if choices else "Es gibt keinen solchen Brief.")


def _ask_what_was_sent(subject: Subject) -> Questions:
    fields = [
        Field("day", "Versandt am", "day", required=True, preset=str(subject.context.today())),
        Field("way", "Weg", "choice", choices=_WAYS),
    ]
    if "nr" in subject.query:
        return Questions([_letter_choice(subject, only_sent=False), *fields], about=contract_link(subject.name("nr")))
    numbers = Field("letters", "Rechnungsnummern", "lines", required=True, hint=f"Eine je Zeile. {_LETTER_HINT}")
    return Questions([numbers, *fields], about=_BACK)


def _ask_what_to_withdraw(subject: Subject) -> Questions:
    if "nr" in subject.query:
        return Questions([_letter_choice(subject, only_sent=True), REASON], about=contract_link(subject.name("nr")))
    return Questions([Field("letter", "Rechnungsnummer", required=True, hint=_LETTER_HINT), REASON], about=_BACK)


def _record(step: Step) -> Report:
    letters = step.values.get("letters") or [step["letter"]]
    result = step.call(sent, letters, day=step["day"], way=step["way"])
    rows = ((contract_link(e.contract), without_handles(e.subject), _WAYS[e.way], e.day, e.due_on) for e in result.sent)
    return report(
        f"Der Versand {'wird' if step.is_preview else 'ist'} eingetragen.",
        table("Briefe", ("Vertrag", "Brief", "Weg", "Tag", "Fällig am"), rows),
        warnings=result.warnings,
        next=[_BACK],
        undo=Link("Versand zurücknehmen", url("/versand/zurueck", nr=result.sent[0].contract, letter=letters[0])),
    )


def _withdraw(step: Step) -> Report:
    result = step.call(withdraw_sent, step["letter"], reason=step["reason"])
    return report(
        withdrawal_summary(step, result),
        warnings=result.warnings,
        next=[Link("Briefe versenden", "/versand/senden"), _BACK],
    )


_action = partial(Action, area="Aufgaben")
add_action(
    pages,
    _action(
        path="/versand/senden",
        title="Briefe versenden",
        help="Die Vorschau erstellt jeden Brief zur Probe und findet so, was fehlt. "
        "Eine Mahnung, die inzwischen bezahlt ist, geht nicht hinaus. "
        "Eine E-Mail lässt sich nicht zurückholen. Druckdateien können Sie jederzeit neu abrufen.",
        button="Versenden",
        ask=_ask_for_sending,
        do=_send,
        is_long=True,
    ),
)
add_action(
    pages,
    _action(
        path="/versand/drucken",
        title="Erneut drucken",
        help="Sie erhalten alle Dateien eines Drucklaufs noch einmal. Die Briefe behalten ihren Tag des Versands.",
        button="Druckdateien abrufen",
        ask=lambda _: Questions([Field("print_run", "Drucklauf", required=True)], about=_BACK),
        do=_reprint,
        is_long=True,
        has_preview=False,
    ),
)
add_action(
    pages,
    _action(
        path="/versand/eintragen",
        title="Versand eintragen",
        help="Für Briefe, die Sie selbst verschickt haben, und für E-Mails, deren Versand ungewiss war.",
        button="Eintragen",
        ask=_ask_what_was_sent,
        do=_record,
    ),
)
add_action(
    pages,
    _action(
        path="/versand/zurueck",
        title="Versand zurücknehmen",
        help="Der Brief gilt dann als nicht versandt, und der nächste Versand nimmt ihn wieder mit.",
        button="Zurücknehmen",
        ask=_ask_what_to_withdraw,
        do=_withdraw,
    ),
)
