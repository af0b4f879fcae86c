"""Verifying and sealing the store."""

from waermekonto.application.audit.use_cases import seal, verify
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report, counted, report, table

pages = Pages()
_EARLIER_SEAL = Field("seal", "Früheres Siegel", hint="Mit ihm wird auch geprüft, dass seither nichts entfernt wurde.")


def _verify(step: Step) -> Report:
    result = step.call(verify, seal=step["seal"])
    return report(
        "Der Bestand ist in Ordnung."
        if result.ok
        else "Der Bestand ist nicht in Ordnung. Verständigen Sie Ihre IT, bevor Sie weiter abrechnen.",
        table("Befunde", ("Befund",), ([problem.message] for problem in result.problems)),
        figures=[
            counted(result.events, "Eintrag", "Einträge"),
            counted(result.invoices, "Rechnung", "Rechnungen"),
            counted(len(result.problems), "Befund", "Befunde"),
        ],
        warnings=result.warnings,
    )


def _seal(step: Step) -> Report:
    digest = step.call(seal)
    (step.folder / f"siegel-{step.context.today()}.txt").write_text(f"{digest}\n", "utf-8")
    return report(f"Das Siegel lautet {digest}")


add_action(
    pages,
    Action(
        path="/einstellungen/pruefen",
        area="Einstellungen",
        title="Bestand prüfen",
        help="Geprüft wird, dass kein Eintrag verändert ist, keine Rechnungsnummer fehlt und sich jede Rechnung "
        "aus ihren Grundlagen wieder ergibt.",
        button="Prüfen",
        ask=lambda _: Questions([_EARLIER_SEAL]),
        do=_verify,
        role="admin",
        is_long=True,
        has_preview=False,
    ),
    menu=(60, "Bestand prüfen"),
)
add_action(
    pages,
    Action(
        path="/einstellungen/siegel",
        area="Einstellungen",
        title="Siegel",
        help="Das Siegel ist ein Fingerabdruck aller bisherigen Einträge. Bewahren Sie es außerhalb von Wärmekonto "
        "auf, etwa beim Jahresabschluss. Mit ihm weisen Sie später nach, dass nichts geändert wurde.",
        button="Siegel erstellen",
        ask=lambda _: Questions(),
        do=_seal,
        role="admin",
        is_long=True,
        has_preview=False,
    ),
    menu=(70, "Siegel"),
)
