"""The exports of invoices, and that for a tax audit."""

from decimal import Decimal
from functools import partial

from waermekonto.application.audit_export.exporting import audit_export
from waermekonto.application.books.ledger import write_ledger
from waermekonto.application.wording import german
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.books.periods import day_fields, last_month, last_year_end
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report, report, table

pages = Pages()
_FORMATS = {
    "xlsx": "Excel, eine Zeile je Position",
    "csv": "CSV, eine Zeile je Position",
    "datev": "DATEV, nur die Rechnungen",
    "bo4e": "BO4E",
}
_FILES = {
    "xlsx": "rechnungen-{}.xlsx",
    "csv": "rechnungen-{}.csv",
    "datev": "EXTF_Rechnungen-{}.csv",
    "bo4e": "rechnungen-{}.json",
}


def _ask_for_invoices(subject: Subject) -> Questions:
    month = last_month(subject)
    return Questions(
        [
            Field("format", "Format", "choice", choices=_FORMATS),
            *day_fields(month.start, month.last),
            Field("part", "Teil", "whole", hint="Nur wenn ein DATEV-Export für eine Datei zu groß ist."),
        ]
    )


def _export_invoices(step: Step) -> Report:
    first, last = step["first_day"], step["last_day"]
    days = "-".join(str(each) for each in (first, last, step["part"]) if each)
    out = step.folder / _FILES[step["format"]].format(days)
    step.call(write_ledger, step["format"], first_day=first, last_day=last, part=step["part"], out=out)
    return report(f"Die Rechnungen mit dem Datum {german.days(first, last)} sind exportiert.")


def _ask_for_audit(subject: Subject) -> Questions:
    last = last_year_end(subject)
    documents = Field("documents", "Archivierte Rechnungen beilegen", "check", hint="Die Datei wird viel größer.")
    return Questions([*day_fields(last.start_of("year"), last), documents])


def _export_for_audit(step: Step) -> Report:
    first, last = step["first_day"], step["last_day"]
    out = step.folder / f"betriebspruefung-{first}-{last}.zip"
    result = step.call(audit_export, first_day=first, last_day=last, out=out, documents=step["documents"])
    rows = ((each.name, german.number(Decimal(each.rows))) for each in result.files if each.rows is not None)
    return report(
        f"Die Daten für {german.days(first, last)} sind exportiert. Das Siegel dieses Stands ist {result.seal}.",
        table("Tabellen", ("Datei", "Zeilen"), rows),
        warnings=result.warnings,
    )


_export = partial(Action, area="Berichte", button="Exportieren", is_long=True, has_preview=False)
add_action(
    pages,
    _export(
        path="/berichte/export",
        title="Rechnungen exportieren",
        help="Es zählt das Rechnungsdatum. Spielen Sie den DATEV-Export nicht zusätzlich zu den Buchungsstapeln ein: "
        "Sie enthalten die Rechnungen schon.",
        ask=_ask_for_invoices,
        do=_export_invoices,
        role="reader",
    ),
    menu=(60, "Export"),
)
add_action(
    pages,
    _export(
        path="/berichte/pruefung",
        title="Daten für die Betriebsprüfung",
        help="Alle Tabellen, die eine Betriebsprüfung verlangt (§ 147 Abs. 6 AO), in einer Datei. "
        "Sie enthält Namen und Anschriften; geben Sie sie nur geschützt weiter.",
        ask=_ask_for_audit,
        do=_export_for_audit,
    ),
    menu=(70, "Betriebsprüfung"),
)
