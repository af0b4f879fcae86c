"""Agreements to pay by instalments."""

from functools import partial

from waermekonto.application.arrears.instalments import agree_instalments, end_instalments, instalment_agreements
from waermekonto.application.arrears.named_claims import claim_name
from waermekonto.application.arrears.withdraw_arrears import withdraw_instalments
from waermekonto.application.queries.claims import contract_claims
from waermekonto.application.results import InstalmentAgreement
from waermekonto.application.wording import german_account
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import withdrawal_summary
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import (
    AGREEMENT_STATES,
    asked_claim,
    claims_link,
    claims_table,
    instalments_table,
)
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, report, table

pages = Pages()


def _ask_about_last(subject: Subject, *fields: Field) -> Questions:
    name = subject.name("nr")
    last = subject.call(instalment_agreements, name)[-1:]
    return Questions(fields, about=claims_link(name), tables=list(map(instalments_table, last)))


def _ask_for_terms(subject: Subject) -> Questions:
    first_due = subject.context.today().add(months=1).start_of("month")
    fields = [
        Field("months", "Zahl der Monatsraten", "whole", required=True),
        Field("first_due", "Erste Rate am", "day", required=True, preset=str(first_due)),
    ]
    if subject.query.get("forderung"):
        choices = {"": f"nur {german_account.claim(asked_claim(subject)[1].key)}", "all": "alles, was fällig ist"}
        fields.append(Field("extent", "Gestundet wird", "choice", choices=choices))
    claims = subject.call(contract_claims, subject.name("nr"))
    still_open = claims_table(claims, claims.ledger.open_claims, "Offene Forderungen")
    return Questions(fields, about=claims_link(claims.contract), tables=[still_open])


def _agreement_report(summary: str, agreement: InstalmentAgreement, undo: Link, *tables: Table) -> Report:
    return report(
        summary,
        *tables,
        figures=[(agreement.total, "vereinbart"), (agreement.open, "offen")],
        warnings=agreement.warnings,
        next=[claims_link(agreement.contract)],
        undo=undo,
    )


def _agree(step: Step) -> Report:
    name = step.name("nr")
    is_single = step.query.get("forderung") and not step["extent"]
    claims = [claim_name(name, asked_claim(step)[1].key)] if is_single else None
    agreement = step.call(agree_instalments, name, claims, months=step["months"], first_due=step["first_due"])
    undo = Link("Raten zurücknehmen", url("/forderung/raten/zurueck", nr=name))
    summary = f"Diese Raten {'werden' if step.is_preview else 'sind'} vereinbart."
    return _agreement_report(summary, agreement, undo, instalments_table(agreement))


def _end(step: Step) -> Report:
    name = step.name("nr")
    agreement = step.call(end_instalments, name, reason=step["reason"])
    undo = Link("Das Ende zurücknehmen", url("/forderung/raten/zurueck", nr=name, only_end="ja"))
    return _agreement_report("Die Vereinbarung endet. Der Rest ist ab morgen fällig.", agreement, undo)


def _withdraw(step: Step) -> Report:
    name = step.name("nr")
    result = step.call(withdraw_instalments, name, reason=step["reason"], only_end=step["only_end"])
    return report(withdrawal_summary(step, result), warnings=result.warnings, next=[claims_link(name)])


def _list(step: Step) -> Report:
    agreements = step.call(instalment_agreements)
    rows = (
        (
            Link(each.contract, claims_link(each.contract).url),
            each.day,
            AGREEMENT_STATES[each.state],
            each.total,
            each.open,
        )
        for each in agreements
    )
    return report(
        "Diese Vereinbarungen sind noch nicht erledigt." if agreements else "Es läuft keine Vereinbarung.",
        table("Ratenzahlungen", ("Vertrag", "Vereinbart am", "Stand", "Betrag", "Offen"), rows),
    )


_action = partial(Action, area="Zahlungen")
add_action(
    pages,
    _action(
        path="/forderung/raten",
        title="Raten vereinbaren",
        help="Solange die Vereinbarung läuft, werden ihre Forderungen nicht gemahnt. "
        "Ist keine Forderung genannt, gilt sie für die offenen Rechnungen und die überfälligen Abschläge.",
        button="Vereinbaren",
        ask=_ask_for_terms,
        do=_agree,
    ),
)
add_action(
    pages,
    _action(
        path="/forderung/raten/ende",
        title="Raten beenden",
        help="Vom nächsten Tag an ist der Rest fällig, und er wird wieder gemahnt.",
        button="Beenden",
        ask=lambda subject: _ask_about_last(subject, REASON),
        do=_end,
    ),
)
add_action(
    pages,
    _action(
        path="/forderung/raten/zurueck",
        title="Raten zurücknehmen",
        help="Die letzte Vereinbarung gilt dann als nie getroffen. Nehmen Sie nur ihr Ende zurück, läuft sie weiter.",
        button="Zurücknehmen",
        ask=lambda subject: _ask_about_last(subject, REASON, Field("only_end", "Nur das Ende zurücknehmen", "check")),
        do=_withdraw,
    ),
)
add_action(
    pages,
    _action(
        path="/ratenzahlungen",
        title="Ratenzahlungen",
        help="Alle Vereinbarungen, die weder bezahlt noch beendet sind. Eine neue treffen Sie bei der Forderung.",
        button="Vereinbarungen zeigen",
        ask=lambda _: Questions(),
        do=_list,
        role="reader",
        is_long=True,
        has_preview=False,
    ),
    menu=(50, "Ratenzahlungen"),
)
