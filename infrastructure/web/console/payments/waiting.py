"""The list of the transactions that wait for a clerk."""

from waermekonto.application.banking.waiting import unmatched
from waermekonto.application.projections.reading import Page as Rows
from waermekonto.application.results import Transaction
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.list_pages import add_list
from waermekonto.infrastructure.web.console.lists import Column, ListPage, ListRequest
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.bank_runs import UPLOAD_STATEMENT
from waermekonto.infrastructure.web.console.payments.transactions import transaction_url
from waermekonto.infrastructure.web.console.reports import Link

pages = Pages()
_KINDS = {"": "alle", "in": "Eingänge", "out": "Ausgänge", "returned": "Rückbuchungen"}


def _kind_of(transaction: Transaction) -> str:
    if transaction.returned:
        return "returned"
    return "in" if transaction.amount > 0 else "out"


def _read(asked: ListRequest) -> Rows[Transaction]:
    return asked.page_of(each for each in asked.call(unmatched) if asked["art"] in (None, _kind_of(each)))


add_list(
    pages,
    ListPage[Transaction](
        path="/umsaetze",
        area="Zahlungen",
        title="Wartende Umsätze",
        help="Was der Kontoauszug keinem Vertrag sicher zuordnen konnte, wartet hier. Ordnen Sie es vor dem Mahnen zu.",
        columns=[
            Column("Gebucht am", lambda row: row.day, sort="tag"),
            Column("Name", lambda row: Link(row.counterparty or "ohne Namen", transaction_url(row.id)), sort="name"),
            Column("Verwendungszweck", lambda row: row.reference, sort="zweck"),
            Column("Grund", lambda row: row.reason, sort="grund"),
            Column("Betrag", lambda row: row.amount, sort="betrag", sum="amount"),
            Column("", lambda row: Link("Zuordnen", transaction_url(row.id, "zuordnen"))),
        ],
        read=_read,
        filters=[Field("art", "Art", "choice", choices=_KINDS)],
        search="Name, Zweck oder Betrag",
        links=[UPLOAD_STATEMENT, Link("Erledigte Umsätze", "/umsaetze/erledigt")],
        empty="Hier wartet kein Umsatz.",
    ),
    menu=(10, "Umsätze"),
)
