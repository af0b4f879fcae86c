"""Planning advances, adjusting them to new prices, and withdrawing a plan."""

from collections.abc import Sequence
from decimal import Decimal

from waermekonto.application.contracts.withdraw_letters import withdraw_plan
from waermekonto.application.receivables.adjusting import adjust_advances
from waermekonto.application.receivables.planning import plan_advances
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.receivables.adjusting import LEAST_PERCENT
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import CONTRACTS, UNSENT, notices, withdrawal_summary
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, contract_link, counted, report, table

pages = Pages()
_PATH = Link("Zum Jahreslauf", "/jahreslauf")
_SEND = Link("Zum Versand", "/versand")
_KWH = Field("kwh", "Erwarteter Verbrauch in kWh", "number", hint="Leer: der Verbrauch des letzten Jahres.")


def _undo(names: Sequence[str]) -> Link:
    return Link("Einen Plan zurücknehmen", url("/abschlaege/zurueck", contract=names[0] if len(names) == 1 else None))


def _plan(step: Step) -> Report:
    result = step.call(
        plan_advances,
        step["contracts"],
        instalments=step["instalments"],
        kwh=step["kwh"],
        replace=step["replace"],
        dry_run=step.is_preview,
    )
    rows = (
        (
            contract_link(plan.contract),
            plan.instalments[0].due_on if plan.instalments else None,
            str(len(plan.instalments)),
            plan.expected_gross,
            plan.amount,
            plan.refund or None,
        )
        for plan in result.plans
    )
    return report(
        f"Diese Abschläge {'werden' if step.is_preview else 'sind'} geplant."
        if result.plans
        else "Es ist nichts zu planen.",
        notices("Abgelehnt", result.refused),
        table("Pläne", ("Vertrag", "Erster Abschlag", "Anzahl", "Erwartet im Jahr", "Abschlag", "Zu erstatten"), rows),
        notices("Übergangen", result.skipped),
        figures=[
            counted(len(result.plans), "Plan", "Pläne"),
            (euros(plan.amount for plan in result.plans), "im Monat"),
        ],
        is_empty=not result.plans,
        next=[_SEND, _PATH],
        undo=_undo([plan.contract for plan in result.plans]),
    )


def _adjust(step: Step) -> Report:
    result = step.call(
        adjust_advances,
        step["contracts"],
        day=step["day"],
        percent=step["percent"],
        kwh=step["kwh"],
        folder=None if step.is_preview else step.folder / UNSENT,
        dry_run=step.is_preview,
    )
    changed = result.adjustments
    rows = (
        (contract_link(e.contract), e.first_due, german.percent(e.percent), e.amount_before, e.amount) for e in changed
    )
    return report(
        f"Diese Abschläge {'werden' if step.is_preview else 'sind'} angepasst."
        if changed
        else "Es ist nichts anzupassen.",
        notices("Abgelehnt", result.refused),
        table("Anpassungen", ("Vertrag", "Ab", "Änderung", "Bisher", "Neu"), rows),
        notices("Übergangen", result.skipped),
        figures=[counted(len(changed), "Anpassung", "Anpassungen")],
        is_empty=not changed,
        next=[_SEND],
        undo=_undo([each.contract for each in changed]),
    )


def _withdraw(step: Step) -> Report:
    result = step.call(withdraw_plan, step["contract"], step["first_due"], reason=step["reason"])
    again = Link("Neu planen", url("/abschlaege/planen", contracts=step["contract"]))
    return report(withdrawal_summary(step, result), warnings=result.warnings, next=[again, _PATH])


add_action(
    pages,
    Action(
        path="/abschlaege/planen",
        area="Aufgaben",
        title="Abschläge planen",
        help="Die Abschläge folgen dem letzten Verbrauch zu den heutigen Preisen. "
        "Planen Sie nach dem Abrechnen und vor dem Versand, dann nennt die Rechnung die neuen Abschläge.",
        button="Planen",
        ask=lambda _: Questions(
            [
                CONTRACTS,
                Field("instalments", "Zahl der Abschläge", "whole", hint="Leer: wie in den Einstellungen."),
                _KWH,
                Field("replace", "Ersetzen", "check", hint="Auch Verträge neu planen, die schon einen Plan haben."),
            ],
            about=_PATH,
        ),
        do=_plan,
        is_long=True,
    ),
    menu=(30, "Abschläge planen"),
)
add_action(
    pages,
    Action(
        path="/abschlaege/anpassen",
        area="Aufgaben",
        title="Abschläge anpassen",
        help="Nach einer Preisänderung ändern sich die kommenden Abschläge um denselben Prozentsatz "
        "(§ 25 Abs. 2 AVBFernwärmeV). Die Mitteilungen gehen mit dem nächsten Versand hinaus.",
        button="Anpassen",
        ask=lambda _: Questions(
            [
                CONTRACTS,
                Field("day", "Preise vom", "day", hint="Leer: heute."),
                Field(
                    "percent",
                    "Erst ab einer Änderung in %",
                    "number",
                    required=True,
                    preset=german.number(Decimal(LEAST_PERCENT)),
                ),
                _KWH,
            ]
        ),
        do=_adjust,
        is_long=True,
    ),
    menu=(40, "Abschläge anpassen"),
)
add_action(
    pages,
    Action(
        path="/abschlaege/zurueck",
        area="Aufgaben",
        title="Plan zurücknehmen",
        help="Ein verrechnetes Guthaben wird wieder frei. Was der Kunde schon gezahlt hat, bleibt ein Abschlag.",
        button="Zurücknehmen",
        ask=lambda _: Questions(
            [
                Field("contract", "Vertrag", required=True),
                Field("first_due", "Erster Abschlag des Plans", "day", hint="Leer: der letzte Plan."),
                REASON,
            ]
        ),
        do=_withdraw,
    ),
)
