"""The form that settles the old system's bills again."""

from waermekonto.application.results import ComparedBill
from waermekonto.application.takeover.names import VERDICT_NAMES
from waermekonto.application.takeover.parallel_run import parallel_run
from waermekonto.domain.takeover.verdicts import PASSING
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step
from waermekonto.infrastructure.web.console.fields import DECIMAL_MARK, Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Cell, Report, printed, report, table
from waermekonto.infrastructure.web.console.setup.links import SETUP

pages = Pages()
_FIELDS = (
    Field(
        "bills",
        "Alte Rechnungen",
        "file",
        required=True,
        hint="Spalten: Vertrag, von, bis, Verbrauch, Netto, USt, Brutto, gezahlt, Restbetrag; wahlweise Begründung.",
    ),
    Field(
        "lines",
        "Positionen der alten Rechnungen",
        "file",
        hint="Spalten: Vertrag, Preis, von, bis, Menge, Einzelpreis, Netto.",
    ),
    Field("readings", "Alte Zählerstände", "file", hint="Ohne sie gilt der übernommene Verbrauch."),
    Field("payments", "Alte Abschläge", "file", hint="Ohne sie bleibt ungeprüft, was angerechnet wurde."),
    DECIMAL_MARK,
)


def _compare(step: Step) -> Report:
    options = {name: step[name] for name in ("lines", "readings", "payments", "decimal")}
    result = step.call(parallel_run, step["bills"], **options)
    totals: list[list[Cell]] = [
        [VERDICT_NAMES[each.verdict], each.tariff, str(each.count), each.difference, each.absolute]
        for each in result.totals
    ]
    differing = (_case(bill) for bill in result.contracts if bill.verdict not in PASSING)
    return report(
        "Der Parallellauf ist bestanden."
        if result.passed
        else "Der Parallellauf ist nicht bestanden. Berichtigen Sie jeden Fall, oder füllen Sie die Spalte Begründung.",
        table("Befunde", ("Befund", "Tarif", "Rechnungen", "Differenz netto", "Ohne Vorzeichen"), totals),
        table("Abweichungen", ("Vertrag", "Befund", "Differenz netto", "Erläuterung"), differing),
        warnings=result.warnings,
        is_bad_news=not result.passed,
        next=[SETUP],
    )


def _case(bill: ComparedBill) -> list[Cell]:
    notes = [*map(printed, bill.notes), *([f"Begründet: {bill.accepted}"] if bill.accepted else [])]
    return [bill.contract, VERDICT_NAMES[bill.verdict], bill.difference, "; ".join(notes)]


add_action(
    pages,
    Action(
        path="/uebernahme/parallellauf",
        area="Aufgaben",
        title="Parallellauf",
        help="Die letzten Rechnungen des Vorsystems werden nachgerechnet; gespeichert wird nichts. "
        "Bestanden ist der Lauf, wenn jede gleich ist, nur in der Rundung abweicht oder eine Begründung hat.",
        button="Vergleichen",
        ask=lambda _: Questions(_FIELDS),
        do=_compare,
        is_long=True,
        has_preview=False,
    ),
)
