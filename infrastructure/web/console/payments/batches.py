"""The batches of debits and refunds: their files and orders, and withdrawing them."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import Any

from waermekonto.application.banking.batch_changes import reinstate_batch, withdraw_batch
from waermekonto.application.queries.bank import bank_file_totals, bank_files
from waermekonto.application.receivables.batches import list_batches
from waermekonto.application.receivables.debits import debit_file
from waermekonto.application.receivables.refunds import refund_file
from waermekonto.application.results import BatchChange, BatchOrder
from waermekonto.application.use_case import UseCase
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.batches import Batch
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import Overview
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.payments.bank_runs import COLLECT, REFUND, UPLOAD_STATEMENT
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import (
    Cell,
    Link,
    Report,
    Table,
    contract_link,
    counted,
    report,
    table,
)

pages = Pages()
pages.list_in("Zahlungen", 20, "Lastschriften", "/lastschriften")
pages.list_in("Zahlungen", 30, "Erstattungen", "/erstattungen")

_STATES = {"sent": "unterwegs", "booked": "gebucht", "returned": "zurückgekommen", "withdrawn": "zurückgezogen"}
_HELP = (
    "Jeder Sammler ist eine Datei für die Bank. Reichen Sie keine zweimal ein. Der Kontoauszug bucht ihre Aufträge; "
    "führt die Bank sie nicht aus, ziehen Sie den Sammler zurück. "
    "Zahl und Summe sind die der Datei, auch wenn Aufträge zurückgezogen sind."
)
_DEBITS = Overview(area="Zahlungen", title="Lastschriften", help=_HELP)
_REFUNDS = Overview(area="Zahlungen", title="Erstattungen", help=_HELP)


@pages("/lastschriften")
def debits_page(request: PageRequest) -> Page:
    """List the batches of debits."""
    return _batches_page(request, _DEBITS, "debits", Link("Lastschriften einziehen", COLLECT))


@pages("/erstattungen")
def refunds_page(request: PageRequest) -> Page:
    """List the batches of refunds."""
    return _batches_page(request, _REFUNDS, "refunds", Link("Guthaben erstatten", REFUND))


def _batches_page(request: PageRequest, page: Overview, kind: str, start: Link) -> Page:
    subject = Subject(request.context, {})
    listed = _batches_table(subject, kind, with_files=request.may_write)
    content = report(None if listed.rows else "Es gibt noch keinen Sammler.", listed)
    return page.show(request, content, actions=[start, UPLOAD_STATEMENT])


def _batches_table(subject: Subject, kind: str, number: int | None = None, *, with_files: bool = False) -> Table:
    rows: list[list[Cell]] = []
    for batch, (day, stated) in subject.call(bank_file_totals, number).items():
        if batch.kind == kind:
            file = [Link(batch.file, url("/stapel/datei", stapel=batch.number))] if with_files else []
            figures: list[Cell] = [german.number(Decimal(stated.count)), stated.total] if stated else [None, None]
            rows.append([Link(f"Sammler {batch.number}", url("/stapel", stapel=batch.number)), day, *figures, *file])
    return table("Sammler", ["Sammler", "Erstellt am", "Aufträge", "Summe", *(["Datei"] if with_files else [])], rows)


def _questions(subject: Subject, *fields: Field) -> Questions:
    batch = _batch(subject)
    return Questions(fields, about=_about(batch), tables=[_batches_table(subject, batch.kind, batch.number)])


def _batch(subject: Subject) -> Batch:
    number = subject.name("stapel")
    for batch in subject.call(bank_files):
        if str(batch.number) == number:
            return batch
    raise NotFoundError(Message("debits.no-such-batch", batch=number))


def _about(batch: Batch) -> Link:
    page = _DEBITS if batch.kind == "debits" else _REFUNDS
    return Link(f"{page.title}, Sammler {batch.number}", f"/{page.title.lower()}")


def _fetch_file(step: Step) -> Report:
    batch = _batch(step)
    content = step.call(debit_file, batch.number) if batch.kind == "debits" else step.call(refund_file, batch.number)
    (step.folder / batch.file).write_bytes(content)
    advice = "Reichen Sie sie nicht bei der Bank ein." if content.warnings else "Reichen Sie sie nur einmal ein."
    text = f"Die Datei ist dieselbe wie beim ersten Mal. {advice}"
    return report(text, warnings=content.warnings, is_bad_news=bool(content.warnings), next=[_about(batch)])


def _orders(orders: Iterable[BatchOrder]) -> Table:
    rows = ((contract_link(o.contract), o.end_to_end_id, o.day, _STATES[o.state], o.amount) for o in orders)
    return table("Aufträge", ("Vertrag", "Referenz", "Tag", "Stand", "Betrag"), rows)


def _show_orders(step: Step) -> Report:
    number = _batch(step).number
    found = step.call(list_batches, number)
    (summary,) = found.batches
    ways = [Link("Sammler zurückziehen", url("/stapel/zurueckziehen", stapel=number))] if summary.sent else []
    if summary.withdrawn:
        ways.append(Link("Wieder einsetzen", url("/stapel/einsetzen", stapel=number)))
    return report(
        f"Sammler {number} vom {german.day(summary.written_on)}.",
        _orders(order for order in found.orders if step["state"] in (None, order.state)),
        figures=[(summary.total, "zusammen"), *((getattr(summary, state), word) for state, word in _STATES.items())],
        warnings=found.warnings,
        next=[Link("Zur Übersicht", _about(_batch(step)).url), *ways],
    )


def _ask_for_change(subject: Subject) -> Questions:
    return _questions(
        subject,
        Field("contract", "Vertrag", hint="Leer: der ganze Sammler."),
        Field("order", "Referenz des Auftrags", hint="Nur für einen einzelnen Auftrag."),
        REASON,
    )


def _change(use_case: UseCase[..., Any, BatchChange], participle: str, undo: Link, step: Step) -> Report:
    batch = _batch(step)
    result = step.call(
        use_case, batch.number, reason=step["reason"], contract=step["contract"], end_to_end_id=step["order"]
    )
    verb = "werden" if step.is_preview else "sind"
    return report(
        f"Diese Aufträge {verb} {participle}." if result.orders else "Es ändert sich kein Auftrag.",
        _orders(result.orders),
        figures=[counted(len(result.orders), "Auftrag", "Aufträge"), (result.total, "zusammen")],
        warnings=result.warnings,
        is_empty=not result.orders,
        next=[_about(batch)],
        undo=Link(undo.text, url(undo.url, stapel=batch.number, contract=step["contract"], order=step["order"])),
    )


add_action(
    pages,
    Action(
        path="/stapel/datei",
        area="Zahlungen",
        title="Datei eines Sammlers abrufen",
        help="Die Datei ändert sich nie. Sie enthält auch die Aufträge, die Sie inzwischen zurückgezogen haben.",
        button="Datei abrufen",
        ask=_questions,
        do=_fetch_file,
        is_long=True,
        has_preview=False,
    ),
)
add_action(
    pages,
    Action(
        path="/stapel",
        area="Zahlungen",
        title="Aufträge eines Sammlers",
        help=_HELP,
        button="Aufträge zeigen",
        ask=lambda subject: Questions(
            [Field("state", "Stand", "choice", choices={"": "alle"} | _STATES)], about=_about(_batch(subject))
        ),
        do=_show_orders,
        role="reader",
        is_long=True,
        has_preview=False,
    ),
)
add_action(
    pages,
    Action(
        path="/stapel/zurueckziehen",
        area="Zahlungen",
        title="Aufträge zurückziehen",
        help="Ziehen Sie nur zurück, was die Bank nicht ausführt: Der nächste Lauf nimmt die Beträge wieder auf. "
        "Die Bank erfährt davon nichts.",
        button="Zurückziehen",
        ask=_ask_for_change,
        do=partial(_change, withdraw_batch, "zurückgezogen", Link("Wieder einsetzen", "/stapel/einsetzen")),
    ),
)
add_action(
    pages,
    Action(
        path="/stapel/einsetzen",
        area="Zahlungen",
        title="Aufträge wieder einsetzen",
        help="Versehentlich zurückgezogene Aufträge gelten wieder als unterwegs.",
        button="Wieder einsetzen",
        ask=_ask_for_change,
        do=partial(_change, reinstate_batch, "wieder eingesetzt", Link("Zurückziehen", "/stapel/zurueckziehen")),
    ),
)
