"""Cancelling a bill."""

from waermekonto.application.billing.cancelling import cancel
from waermekonto.application.billing.invoices import invoice
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, invoice_link, report

pages = Pages()


def _ask(subject: Subject) -> Questions:
    bill = subject.call(invoice, subject.name("nr"))
    return Questions([REASON], about=invoice_link(str(bill.number)))


def _cancel(step: Step) -> Report:
    number = step.name("nr")
    cancellation = step.call(cancel, number, reason=step["reason"])
    if cancellation.one_off:
        again = url("/vertrag/posten/abrechnen", nr=cancellation.contract)
    else:
        days = {"first_day": cancellation.first_day, "last_day": cancellation.last_day}
        again = url("/vertrag/abrechnen", nr=cancellation.contract, **days)
    return report(
        f"Die Rechnung {number} {'wird' if step.is_preview else 'ist'} storniert.",
        figures=[(cancellation.gross, "Stornorechnung, brutto")],
        warnings=cancellation.warnings,
        next=[
            Link("Neu abrechnen", again),
            Link("Zur Stornorechnung", url("/rechnung", nr=cancellation.number)),
            Link("Zum Vertrag", url("/vertrag", nr=cancellation.contract)),
        ],
    )


add_action(
    pages,
    Action(
        path="/rechnung/stornieren",
        area="Rechnungen",
        title="Rechnung stornieren",
        help="Eine Stornorechnung hebt die Rechnung mit ihren Korrekturen auf. "
        "Die Tage und Abschläge lassen sich danach neu abrechnen. "
        "Geht es nur um einen falschen Wert, genügt meist ein Korrekturlauf.",
        button="Stornieren",
        ask=_ask,
        do=_cancel,
    ),
)
