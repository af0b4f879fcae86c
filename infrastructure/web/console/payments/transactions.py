"""One transaction: assigning and splitting it, moving it, dismissing it, and putting it back."""

from collections.abc import Sequence

from attrs import evolve

from waermekonto.application.banking.assigning import assign, unassign
from waermekonto.application.contracts.withdraw_shared import withdraw_transaction
from waermekonto.application.projections.lists import page_of_contracts
from waermekonto.application.queries.bank import TransactionState, transaction_state
from waermekonto.application.queries.contracts import contract_overview
from waermekonto.application.queries.search import search
from waermekonto.application.receivables.statement import statement
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.recording import about
from waermekonto.infrastructure.web.console.fields import REASON, Field, Questions
from waermekonto.infrastructure.web.console.overviews import Overview
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Cell, Link, Report, Table, contract_link, report, table

pages = Pages()
_PAGE = Overview(
    area="Zahlungen",
    title="Umsatz",
    help="Ordnen Sie den Betrag einem Vertrag zu, ganz oder in Teilen. Jede Zuordnung lässt sich umbuchen oder lösen.",
)
_WAITING = Link("Zu den wartenden Umsätzen", "/umsaetze")
_KINDS = {"": "was der Zweck nennt oder fällig ist", "advance": "Abschlag", "bill": "Rechnung"}
_MOST_CUSTOMERS = 10


def transaction_url(key: str, action: str = "", **query: object) -> str:
    """Return the address of a transaction's page, or of one of its actions."""
    return url(f"/umsatz/{action}" if action else "/umsatz", id=key, **query)


@pages("/umsatz")
def transaction_page(request: PageRequest) -> Page:
    """Show a transaction, and where its money is."""
    state = request.call(transaction_state, request.name("id"))
    whole = state.whole
    actions = []
    if state.waiting:
        actions.append(Link("Zuordnen oder aufteilen", transaction_url(whole.id, "zuordnen")))
        actions.append(Link("Gehört nicht zu uns", transaction_url(whole.id, "ablegen")))
    if state.is_dismissed:
        actions.append(Link("Wieder warten lassen", transaction_url(whole.id, "loesen")))
    for name in state.parts:
        actions.append(Link(f"Von {name} umbuchen", transaction_url(whole.id, "zuordnen", von=name)))
        actions.append(Link(f"Von {name} lösen", transaction_url(whole.id, "loesen", von=name)))
    content = report(
        whole.reason if state.waiting else "Als „gehört nicht zu uns“ abgelegt." if state.is_dismissed else None,
        table("Zugeordnet", ("Vertrag", "Betrag"), ((contract_link(name), part) for name, part in state.parts.items())),
        figures=[(whole.amount, "Rückbuchung" if whole.returned else "Betrag"), (state.waiting, "davon wartet")],
    )
    facts = [
        ("Gebucht am", german.day(whole.day)),
        ("Name", whole.counterparty or ""),
        ("Verwendungszweck", whole.reference),
        ("Quelle", german.source(whole.source)),
    ]
    return _PAGE.show(request, content, actions=actions, about=_WAITING, facts=facts)


def _questions(subject: Subject, *fields: Field) -> Questions:
    state = subject.call(transaction_state, subject.name("id"))
    whole = state.whole
    return Questions(
        fields,
        about=Link(f"Umsatz vom {german.day(whole.day)}", transaction_url(whole.id)),
        tables=[_transaction_table(state)],
    )


def _transaction_table(state: TransactionState) -> Table:
    whole = state.whole
    row = whole.counterparty, whole.reference, whole.day, whole.amount, state.waiting
    return table("Umsatz", ("Name", "Verwendungszweck", "Gebucht am", "Betrag", "Wartet"), [row])


def _ask_for_contract(subject: Subject) -> Questions:
    questions = _questions(
        subject,
        Field("contract", "Vertrag", required=True),
        Field("amount", "Teilbetrag in €", "number", hint="Leer: alles. Ein Rest wartet weiter."),
        Field("kind", "Bezahlt wird", "choice", choices=_KINDS),
        Field(
            "claims",
            "Bestimmte Forderungen",
            "lines",
            hint="Je Zeile eine Rechnungsnummer oder der Tag eines Abschlags.",
        ),
    )
    hint = "Suchen Sie nach Name, Straße oder der Nummer von Kunde, Vertrag, Zähler oder Rechnung."
    if chosen := subject.query.get("contract", "").strip():
        found = _customers(subject, "Gewählter Kunde", [chosen])
    else:
        typed = subject.query.get("suche", "").strip()
        payer = subject.call(transaction_state, subject.name("id")).whole.counterparty
        answer = subject.call(search, typed or payer or "")
        names = [hit.contract for hit in answer.hits[:_MOST_CUSTOMERS]]
        found = _customers(subject, "Gefundene Kunden" if typed else "Kunden mit diesem Namen", names)
        if typed and not names:
            hint = f"Zu „{typed}“ gibt es keinen Kunden. {hint}"
        elif answer.more or len(answer.hits) > len(names):
            hint = "Es passen mehr Kunden, als hier stehen. Nennen Sie ein weiteres Wort, etwa die Straße."
    return evolve(questions, search=Field("suche", "Kunden suchen", hint=hint), found=found)


def _customers(subject: Subject, title: str, names: Sequence[str]) -> Table:
    """Return some contracts in the given order, each with the link that puts it into the form."""
    listed = subject.call(page_of_contracts, contracts=names, may_lag=True).rows if names else ()
    known = {row.contract: row for row in listed}
    rows: list[list[Cell]] = []
    for row in (known[name] for name in names if name in known):
        form = transaction_url(subject.name("id"), "zuordnen", von=subject.query.get("von"), contract=row.contract)
        is_chosen = row.contract == subject.query.get("contract")
        link = contract_link(row.contract) if is_chosen else Link(f"{row.contract} wählen", form)
        rows.append([link, row.name, row.street, row.open])
    return table(title, ("Vertrag", "Kunde", "Straße", "Offen"), rows)


def _assign(step: Step) -> Report:
    key = step.name("id")
    name = step["contract"]
    result = step.call(
        assign,
        key,
        name,
        kind=step["kind"],
        amount=step["amount"],
        claims=step["claims"],
        from_contract=step.query.get("von") or None,
    )
    state = step.call(transaction_state, key)
    account = step.call(statement, name)
    whom = about(step.call(contract_overview, name)).text
    rest = [Link("Rest zuordnen", transaction_url(key, "zuordnen"))] if state.waiting else []
    return report(
        f"Der Betrag {'wird' if step.is_preview else 'ist'} dem {whom} zugeordnet.",
        figures=[
            (state.parts.get(name, ZERO_EUROS), "zugeordnet"),
            (state.waiting, "wartet weiter"),
            (account.open + account.arrears, "danach offen"),
        ],
        warnings=result.warnings,
        next=[*rest, _WAITING, Link("Zum Vertrag", contract_link(name).url)],
        undo=Link("Zuordnung lösen", transaction_url(key, "loesen", von=name)),
    )


def _unassign(step: Step) -> Report:
    key = step.name("id")
    result = step.call(unassign, key, step.query.get("von") or None, reason=step["reason"])
    return report(
        "Der Betrag wartet wieder auf seine Zuordnung.",
        figures=[(euros(each.amount for each in result.unmatched), "wartet")],
        warnings=result.warnings,
        next=[Link("Neu zuordnen", transaction_url(key, "zuordnen")), _WAITING],
    )


def _dismiss(step: Step) -> Report:
    key = step.name("id")
    before = step.call(transaction_state, key)
    result = step.call(withdraw_transaction, key, reason=step["reason"])
    return report(
        f"Der Umsatz {'wird' if step.is_preview else 'ist'} von der Liste genommen.",
        _transaction_table(before),
        warnings=result.warnings,
        next=[_WAITING],
        undo=Link("Wieder warten lassen", transaction_url(key, "loesen")),
    )


add_action(
    pages,
    Action(
        path="/umsatz/zuordnen",
        area="Zahlungen",
        title="Umsatz zuordnen",
        help="Zum Aufteilen nennen Sie einen Teilbetrag, und ordnen danach den Rest dem nächsten Vertrag zu.",
        button="Zuordnen",
        ask=_ask_for_contract,
        do=_assign,
    ),
)
add_action(
    pages,
    Action(
        path="/umsatz/loesen",
        area="Zahlungen",
        title="Umsatz wieder warten lassen",
        help="Der Betrag kommt zurück auf die Liste. Was er bezahlt hat, ist wieder offen.",
        button="Auf die Liste setzen",
        ask=lambda subject: _questions(subject, REASON),
        do=_unassign,
    ),
)
add_action(
    pages,
    Action(
        path="/umsatz/ablegen",
        area="Zahlungen",
        title="Umsatz gehört nicht zu uns",
        help="Für Geld, das keinen Wärmevertrag betrifft, etwa eine Miete. Es wird dadurch nicht zurücküberwiesen.",
        button="Von der Liste nehmen",
        ask=lambda subject: _questions(subject, REASON),
        do=_dismiss,
    ),
)
