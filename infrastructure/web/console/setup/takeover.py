"""The form that takes a supplier's contracts over from its old system."""

from collections.abc import Iterator, Mapping

from attrs import evolve

from waermekonto.application.imports.kinds import TABLE_KINDS
from waermekonto.application.ports.readers import Upload
from waermekonto.application.queries.columns import unmatched_columns
from waermekonto.application.results import Takeover
from waermekonto.application.takeover.file_names import GERMAN_NAMES, kind_of
from waermekonto.application.takeover.taking_over import takeover, takeovers
from waermekonto.application.takeover.totals import total_label
from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.column_fields import ColumnFields
from waermekonto.infrastructure.web.console.fields import DECIMAL_MARK, Field, Questions, heading
from waermekonto.infrastructure.web.console.forms import FieldError
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Cell, Link, Report, Table, counted, report, table
from waermekonto.infrastructure.web.console.setup.links import SETUP

pages = Pages()
_FILES = {
    "contracts": "Mit Mandat und dem zuletzt abgerechneten Zählerstand. Sie beginnen am Tag nach der letzten Rechnung.",
    "open-items": "Je alte Rechnung, die nicht ausgeglichen ist, eine Zeile.",
    "payments": "Nur Abschläge, die noch keine Rechnung angerechnet hat, mit ihrem Steuersatz.",
    "plans": "Die laufenden Pläne, ab ihrer ersten Fälligkeit.",
    "consumption": "Mindestens zwölf Monate vor dem Beginn.",
    "mandate-use": "Der Tag der letzten Lastschrift.",
    "meters": "",
    "conditions": "",
    "readings": "",
    "charges": "",
}
"""The hint for each kind."""
_RATES = (19, 7)
_TOTALS = (
    Field("total.contracts", "Zahl der Verträge", "whole"),
    Field("total.meters", "Zahl der Zähler am Stichtag", "whole"),
    Field("total.mandates", "Zahl der Mandate", "whole"),
    Field("total.debts", "Forderungen in €", "number", hint="Mit Kosten und Zinsen."),
    Field("total.credits", "Guthaben in €", "number"),
    *(
        Field(f"total.{name}.{rate}", f"{label} zu {rate} % in €", "number")
        for rate in _RATES
        for name, label in (("advances", "Abschläge brutto"), ("advances_vat", "Steuer der Abschläge"))
    ),
    Field("total.kwh", "Früherer Verbrauch in kWh", "number"),
)
_FIELDS = (
    Field("cut_off", "Stichtag", "day", required=True, hint="Der letzte Tag, dessen Geld das Vorsystem gebucht hat."),
    heading("Dateien"),
    *(Field(kind, GERMAN_NAMES[kind], "file", required=kind == "contracts", hint=h) for kind, h in _FILES.items()),
    DECIMAL_MARK,
    heading("Kontrollsummen aus den Berichten des Vorsystems"),
    *_TOTALS,
    Field("totals", "Oder als Tabelle", "file", hint="Mit den Spalten Kontrollsumme, Wert und USt."),
    heading("Sonderfälle"),
    Field("early_advances", "Frühe Abschläge", "check", hint="Auch Abschläge vor dem Beginn sind noch anzurechnen."),
    Field("replace", "Ersetzen", "check", hint="Die Dateien berichtigen eine frühere Übernahme."),
    Field("reason", "Grund", hint="Nur beim Ersetzen nötig."),
)


def _unclear_columns(subject: Subject, files: Mapping[str, Upload | None]) -> dict[str, ColumnFields]:
    """Return the questions about each file that has an unknown column, or lacks one."""
    tables = {kind: file for kind in _FILES if kind in TABLE_KINDS and (file := files.get(kind))}
    found = {kind: subject.call(unmatched_columns, kind, file) for kind, file in tables.items()}
    return {kind: ColumnFields(each, f"{kind}.") for kind, each in found.items() if each.headers or each.required}


def _ask(subject: Subject) -> Questions:
    follow_up: list[Field] = []
    for kind, columns in _unclear_columns(subject, subject.files).items():
        follow_up += [heading(f"Spalten zuordnen: {GERMAN_NAMES[kind]}"), *columns.fields()]
    rows: Iterator[list[Cell]] = (
        [each.on, each.by, each.cut_off, ", ".join(f.name for f in each.files)] for each in subject.call(takeovers)
    )
    return Questions(
        _FIELDS,
        follow_up=follow_up,
        about=Link("Vorlagen für die Dateien", "/import#vorlagen"),
        tables=[table("Bisherige Übernahmen", ("Am", "Von", "Stichtag", "Dateien"), rows)],
    )


def _take_over(step: Step) -> Report:
    if step["replace"] and not step["reason"]:
        raise FieldError(reason="Bitte ausfüllen.")
    options = {name: step[name] for name in ("cut_off", "early_advances", "replace", "reason", "decimal")}
    unclear = _unclear_columns(step, step.values)
    options["headers"] = {kind: columns.headers(step.values) for kind, columns in unclear.items()}
    options["fill"] = {kind: columns.fill(step.values) for kind, columns in unclear.items()}
    result = step.call(takeover, [*_files(step), _totals_file(step)], dry_run=step.is_preview, **options)
    if result.repeated:
        summary = f"Diese Dateien wurden schon am {german.day(result.on)} übernommen."
    elif step.is_preview:
        summary = "Die Kontrollsummen stimmen."
    else:
        summary = f"Die Daten sind mit dem Stichtag {german.day(result.cut_off)} übernommen."
    return report(
        summary,
        _totals_table(result),
        figures=[counted(result.recorded, "Eintrag", "Einträge")],
        warnings=result.warnings,
        is_empty=result.repeated,
        next=[Link("Zum Parallellauf", "/uebernahme/parallellauf"), Link("Zu den Kunden", "/kunden"), SETUP],
    )


def _files(step: Step) -> Iterator[Upload]:
    return (_named(kind, step[kind]) for kind in _FILES if step[kind])


def _named(kind: str, file: Upload) -> Upload:
    """Return a file under a name that says its kind, as a takeover needs it."""
    return file if kind_of(file.name) == kind else evolve(file, name=f"{GERMAN_NAMES[kind]} ({file.name[-60:]})")


def _totals_file(step: Step) -> Upload:
    given = {each.name: step[each.name] for each in _TOTALS if step[each.name] is not None}
    if bool(given) == bool(step["totals"]):
        raise FieldError(**{_TOTALS[0].name: "Bitte die Kontrollsummen entweder eintragen oder als Tabelle wählen."})
    if step["totals"]:
        return _named("totals", step["totals"])
    mark = "." if step["decimal"] == "point" else ","
    lines = ["total;vat_rate;value"]
    for key, value in given.items():
        name, _, rate = key.removeprefix("total.").partition(".")
        lines.append(f"{name};{rate};{value}".replace(".", mark))
    return Upload(GERMAN_NAMES["totals"], "\n".join(lines).encode())


def _totals_table(result: Takeover) -> Table:
    rows: Iterator[list[Cell]] = (
        [total_label((total.name, total.vat_rate)), german.number(total.stated), german.number(total.found)]
        for total in result.totals
    )
    return evolve(table("Kontrollsummen", ("Summe", "Angegeben", "In den Dateien"), rows), amounts=(1, 2))


add_action(
    pages,
    Action(
        path="/uebernahme",
        area="Aufgaben",
        title="Übernahme aus dem Vorsystem",
        help="Übernommen wird alles oder nichts, und nur, wenn jede Kontrollsumme genau stimmt. "
        "Eine Summe, die null ist, bleibt leer. Die Vorschau ist der Probelauf.",
        button="Übernehmen",
        ask=_ask,
        do=_take_over,
        is_long=True,
    ),
)
