"""The way back for a credit that was set against an advance."""

from waermekonto.application.contracts.withdraw_letters import withdraw_offset
from waermekonto.application.queries.claims import contract_claims
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import withdrawal_summary
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import claims_link, offsets_table
from waermekonto.infrastructure.web.console.reports import Report, report

pages = Pages()


def _ask(subject: Subject) -> Questions:
    claims = subject.call(contract_claims, subject.name("nr"))
    day = Field("day", "Abschlag vom", "day", hint="Leer: die letzte Verrechnung.")
    return Questions([day, REASON], about=claims_link(claims.contract), tables=[offsets_table(claims)])


def _withdraw(step: Step) -> Report:
    result = step.call(withdraw_offset, step.name("nr"), step["day"], reason=step["reason"])
    return report(withdrawal_summary(step, result), warnings=result.warnings, next=[claims_link(step.name("nr"))])


add_action(
    pages,
    Action(
        path="/forderung/verrechnung/zurueck",
        area="Zahlungen",
        title="Verrechnung zurücknehmen",
        help="Das Guthaben wird wieder frei, und der Abschlag ist wieder offen. "
        "Die nächste Erstattung verrechnet beide erneut, wenn Sie den Abschlag nicht sperren.",
        button="Zurücknehmen",
        ask=_ask,
        do=_withdraw,
    ),
)
