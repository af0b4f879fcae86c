"""Reminders, and the claims that are about to be barred."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from waermekonto.application.arrears.limitation import barred_claims
from waermekonto.application.arrears.reminding import remind
from waermekonto.application.arrears.withdraw_arrears import withdraw_reminder
from waermekonto.application.ports.bookkeeping import Sheet
from waermekonto.application.queries.claims import contract_claims
from waermekonto.application.queries.reminders import customer_names, written_reminders
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.books.periods import day_fields
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import CONTRACTS, UNSENT, notices, withdrawal_summary
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import claim_link, claims_link, level_name, reminders_table
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, contract_link, counted, report, table

pages = Pages()
_Row = Sequence[str | Decimal | date]
_WRITTEN = Link("Gemahnte Kunden", "/mahnungen/liste")
_NOBODY = (
    "Es ist niemand zu mahnen. Wer im Rückstand ist, hat noch eine Frist, schuldet nur einen Kleinbetrag "
    "oder steht unter „Übergangen“."
)


def _remind(step: Step) -> Report:
    folder = None if step.is_preview else step.folder / UNSENT
    result = step.call(remind, step["contracts"], folder=folder, dry_run=step.is_preview)
    rows: list[_Row] = [
        (
            each.contract,
            level_name(each.level),
            ", ".join(claim_link(each.contract, claim.claim).text for claim in each.claims),
            each.pay_by,
            each.fee,
            each.total,
        )
        for each in result.reminders
    ]
    file = "mahnungen-vorschau.xlsx" if step.is_preview else f"mahnungen-{step.context.today()}.xlsx"
    summary = (
        "Diese Kunden werden gemahnt."
        if step.is_preview
        else "Die Mahnungen sind geschrieben und warten auf den Versand."
    )
    return report(
        summary if result.reminders else _NOBODY,
        notices("Abgelehnt", result.refused),
        _listed(step, file, ("Stufe", "Für", "Zahlbar bis"), rows),
        notices("Übergangen", result.skipped),
        figures=[
            counted(len(result.reminders), "Mahnung", "Mahnungen"),
            (euros(each.total for each in result.reminders), "zusammen"),
        ],
        warnings=result.warnings,
        is_empty=not result.reminders,
        next=[Link("Zum Versand", "/versand"), _WRITTEN],
    )


def _list_written(step: Step) -> Report:
    first, last = step["first_day"], step["last_day"]
    reminders = step.call(written_reminders, first, last)
    rows: list[_Row] = [(each.contract, level_name(each.level), each.day, each.fee, each.total) for each in reminders]
    return report(
        f"{german.days(first, last)}: {'Diese Kunden wurden' if reminders else 'Es wurde niemand'} gemahnt.",
        _listed(step, f"mahnungen-{first}-bis-{last}.xlsx", ("Stufe", "Tag"), rows),
        figures=[counted(len(reminders), "Mahnung", "Mahnungen")],
    )


def _listed(step: Step, file: str, headings: Sequence[str], rows: Sequence[_Row]) -> Table:
    """Return some reminders with their customers. A page shows only the first, so a workbook gets them all.

    A row begins with its contract, and ends with the fee and the amount. `headings` are for the cells between.
    """
    customers = step.call(customer_names, [str(row[0]) for row in rows])
    named = [(row[0], customers[str(row[0])], *row[1:]) for row in rows]
    if named:
        sheet = Sheet("Mahnungen", ("Vertrag", "Kunde", *headings, "Gebühr in €", "Betrag in €"), named)
        step.context.writers.write_workbook(step.folder / file, [sheet])
    linked = ((Link(str(name), claims_link(str(name)).url), *rest) for name, *rest in named)
    return table("Mahnungen", ("Vertrag", "Kunde", *headings, "Gebühr", "Betrag"), linked)


def _ask_for_days(subject: Subject) -> Questions:
    today = subject.context.today()
    return Questions(day_fields(today.subtract(months=1), today))


def _ask_which(subject: Subject) -> Questions:
    claims = subject.call(contract_claims, subject.name("nr"))
    days = {str(each.day): german.day(each.day) for each in reversed(claims.reminders)}
    fields = [Field("day", "Mahnung vom", "choice", choices=days), REASON]
    return Questions(fields, about=claims_link(claims.contract), tables=[reminders_table(claims)])


def _withdraw(step: Step) -> Report:
    result = step.call(withdraw_reminder, step.name("nr"), step["day"], reason=step["reason"])
    return report(withdrawal_summary(step, result), warnings=result.warnings, next=[claims_link(step.name("nr"))])


def _list_barred(step: Step) -> Report:
    claims = step.call(barred_claims, year=step["year"])
    rows = (
        (
            contract_link(c.open.contract),
            claim_link(c.open.contract, c.open.claim),
            c.barred_after,
            c.open.principal,
            c.written_off,
        )
        for c in claims
    )
    return report(
        f"Bis Ende {step['year']} {'verjähren diese Forderungen' if claims else 'verjährt keine Forderung'}.",
        table("Forderungen", ("Vertrag", "Forderung", "Verjährt nach dem", "Offen", "Ausgebucht"), rows),
    )


add_action(
    pages,
    Action(
        path="/mahnungen",
        area="Zahlungen",
        title="Mahnen",
        help="Laden Sie zuerst den neuesten Kontoauszug hoch. Gesperrtes, Gestundetes und was gerade eingezogen wird, "
        "bleibt ungemahnt. Eine Mahnung nehmen Sie bei den Forderungen ihres Vertrags zurück.",
        button="Mahnungen schreiben",
        ask=lambda _: Questions([CONTRACTS]),
        do=_remind,
        is_long=True,
    ),
    menu=(40, "Mahnungen"),
)
add_action(
    pages,
    Action(
        path=_WRITTEN.url,
        area="Zahlungen",
        title=_WRITTEN.text,
        help="Der Betrag ist, was der Brief gefordert hat; was heute offen ist, steht beim Vertrag. "
        "Zurückgenommene Mahnungen fehlen. Die Excel-Datei enthält alle Zeilen.",
        button="Mahnungen zeigen",
        ask=_ask_for_days,
        do=_list_written,
        role="reader",
        is_long=True,
        has_preview=False,
    ),
    menu=(45, _WRITTEN.text),
)
add_action(
    pages,
    Action(
        path="/forderung/mahnung/zurueck",
        area="Zahlungen",
        title="Mahnung zurücknehmen",
        help="Ihre Gebühr und ihre Stufe entfallen. Der Brief bleibt im Archiv.",
        button="Zurücknehmen",
        ask=_ask_which,
        do=_withdraw,
    ),
)
add_action(
    pages,
    Action(
        path="/verjaehrung",
        area="Zahlungen",
        title="Verjährung",
        help="Eine Forderung verjährt drei Jahre nach dem Ende des Jahres, in dem sie fällig wurde. "
        "Eine Mahnung hält das nicht auf, ein Mahnbescheid schon.",
        button="Forderungen zeigen",
        ask=lambda subject: Questions(
            [
                Field(
                    "year",
                    "Verjährt bis Ende des Jahres",
                    "whole",
                    required=True,
                    preset=str(subject.context.today().year),
                )
            ]
        ),
        do=_list_barred,
        role="reader",
        is_long=True,
        has_preview=False,
    ),
    menu=(60, "Verjährung"),
)
