"""The list of the transactions that wait for a clerk, and that of those which have."""

from waermekonto.application.projections.reading import Page as Rows
from waermekonto.application.queries.bank import inbox_state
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
_NAME = Column[Transaction](
    "Name", lambda row: Link(row.counterparty or "ohne Namen", transaction_url(row.id)), sort="name"
)
_PURPOSE = Column[Transaction]("Verwendungszweck", lambda row: row.reference, sort="zweck")
_AMOUNT = Column[Transaction]("Betrag", lambda row: row.amount, sort="betrag", sum="amount")


def _kind_of(transaction: Transaction) -> str:
    if transaction.returned:
        return "returned"
    return "in" if transaction.amount > 0 else "out"


def _read(asked: ListRequest) -> Rows[Transaction]:
    kind = asked["art"]
    return asked.page_of(asked.call(inbox_state).waiting, (lambda each: _kind_of(each) == kind) if kind else None)


add_list(
    pages,
    ListPage[Transaction](
        path="/umsaetze",
        area="Zahlungen",
        title="Wartende Umsätze",
        help="Was der Kontoauszug keinem Vertrag sicher zuordnen konnte, wartet hier. Ordnen Sie es vor dem Mahnen zu.",
        columns=[
            Column("Gebucht am", lambda row: row.day, sort="tag"),
            _NAME,
            _PURPOSE,
            Column("Grund", lambda row: row.reason, sort="grund"),
            _AMOUNT,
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

add_list(
    pages,
    ListPage[Transaction](
        path="/umsaetze/erledigt",
        area="Zahlungen",
        title="Erledigte Umsätze",
        help="Diese Umsätze haben gewartet und sind erledigt. Was von selbst zugeordnet wurde, "
        "finden Sie beim Vertrag unter „Forderungen und Zahlungen“.",
        columns=[
            Column("Gebucht am", lambda row: row.day, sort="tag"),
            _NAME,
            _PURPOSE,
            _AMOUNT,
        ],
        read=lambda asked: asked.page_of(asked.call(inbox_state).decided),
        search="Name, Zweck oder Betrag",
        descending=True,
        empty="Hier steht kein Umsatz.",
    ),
)
