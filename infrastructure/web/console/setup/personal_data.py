"""Handing a person's data out, and erasing them."""

from collections.abc import Iterator

from waermekonto.application.personal_data.answering import personal_data
from waermekonto.application.personal_data.erasing import erase
from waermekonto.application.personal_data.listing import erasable
from waermekonto.application.results import ErasableContract
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import (
    Cell,
    Link,
    Report,
    contract_link,
    counted,
    printed,
    report,
    table,
)

pages = Pages()
_ERASABLE = "/einstellungen/loeschfristen"
_ERASE = "/einstellungen/loeschen"


def _ask_contracts(subject: Subject) -> Questions:
    hint = "Alle Verträge der Person, je Zeile eine Nummer."
    return Questions(
        [Field("contracts", "Verträge", "lines", required=True, hint=hint, preset=subject.query.get("nr", ""))]
    )


def _answer(step: Step) -> Report:
    result = step.call(personal_data, step["contracts"], step.folder)
    return report("Die Auskunft liegt einen Tag lang zum Herunterladen bereit.", warnings=result.warnings)


def _list(step: Step) -> Report:
    found = step.call(erasable)
    return report(
        "Bei diesen Verträgen ist die Aufbewahrungsfrist abgelaufen."
        if found
        else "Bei keinem Vertrag ist die Aufbewahrungsfrist abgelaufen.",
        table("Verträge", ("Vertrag", "Aufzubewahren bis", "Stand"), _rows(found)),
    )


def _rows(found: list[ErasableContract]) -> Iterator[list[Cell]]:
    for each in sorted(found, key=lambda each: bool(each.obstacles)):
        state = " ".join(map(printed, each.obstacles)) or Link("Löschen", url(_ERASE, nr=each.contract))
        yield [contract_link(each.contract), each.kept_until, state]


def _ask_erasure(subject: Subject) -> Questions:
    reason = Field("reason", "Grund", required=True, hint="Er bleibt im Verlauf, darf die Person also nicht nennen.")
    return Questions([reason], about=contract_link(subject.name("nr")))


def _erase(step: Step) -> Report:
    result = step.call(erase, step.name("nr"), reason=step["reason"], dry_run=step.is_preview)
    state = "werden gelöscht. Das lässt sich nicht zurücknehmen" if step.is_preview else "sind gelöscht"
    return report(
        f"Die personenbezogenen Daten des Vertrags {result.contract} {state}.",
        table("Gelöschte oder geschwärzte Dateien", ("Datei",), ([name] for name in result.files)),
        figures=[counted(result.events, "Eintrag", "Einträge"), counted(len(result.files), "Datei", "Dateien")],
        warnings=result.warnings,
        next=[Link("Zu den Löschfristen", _ERASABLE)],
    )


add_action(
    pages,
    Action(
        path="/einstellungen/auskunft",
        area="Einstellungen",
        title="Auskunft nach Art. 15 DSGVO",
        help="Sie erhalten einen Brief mit allen gespeicherten Daten der Person, dieselben Daten maschinenlesbar und "
        "ihre archivierten Dokumente. Prüfen Sie vor dem Versand, wer die Auskunft verlangt.",
        button="Auskunft erstellen",
        ask=_ask_contracts,
        do=_answer,
        role="admin",
        has_preview=False,
    ),
    menu=(40, "Auskunft"),
)
add_action(
    pages,
    Action(
        path=_ERASABLE,
        area="Einstellungen",
        title="Löschfristen",
        help="Gesucht werden beendete Verträge, deren Aufbewahrungsfrist abgelaufen ist. Die Suche löscht nichts.",
        button="Löschbare Verträge suchen",
        ask=lambda _: Questions(),
        do=_list,
        role="admin",
        is_long=True,
        has_preview=False,
    ),
    menu=(50, "Löschfristen"),
)
add_action(
    pages,
    Action(
        path=_ERASE,
        area="Einstellungen",
        title="Personenbezogene Daten löschen",
        help="Namen, Anschriften, Konten und Dokumente werden endgültig entfernt; die Beträge bleiben. "
        "Ältere Sicherungen enthalten die Daten weiterhin.",
        button="Endgültig löschen",
        ask=_ask_erasure,
        do=_erase,
        empties_shelf=True,
        role="admin",
        is_long=True,
    ),
)
