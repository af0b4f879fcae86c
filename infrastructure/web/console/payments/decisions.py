"""The decisions on a claim, each with its way back."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve, frozen

from waermekonto.application.arrears.claim_decisions import (
    end_hold,
    hold,
    pass_on_fee,
    postpone_limitation,
    waive,
    write_off,
)
from waermekonto.application.arrears.named_claims import claim_name
from waermekonto.application.arrears.withdraw_arrears import (
    withdraw_fee,
    withdraw_hold,
    withdraw_limitation,
    withdraw_waiver,
    withdraw_write_off,
)
from waermekonto.application.queries.claims import DecisionKind
from waermekonto.application.results import ClaimDecision, Withdrawal, WriteOff
from waermekonto.application.use_case import UseCase
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import withdrawal_summary
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import DECISIONS, asked_claim, claim_link, claims_table
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, printed, report

pages = Pages()


@frozen(kw_only=True)
class _Decision:
    """A use case whose request is a claim and the fields of a form, under their own names."""

    way: str
    title: str
    help: str
    use_case: UseCase[..., Any, Any]
    fields: Sequence[Field] = (REASON,)
    undo: Link | None = None

    def ask(self, subject: Subject) -> Questions:
        claims, claim = asked_claim(subject)
        link = claim_link(claims.contract, claim.key)
        fields = self.fields
        if self.use_case is pass_on_fee and (fee := claims.bank_fees.get(claim.key)):
            fields = [
                evolve(each, preset=german.number(fee), hint="So viel hat die Bank berechnet.") for each in fields
            ]
        about = Link(f"Vertrag {claims.contract}, {link.text}", link.url)
        return Questions(fields, about=about, tables=[claims_table(claims, [claim], "Forderung")])

    def do(self, step: Step) -> Report:
        claims, claim = asked_claim(step)
        result: ClaimDecision | WriteOff | Withdrawal = step.call(
            self.use_case, claim_name(claims.contract, claim.key), **step.values
        )
        figures = [(asked_claim(step)[1].open.total, "danach offen")]
        match result:
            case ClaimDecision():
                summary = f"{'Stand danach – ' if step.is_preview else ''}{printed(result.recorded)}"
            case WriteOff():
                summary = f"Die Forderung {'wird' if step.is_preview else 'ist'} ausgebucht."
                figures += [
                    (result.total, "ausgebucht"),
                    (euros(each.vat for each in result.vat), "Umsatzsteuer darin"),
                ]
            case Withdrawal():
                summary = withdrawal_summary(step, result)
        return report(
            summary,
            figures=figures,
            warnings=result.warnings,
            next=[Link("Zur Forderung", claim_link(claims.contract, claim.key).url)],
            undo=self.undo and Link(self.undo.text, url(self.undo.url, nr=claims.contract, forderung=claim.key)),
        )


def _add(decision: _Decision) -> None:
    action = Action(
        path=f"/forderung/{decision.way}",
        area="Zahlungen",
        title=decision.title,
        help=decision.help,
        button=decision.title,
        ask=decision.ask,
        do=decision.do,
    )
    add_action(pages, action)


def _add_with_way_back(kind: DecisionKind, withdraw: UseCase[..., Any, Withdrawal], **decision: Any) -> None:
    label, way = DECISIONS[kind]
    undo = Link(f"{label} zurücknehmen", f"/forderung/{way}/zurueck")
    _add(_Decision(way=way, undo=undo, **decision))
    help = "Die letzte Entscheidung dieser Art gilt dann als nie getroffen. Sie bleibt im Verlauf sichtbar."
    _add(_Decision(way=f"{way}/zurueck", title=undo.text, help=help, use_case=withdraw))


_add_with_way_back(
    "hold",
    withdraw_hold,
    title="Forderung sperren",
    help="Eine bestrittene Forderung wird weder gemahnt noch eingezogen. Die Zinsen laufen weiter.",
    use_case=hold,
    fields=[
        REASON,
        Field("amount", "Bestrittener Betrag in €", "number", hint="Leer: die ganze Forderung."),
        Field("until", "Gesperrt bis", "day", hint="Leer: bis Sie die Sperre beenden."),
    ],
)
_add(
    _Decision(
        way="sperre/ende",
        title="Sperre beenden",
        help="Die Forderung wird von heute an wieder gemahnt und eingezogen.",
        use_case=end_hold,
        undo=Link("Wieder sperren", "/forderung/sperre"),
    )
)
_add_with_way_back(
    "waiver",
    withdraw_waiver,
    title="Auf Kosten und Zinsen verzichten",
    help="Der Verzicht gilt für die offenen und für alle künftigen Kosten und Zinsen. Die Hauptforderung bleibt.",
    use_case=waive,
)
_add_with_way_back(
    "fee",
    withdraw_fee,
    title="Bankgebühr weiterberechnen",
    help="Die Gebühr der Bank für eine Rücklastschrift kommt zu der Forderung, für die eingezogen wurde.",
    use_case=pass_on_fee,
    fields=[Field("amount", "Gebühr in €", "number", required=True)],
)
_add_with_way_back(
    "limitation",
    withdraw_limitation,
    title="Verjährung hinausschieben",
    help="Nach einer Klage, einem Mahnbescheid oder Verhandlungen verjährt eine Forderung später "
    "(§§\u00a0197, 203, 204 BGB).",
    use_case=postpone_limitation,
    fields=[Field("until", "Verjährt nach dem", "day", required=True), REASON],
)
_add_with_way_back(
    "write_off",
    withdraw_write_off,
    title="Forderung ausbuchen",
    help="Alles Offene gilt als Verlust, und die Umsatzsteuer wird berichtigt. "
    "Der Kunde schuldet den Betrag weiter; eine spätere Zahlung wird als Eingang gebucht.",
    use_case=write_off,
)
