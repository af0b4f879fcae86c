"""The lists of tasks, one for each topic."""

from functools import partial

from attrs import evolve

from waermekonto.application.projections.reading import Page as Rows
from waermekonto.application.projections.task_rows import Topic
from waermekonto.application.projections.tasks import Task, page_of_tasks
from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.clerks_words import without_handles
from waermekonto.infrastructure.web.console.list_pages import add_list
from waermekonto.infrastructure.web.console.lists import Column, ListPage, ListRequest
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import claim_link
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import (
    Cell,
    Link,
    Table,
    contract_link,
    invoice_link,
    printed,
    table,
)
from waermekonto.infrastructure.web.console.year.held import held_url

pages = Pages()


def _days(task: Task) -> Cell:
    row = task.row
    return german.days(row.first_day, row.last_day) if row.first_day and row.last_day else row.first_day


def _link(text: str, path: str, **query: object) -> Column[Task]:
    return Column("", lambda task: Link(text, url(path, nr=task.row.contract, **query)))


def _letter_link(text: str, path: str) -> Column[Task]:
    def link(task: Task) -> Link:
        row = task.row
        return Link(text, url(path, nr=row.contract, letter=row.subject, day=row.first_day, way="email"))

    return Column("", link)


_WHO: list[Column[Task]] = [
    Column("Vertrag", lambda task: contract_link(task.row.contract), sort="contract"),
    Column("Kunde", lambda task: task.customer),
]
_DAYS = Column("Zeitraum", _days, sort="first_day")
_BILL = Column[Task]("Rechnung", lambda task: invoice_link(str(task.row.subject)), sort="subject")
_REASON = Column[Task]("Grund", lambda task: task.reason)
_GROSS = Column[Task](
    "Brutto", lambda task: "nur zu bestätigen" if task.row.only_confirms else task.row.gross, sort="gross", sum="gross"
)
_HELD = Column[Task]("Zeitraum", lambda task: Link(printed(_days(task)), held_url(task.row.contract)), sort="first_day")
_BATCH = Column[Task](
    "Sammler", lambda task: Link(f"Sammler {task.row.subject}", url("/stapel", stapel=task.row.subject)), sort="subject"
)
_CLAIM = Column[Task]("Forderung", lambda task: claim_link(task.row.contract, str(task.row.subject)), sort="subject")
_LETTER = Column[Task]("Brief", lambda task: without_handles(str(task.row.subject)), sort="subject")
_DAY = evolve(_DAYS, heading="Tag")


def _read(topic: Topic, asked: ListRequest) -> Rows[Task]:
    found = asked.call(page_of_tasks, topic=topic, **asked.order)
    return found if any(column.sum for column in asked.columns) else evolve(found, sums={})


def _list(topic: Topic, name: str, title: str, help: str, columns: list[Column[Task]], *links: Link) -> ListPage[Task]:
    return ListPage(
        path=f"/aufgaben/{name}",
        area="Aufgaben",
        title=title,
        help=f"{help} Die Liste folgt einer Änderung nach kurzer Zeit.",
        columns=[*_WHO, *columns],
        read=partial(_read, topic),
        links=links,
        empty="Hier ist nichts offen.",
    )


LISTS: dict[Topic, ListPage[Task]] = {
    "due": _list(
        "due",
        "faellig",
        "Fällige Abrechnungen",
        "Diese Rechnungen würde ein Lauf heute ausstellen.",
        [_DAYS, _GROSS],
        Link("Zum Jahreslauf", "/jahreslauf"),
    ),
    "readings": _list(
        "readings",
        "zaehlerstaende",
        "Fehlende Zählerstände",
        "Erfassen Sie die Stände, oder lassen Sie den Lauf schätzen.",
        [_REASON, _link("Stand erfassen", "/vertrag/ablesung")],
        Link("Zählerstände hochladen", url("/import", art="readings")),
    ),
    "held": _list(
        "held",
        "zurueckgehalten",
        "Zurückgehalten",
        "Öffnen Sie den Zeitraum, um die Rechnung zu prüfen und freizugeben.",
        [_HELD, _REASON, _GROSS],
    ),
    "refused": _list(
        "refused", "abgelehnt", "Nicht abrechenbar", "Der Grund nennt, was zu berichtigen ist.", [_REASON]
    ),
    "provisional": _list(
        "provisional",
        "vorlaeufig",
        "Vorläufige Rechnungen",
        "Ihnen fehlt ein endgültiger Indexwert.",
        [_DAYS, _BILL, _GROSS],
    ),
    "corrections": _list(
        "corrections",
        "korrekturen",
        "Offene Korrekturen",
        "Seit diesen Rechnungen ist Neues bekannt geworden.",
        [_DAYS, _BILL, _GROSS],
        Link("Korrekturlauf vorbereiten", url("/laeufe", art="correct")),
    ),
    "unbooked": _list(
        "unbooked",
        "ungebucht",
        "Nicht gebuchte Bankaufträge",
        "Diese Lastschriften und Erstattungen stehen in keinem Kontoauszug, obwohl ihr Tag lange vorbei ist. "
        "Laden Sie den Auszug hoch, oder ziehen Sie den Sammler zurück.",
        [_BATCH, _DAY, evolve(_GROSS, heading="Betrag")],
        Link("Kontoauszug hochladen", url("/import", art="payments")),
    ),
    "returned": _list(
        "returned",
        "ruecklastschriften",
        "Rücklastschriften",
        "Diese Beträge kamen zurück und werden nicht von selbst wieder eingezogen. "
        "Mahnen Sie, oder wählen Sie beim Einziehen „Erneut einziehen“.",
        [_CLAIM, evolve(_DAYS, heading="Fällig am"), evolve(_GROSS, heading="Betrag")],
    ),
    "letters": _list(
        "letters",
        "briefe",
        "Nicht versandte Briefe",
        "Mahnungen, Pläne und Monatsinformationen, die auf den Versand warten.",
        [_LETTER, _DAY],
        Link("Briefe versenden", "/versand/senden"),
    ),
    "doubts": _list(
        "doubts",
        "ungewiss",
        "E-Mails mit ungewissem Versand",
        "Ihr Versand wurde unterbrochen. Steht die E-Mail im Protokoll des Mailservers, tragen Sie ihn ein; "
        "sonst nehmen Sie ihn zurück. Warten Sie damit, solange ein Versand läuft.",
        [
            _LETTER,
            _DAY,
            _letter_link("Versand eintragen", "/versand/eintragen"),
            _letter_link("Versand zurücknehmen", "/versand/zurueck"),
        ],
    ),
    "unplanned": _list(
        "unplanned",
        "ohne-plan",
        "Ohne neue Abschläge",
        "Für die Zeit nach ihrer letzten Rechnung ist kein Abschlag geplant.",
        [_DAYS, _BILL],
        Link("Abschläge planen", "/abschlaege/planen"),
    ),
}
for _listed in LISTS.values():
    add_list(pages, _listed)


def first_tasks(topic: Topic, tasks: Rows[Task], *, may_write: bool) -> Table:
    """Return the table of a topic's first tasks, with the columns of its list."""
    columns = [column for column in LISTS[topic].columns if column.heading or may_write]
    rows = ([column.cell(task) for column in columns] for task in tasks.rows)
    return evolve(table(LISTS[topic].title, [column.heading for column in columns], rows), count=tasks.count)
