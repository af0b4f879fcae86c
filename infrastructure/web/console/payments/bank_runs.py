"""Collecting debits and paying refunds."""

from waermekonto.application.receivables.debits import DAYS_AHEAD, collect_debits, debit_file
from waermekonto.application.receivables.refunds import pay_refunds, refund_file
from waermekonto.application.wording import german
from waermekonto.domain.receivables.batches import Batch
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.overviews import CONTRACTS, notices
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import (
    Link,
    Report,
    contract_link,
    counted,
    invoice_link,
    report,
    table,
)

pages = Pages()
COLLECT = "/lastschriften/einziehen"
REFUND = "/erstattungen/auszahlen"
UPLOAD_STATEMENT = Link("Kontoauszug hochladen", url("/import", art="payments"))


def _ask_for_debits(subject: Subject) -> Questions:
    until = subject.context.today().add(days=DAYS_AHEAD)
    return Questions(
        [
            Field("until", "Fällig bis", "day", required=True, preset=str(until)),
            CONTRACTS,
            Field("retry", "Erneut einziehen", "check", hint="Auch das, was als Rücklastschrift zurückkam."),
            Field("old_arrears", "Alte Rückstände einziehen", "check", hint="Auch die aus dem früheren System."),
        ]
    )


def _collect(step: Step) -> Report:
    result = step.call(
        collect_debits,
        step["contracts"],
        until=step["until"],
        retry=step["retry"],
        old_arrears=step["old_arrears"],
        dry_run=step.is_preview,
    )
    summary = "Diese Beträge werden eingezogen." if result.debits else "Es ist nichts einzuziehen."
    if result.batch:
        (step.folder / Batch("debits", result.batch).file).write_bytes(step.call(debit_file, result.batch))
        summary = _hand_in(result.batch)
    rows = (
        (
            contract_link(debit.contract),
            invoice_link(debit.invoice) if debit.invoice else f"Abschlag vom {german.day(debit.due_on)}",
            debit.collected_on,
            debit.amount,
        )
        for debit in result.debits
    )
    return report(
        summary,
        notices("Abgelehnt", result.refused),
        table("Lastschriften", ("Vertrag", "Für", "Einzug am", "Betrag"), rows),
        figures=[counted(len(result.debits), "Lastschrift", "Lastschriften"), (result.total, "zusammen")],
        warnings=result.warnings,
        is_empty=not result.debits,
        next=[Link("Zu den Lastschriften", "/lastschriften"), UPLOAD_STATEMENT],
        undo=_undo(result.batch),
    )


def _refund(step: Step) -> Report:
    result = step.call(pay_refunds, step["contracts"], release=step["release"], dry_run=step.is_preview)
    summary = "Es ist nichts auszuzahlen."
    if result.batch:
        (step.folder / Batch("refunds", result.batch).file).write_bytes(step.call(refund_file, result.batch))
        summary = _hand_in(result.batch)
    elif result.refunds:
        summary = "Diese Guthaben werden ausgezahlt."
    elif result.offsets:
        summary = f"Die Guthaben {'werden' if step.is_preview else 'sind'} mit Abschlägen verrechnet."
    paid = ((contract_link(each.contract), each.paid_on, each.amount) for each in result.refunds)
    offsets = ((contract_link(each.contract), each.amount) for each in result.offsets)
    return report(
        summary,
        notices("Zurückgehalten", result.held),
        notices("Abgelehnt", result.refused),
        table("Erstattungen", ("Vertrag", "Zahlung am", "Betrag"), paid),
        table("Mit Abschlägen verrechnet", ("Vertrag", "Betrag"), offsets),
        notices("Übergangen", result.skipped),
        figures=[counted(len(result.refunds), "Erstattung", "Erstattungen"), (result.total, "zusammen")],
        is_empty=not (result.refunds or result.offsets),
        next=[Link("Zu den Erstattungen", "/erstattungen"), UPLOAD_STATEMENT],
        undo=_undo(result.batch),
    )


def _hand_in(batch: int) -> str:
    return f"Sammler {batch} ist angelegt. Laden Sie die Datei herunter, und reichen Sie sie bei der Bank ein."


def _undo(batch: int | None) -> Link | None:
    return Link("Sammler zurückziehen", url("/stapel/zurueckziehen", stapel=batch)) if batch else None


add_action(
    pages,
    Action(
        path=COLLECT,
        area="Zahlungen",
        title="Lastschriften einziehen",
        help="Eingezogen wird, was bis zum genannten Tag fällig ist und ein Mandat hat, jeder Betrag nur einmal. "
        "Gebucht wird er, wenn der Kontoauszug ihn zeigt.",
        button="Datei für die Bank erstellen",
        ask=_ask_for_debits,
        do=_collect,
        is_long=True,
    ),
)
add_action(
    pages,
    Action(
        path=REFUND,
        area="Zahlungen",
        title="Guthaben erstatten",
        help="Ein Guthaben wird zuerst mit Abschlägen verrechnet, der Rest wird überwiesen. "
        "Ein auffälliges Guthaben bleibt zurückgehalten, bis Sie es freigeben.",
        button="Erstatten",
        ask=lambda _: Questions(
            [CONTRACTS, Field("release", "Freigeben", "check", hint="Auch zurückgehaltene Guthaben auszahlen.")]
        ),
        do=_refund,
        is_long=True,
    ),
)
