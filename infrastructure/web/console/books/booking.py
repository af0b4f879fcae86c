"""The books: batches of bookings with their proofs, closing a month, and an invoice's tax period."""

from functools import partial

from attrs import evolve

from waermekonto.application import arguments
from waermekonto.application.books.batch_files import booking_batch
from waermekonto.application.books.booking import books
from waermekonto.application.books.decisions import close_month, reopen_month, set_tax_period
from waermekonto.application.queries.books import books_state
from waermekonto.application.results import BookingRun, BooksChange
from waermekonto.application.wording import german, german_books
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.books.periods import last_month, month_field
from waermekonto.infrastructure.web.console.clerks_words import document_label
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import Overview, notices
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import (
    MOST_ROWS,
    Link,
    Report,
    contract_link,
    counted,
    printed,
    report,
    table,
)

pages = Pages()
pages.list_in("Berichte", 10, "Buchhaltung", "/berichte")

_PAGE = Overview(
    area="Berichte",
    title="Buchhaltung",
    help="Jeder Stapel enthält, was noch in keinem früheren stand. Spielen Sie die Stapel der Reihe nach in DATEV ein, "
    "jeden nur einmal. Schließen Sie einen Monat ab, sobald seine Voranmeldung abgegeben ist.",
)
_BACK = Link("Zur Buchhaltung", "/berichte")
_PROOFS = {"debtors": "Debitoren", "transit": "Geldtransit", "advances": "Erhaltene Abschläge"}
_PLACEMENTS = {"supply": "im Zeitraum der Lieferung", "issue": "am Tag der Ausstellung"}


@pages("/berichte")
def books_page(request: PageRequest) -> Page:
    """List the batches of bookings."""
    state = request.call(books_state)
    rows = [
        (Link(f"Stapel {each.batch}", url("/berichte/stapel", batch=each.batch)), each.made_on, each.until)
        if each.until
        else (f"Stapel {each.batch}", each.made_on, "nicht beendet; der nächste Lauf setzt ihn fort")
        for each in state.batches
    ]
    actions = [Link("Buchungsstapel erstellen", "/berichte/buchen"), Link("Monat abschließen", "/berichte/abschluss")]
    if state.closed_until:
        actions.append(Link("Monat wieder öffnen", "/berichte/abschluss/zurueck"))
    actions.append(Link("Steuerzeitraum ändern", "/berichte/steuerzeitraum"))
    summary = (
        f"Abgeschlossen bis {german.day(state.closed_until)}."
        if state.closed_until
        else "Kein Monat ist abgeschlossen."
    )
    listed = table("Letzte Stapel", ("Stapel", "Erstellt am", "Bucht bis"), rows)
    return _PAGE.show(request, report(summary, listed), actions=actions)


def _batch_report(summary: str, run: BookingRun) -> Report:
    proofs = (
        (_PROOFS[p.name], p.booked, p.later, p.expected, "stimmt" if p.holds else "stimmt nicht") for p in run.proofs
    )
    amended = ((german.period(each.month), german.percent(each.rate), each.net, each.vat) for each in run.amended)
    rows = (
        (
            b.day,
            contract_link(b.contract) if b.contract else None,
            german_books.ENTRIES[b.kind],
            document_label(german_books.document(b.document)),
            str(b.debit),
            str(b.credit),
            b.amount,
        )
        for b in run.bookings[:MOST_ROWS]
    )
    bookings = table("Buchungen", ("Tag", "Vertrag", "Art", "Beleg", "Soll", "Haben", "Betrag"), rows)
    return report(
        summary,
        notices("Nicht gebucht", run.refused),
        table(
            "Abstimmung, ohne die aus dem Vorsystem übernommenen Posten",
            ("Konto", "Gebucht", "Später zu buchen", "Laut Kundenkonten", "Ergebnis"),
            proofs,
        ),
        table("Zu berichtigende Voranmeldungen", ("Monat", "Satz", "Netto", "Umsatzsteuer"), amended),
        evolve(bookings, count=run.count),
        figures=[counted(run.count, "Buchung", "Buchungen")],
        warnings=run.warnings,
        is_empty=not run.count,
        is_bad_news=not all(proof.holds for proof in run.proofs),
        next=[_BACK],
    )


def _book(step: Step) -> Report:
    out = None if step.is_preview else step.folder
    run = step.call(books, until=step["until"], folder=out, dry_run=step.is_preview, thorough=step["thorough"])
    verb = "wird gebucht" if run.count else "ist nichts zu buchen"
    return _batch_report(_holds(run) if run.batch else f"Bis {german.day(run.until)} {verb}.", run)


def _show_batch(step: Step) -> Report:
    run = step.call(booking_batch, step["batch"], folder=step.folder)
    return _batch_report(_holds(run), run)


def _holds(run: BookingRun) -> str:
    return f"Stapel {run.batch} bucht bis {german.day(run.until)}."


def _close(step: Step) -> Report:
    month = step["month"]
    if step.is_preview:
        rest = step.call(books, until=arguments.month(month).last, dry_run=True)
        if rest.count or rest.refused:
            raise RefusedError(Message("books.book-first", last=rest.until))
        return report(f"Alles bis {german.day(rest.until)} ist gebucht und wird abgeschlossen.")
    undo = Link("Monat wieder öffnen", url("/berichte/abschluss/zurueck", month=month))
    return _change_report(step.call(close_month, month), undo)


def _change_report(change: BooksChange, undo: Link | None = None) -> Report:
    return report(" ".join(map(printed, change.notes)), next=[_BACK], undo=undo)


def _ask_for_reopening(subject: Subject) -> Questions:
    closed = subject.call(books_state).closed_until
    return Questions([month_field(subject, closed), REASON], about=_BACK)


_action = partial(Action, area="Berichte")
add_action(
    pages,
    _action(
        path="/berichte/buchen",
        title="Buchungsstapel erstellen",
        help="Ein Stapel lässt sich nicht zurücknehmen. Was Sie danach berichtigen, bucht der nächste um.",
        button="Stapel erstellen",
        ask=lambda subject: Questions(
            [
                Field("until", "Buchen bis", "day", required=True, preset=str(last_month(subject).last)),
                Field("thorough", "Alle Verträge von Anfang an nachrechnen", "check", hint="Das dauert länger."),
            ],
            about=_BACK,
        ),
        do=_book,
        is_long=True,
    ),
)
add_action(
    pages,
    _action(
        path="/berichte/stapel",
        title="Buchungsstapel abrufen",
        help="Die Dateien sind dieselben wie beim ersten Mal. Spielen Sie sie nicht noch einmal ein.",
        button="Buchungen und Dateien abrufen",
        ask=lambda _: Questions([Field("batch", "Stapel", "whole", required=True)], about=_BACK),
        do=_show_batch,
        role="reader",
        is_long=True,
        has_preview=False,
    ),
)
add_action(
    pages,
    _action(
        path="/berichte/abschluss",
        title="Monat abschließen",
        help="Der Monat muss ganz gebucht sein. Was später noch zu ihm gehört, wird am ersten offenen Tag gebucht.",
        button="Abschließen",
        ask=lambda subject: Questions([month_field(subject)], about=_BACK),
        do=_close,
        is_long=True,
    ),
)
add_action(
    pages,
    _action(
        path="/berichte/abschluss/zurueck",
        title="Monat wieder öffnen",
        help="Mit ihm öffnen sich alle späteren. Was inzwischen an einem späteren Tag gebucht wurde, bleibt dort.",
        button="Wieder öffnen",
        ask=_ask_for_reopening,
        do=lambda step: _change_report(step.call(reopen_month, step["month"], reason=step["reason"])),
    ),
)
add_action(
    pages,
    _action(
        path="/berichte/steuerzeitraum",
        title="Steuerzeitraum ändern",
        help="Wann eine Korrektur oder ein Storno zählt, folgt sonst aus dem Anlass. "
        "Der nächste Stapel bucht um. Eine neue Entscheidung ersetzt die frühere.",
        button="Festlegen",
        ask=lambda _: Questions(
            [
                Field("number", "Nummer der Korrektur oder des Stornos", required=True),
                Field("period", "Sie zählt", "choice", choices=_PLACEMENTS),
                REASON,
            ],
            about=_BACK,
        ),
        do=lambda step: _change_report(
            step.call(set_tax_period, step["number"], step["period"], reason=step["reason"])
        ),
    ),
)
