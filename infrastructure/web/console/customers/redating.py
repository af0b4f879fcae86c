"""Bringing back what a wrong clock or a typing error has dated in the future."""

from attrs import evolve

from waermekonto.application.contracts.redating import redate
from waermekonto.application.storage.overlay import overlaid
from waermekonto.application.storage.store import in_turn
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.reports import Report, contract_link, report, table

pages = Pages()


def _redate(step: Step) -> Report:
    if step.is_preview:
        trial = evolve(step.context, store=overlaid(step.context.store), executors=lambda workers, progress: in_turn)
        step = evolve(step, context=trial)
    result = step.call(redate, step["day"], reason=step["reason"])
    streams = (stream.partition(":") for stream in result.streams)
    contracts = ([contract_link(name)] for kind, _, name in streams if kind == Contract.KIND)
    return report(
        f"Was auf den {german.day(result.day)} datiert ist, gilt {'dann' if step.is_preview else 'nun'} ab heute.",
        table("Betroffene Verträge", ["Vertrag"], contracts),
    )


add_action(
    pages,
    Action(
        path="/einstellungen/umdatieren",
        area="Einstellungen",
        title="Umdatieren",
        help="Lässt alle Einträge und Rechnungen eines Tages in der Zukunft ab heute gelten. Beträge ändern sich "
        "nicht. Prüfen Sie zuerst die Uhr des Servers, denn zurück geht es nur einzeln: "
        "Sie ziehen einen Eintrag zurück, erfassen Zurückgezogenes neu oder stornieren eine Rechnung.",
        button="Umdatieren",
        ask=lambda _: Questions([Field("day", "Falscher Tag", "day", required=True), REASON]),
        do=_redate,
        role="admin",
        is_long=True,
    ),
    menu=(95, "Umdatieren"),
)
