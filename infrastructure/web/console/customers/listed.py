"""The lists of customers, invoices and open items."""

from pendulum import Date

from waermekonto.application.projections.lists import page_of_contracts, page_of_invoices
from waermekonto.application.projections.open_items import NamedItem, page_of_items
from waermekonto.application.projections.reading import Page as Rows
from waermekonto.application.projections.rows import ContractRow, InvoiceRow
from waermekonto.domain.receivables.claims import day_in_key
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.list_pages import add_list
from waermekonto.infrastructure.web.console.lists import Column, ListPage, ListRequest
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import claim_link
from waermekonto.infrastructure.web.console.reports import Cell, Link, contract_link, invoice_link

pages = Pages()
_PAYS_BY = {"debit": "Lastschrift", "transfer": "Überweisung"}
_INVOICE_KINDS = {"bill": "Rechnung", "correction": "Korrektur", "cancellation": "Storno"}
_ITEM_KINDS = {
    "taken_over": "Aus dem Vorsystem",
    "credit": "Guthaben",
    "cancelled": "Wartet auf die neue Rechnung: genutztes Guthaben aus",
}


def _contracts(asked: ListRequest) -> Rows[ContractRow]:
    only = asked.chosen("konto", "zahlweise", "stand")
    return asked.call(page_of_contracts, only=only, search=asked.search, tariff=asked["tarif"], **asked.order)


add_list(
    pages,
    ListPage[ContractRow](
        path="/kunden",
        area="Kunden",
        title="Kunden",
        help="Jede Zeile ist ein Vertrag. „Offen“ sind Rechnungen und die Abschläge, deren Tag gekommen ist.",
        search="Name, Straße, Nr.",
        filters=[
            Field(
                "konto",
                "Konto",
                "choice",
                choices={"": "alle", "open": "offen", "overdue": "überfällig", "credit": "mit Guthaben"},
            ),
            Field("zahlweise", "Zahlweise", "choice", choices={"": "alle", **_PAYS_BY}),
            Field(
                "stand",
                "Vertrag",
                "choice",
                choices={"": "alle", "open-ended": "ohne Ende", "ending": "mit Ende", "unbilled": "nie abgerechnet"},
            ),
            Field("tarif", "Tarif"),
        ],
        columns=[
            Column("Vertrag", lambda row: contract_link(row.contract), sort="contract"),
            Column("Kunde", lambda row: row.name, sort="name"),
            Column("Straße", lambda row: row.street, sort="street"),
            Column("Ort", lambda row: row.city, is_shown=False),
            Column("Tarif", lambda row: row.tariff, sort="tariff"),
            Column("Beginn", lambda row: row.first_day, is_shown=False),
            Column("Ende", lambda row: row.last_day, is_shown=False),
            Column("Abgerechnet bis", lambda row: row.billed_until, sort="billed_until"),
            Column("Zahlweise", lambda row: _PAYS_BY[row.pays_by], sort="pays_by"),
            Column("Offen", lambda row: row.open, sort="open", sum="open"),
            Column("Überfällig", lambda row: row.overdue, sort="overdue", sum="overdue"),
            Column("Guthaben", lambda row: row.credit, sort="credit", sum="credit"),
        ],
        read=_contracts,
        links=[Link("Neuer Kunde", "/kunden/neu")],
        empty="Kein Vertrag passt zu dieser Auswahl.",
    ),
    menu=(10, "Alle Kunden"),
)


def _invoices(asked: ListRequest) -> Rows[InvoiceRow]:
    return asked.call(
        page_of_invoices,
        only=asked.chosen("stand", "art"),
        search=asked.search,
        issued_from=asked["von"],
        issued_until=asked["bis"],
        **asked.order,
    )


def _invoice_state(row: InvoiceRow) -> str:
    states = {
        "storniert": row.is_cancelled,
        "überfällig": row.is_overdue,
        "vorläufig": row.is_provisional,
        "nicht versandt": not row.is_sent and not row.is_cancelled,
    }
    return ", ".join(word for word, holds in states.items() if holds)


_INVOICE_STATES = {
    "": "alle",
    "open": "offen",
    "overdue": "überfällig",
    "unsent": "nicht versandt",
    "provisional": "vorläufig",
    "cancelled": "storniert",
    "standing": "nicht storniert",
}

add_list(
    pages,
    ListPage[InvoiceRow](
        path="/rechnungen",
        area="Rechnungen",
        title="Rechnungen",
        help="„Offen“ ist, was nach Abschlägen und Zahlungen bleibt, mit Mahnkosten und Zinsen. "
        "Ein Guthaben steht auf der Seite der Rechnung und unter „Offene Posten“.",
        search="Name oder Nummer",
        filters=[
            Field("stand", "Stand", "choice", choices=_INVOICE_STATES),
            Field("art", "Art", "choice", choices={"": "alle", **_INVOICE_KINDS}),
            Field("von", "Ausgestellt ab", "day"),
            Field("bis", "Ausgestellt bis", "day"),
        ],
        columns=[
            Column("Nummer", lambda row: invoice_link(row.number), sort="number"),
            Column("Art", lambda row: _INVOICE_KINDS[row.kind], sort="kind"),
            Column("Vertrag", lambda row: contract_link(row.contract), sort="contract"),
            Column("Kunde", lambda row: row.name, sort="name"),
            Column("Datum", lambda row: row.issued_on, sort="issued_on"),
            Column("Zeitraum bis", lambda row: row.last_day, sort="last_day"),
            Column("Brutto", lambda row: row.gross, sort="gross", sum="gross"),
            Column("Fällig am", lambda row: row.due_on, sort="due_on"),
            Column("Offen", lambda row: row.open, sort="open", sum="open"),
            Column("Stand", _invoice_state),
        ],
        read=_invoices,
        descending=True,
        empty="Keine Rechnung passt zu dieser Auswahl.",
    ),
    menu=(5, "Alle Rechnungen"),
)


def _items(asked: ListRequest) -> Rows[NamedItem]:
    return asked.call(page_of_items, contract=asked["vertrag"], scope=asked["stand"] or "arisen", **asked.order)


def _item_name(row: NamedItem) -> Cell:
    item = row.item
    if item.kind == "invoice":
        return invoice_link(str(item.number))
    if item.kind == "advance":
        key = str(item.number)
        planned_for = Date.fromisoformat(day_in_key(key))
        return Link(f"Abschlag {planned_for:%m/%Y}", claim_link(item.contract, key).url)
    return f"{_ITEM_KINDS[item.kind]} {item.number or ''}".strip()


add_list(
    pages,
    ListPage[NamedItem](
        path="/offene-posten",
        area="Zahlungen",
        title="Offene Posten",
        help="Was von Rechnungen und Abschlägen noch nicht bezahlt ist, das Älteste zuerst. "
        "Ein Guthaben hat ein Minuszeichen.",
        filters=[
            Field("vertrag", "Vertragsnummer"),
            Field(
                "stand",
                "Stand",
                "choice",
                choices={"": "ohne künftige Abschläge", "overdue": "überfällig", "all": "mit künftigen Abschlägen"},
            ),
        ],
        columns=[
            Column("Vertrag", lambda row: contract_link(row.item.contract), sort="contract"),
            Column("Kunde", lambda row: row.customer),
            Column("Posten", _item_name),
            Column("Fällig am", lambda row: row.item.due_on, sort="due_on"),
            Column("Stand", lambda row: "überfällig" if row.item.is_overdue else None),
            Column("Hauptforderung", lambda row: row.item.principal, sort="principal", sum="principal"),
            Column("Kosten", lambda row: row.item.costs, sum="costs"),
            Column("Zinsen", lambda row: row.item.interest, sum="interest"),
            Column("Offen", lambda row: row.item.principal + row.item.costs + row.item.interest, sum="total"),
        ],
        read=_items,
        sort="due_on",
        empty="Es ist nichts offen.",
    ),
    menu=(5, "Offene Posten"),
)
