"""A contract's claims and payments, and one claim with what was decided about it."""

from collections.abc import Iterable

from pendulum import Date

from waermekonto.application import arguments
from waermekonto.application.arrears.instalments import instalment_agreements
from waermekonto.application.queries.claims import ContractClaims, DecisionKind, contract_claims
from waermekonto.application.results import InstalmentAgreement
from waermekonto.application.wording import german, german_account
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim, advance_key
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.supply.collection import ClaimFact, Cost, Limitation, Objection, WriteOff
from waermekonto.infrastructure.web.console.actions import Subject
from waermekonto.infrastructure.web.console.overviews import Overview
from waermekonto.infrastructure.web.console.page_requests import Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.payments.transactions import transaction_url
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Table, contract_link, invoice_link, report, table

pages = Pages()
_ALL = Overview(
    area="Zahlungen",
    title="Forderungen und Zahlungen",
    help="Öffnen Sie eine Forderung, um sie zu sperren oder auszubuchen, und eine Zahlung, um sie umzubuchen.",
)
_ONE = Overview(
    area="Zahlungen",
    title="Forderung",
    help="Eine Sperre hält Mahnungen und Lastschriften an. Jede Entscheidung lässt sich zurücknehmen.",
)
_SHARED = (
    "Geld ohne Zweckangabe verteilt sich anteilig auf Forderungen, die am selben Tag fällig sind (§ 366 Abs. 2 BGB). "
    "Dabei zählen alle Rechnungen, die bis zum Ende des Zahltags ausgestellt sind."
)
DECISIONS: dict[DecisionKind, tuple[str, str]] = {
    "hold": ("Sperre", "sperre"),
    "waiver": ("Verzicht", "verzicht"),
    "fee": ("Bankgebühr", "gebuehr"),
    "limitation": ("Spätere Verjährung", "verjaehrung"),
    "write_off": ("Ausbuchung", "ausbuchung"),
}
"""What each kind of decision is called, and its part of an address."""
AGREEMENT_STATES = {
    "running": "läuft",
    "late": "im Rückstand",
    "outdated": "überholt",
    "settled": "bezahlt",
    "written_off": "ausgebucht",
    "ended": "beendet",
}


def claim_link(contract: str, claim: str) -> Link:
    """Return the link to a claim, given its key or the name that a result has for it."""
    key = claim_key(contract, claim)
    return Link(german_account.claim(key), url("/forderung", nr=contract, forderung=key))


def claim_key(contract: str, claim: str) -> str:
    """Return the ledger's key of a claim that may be named as CONTRACT:DATE."""
    day = claim.removeprefix(f"{contract}:")
    return claim if day == claim else advance_key(arguments.day(day, "claim"))


def claims_link(contract: str) -> Link:
    """Return the link to all of a contract's claims."""
    return Link(f"Forderungen von Vertrag {contract}", url("/forderung", nr=contract))


def asked_claim(subject: Subject) -> tuple[ContractClaims, Claim]:
    """Return the claim that an address names, with its contract's others."""
    claims = subject.call(contract_claims, subject.name("nr"))
    key = claim_key(claims.contract, subject.name("forderung"))
    claim = claims.ledger.claim(key)
    if claim is None:
        raise NotFoundError(Message("arrears.unknown-claim", contract=claims.contract, claim=key))
    return claims, claim


@pages("/forderung")
def claim_page(request: PageRequest) -> Page:
    """Show a claim or, if the address names none, all of a contract's."""
    if not request.query("forderung"):
        return _all_claims(request)
    claims, claim = asked_claim(Subject(request.context, request.form.typed))
    decided = claims.about(claim)
    rows = [(fact.day, DECISIONS[kind][0], _particulars(fact)) for kind, facts in decided.items() for fact in facts]
    paid = (
        (each.day, german.payment(each.payment) if each.payment else "Guthaben", each.parts.total)
        for each in claim.settled
    )
    content = report(
        _SHARED if _shares_money(claim, claims.ledger) else None,
        table("Entscheidungen", ("Tag", "Art", "Angaben"), sorted(rows)),
        table("Bezahlt", ("Tag", "Durch", "Betrag"), paid),
        figures=[(claim.principal, "Hauptforderung offen"), (claim.costs, "Kosten"), (claim.interest, "Zinsen")],
        next=[Link("Zur Rechnung", invoice_link(claim.key).url)] if claim.kind == "invoice" else [],
    )
    facts = [
        ("Forderung", f"{german_account.claim(claim.key)} über {german.euros(claim.amount)}"),
        ("Stand", _state(claim, request.today)),
        ("Fällig am", german.day(claim.due_on)),
        ("Rücklastschrift", _came_back(claim, claims)),
        *(
            ("Wird eingezogen", f"{german.euros(part)} am {german.day(order.fact.bank_day)} (Sammler {order.batch})")
            for order in claims.under_way
            if (part := order.pays.get(claim.key))
        ),
        ("Verjährt nach dem", german.day(claim.barred_after) if claim.is_open else ""),
    ]
    ways = _ways(claim, request.today) | {
        f"{DECISIONS[kind][1]}/zurueck": f"{DECISIONS[kind][0]} zurücknehmen" for kind in decided
    }
    actions = (
        Link(text, url(f"/forderung/{way}", nr=claims.contract, forderung=claim.key)) for way, text in ways.items()
    )
    return _ONE.show(request, content, actions=actions, about=claims_link(claims.contract), facts=facts)


def _shares_money(claim: Claim, ledger: Ledger) -> bool:
    """Return whether one payment or credit has paid a part of a claim, and a part of another with the same due day."""
    own = {(each.day, each.payment and each.payment.serial) for each in claim.settled}
    alike = (other for other in ledger.claims if other is not claim and other.due_on == claim.due_on)
    return any(
        (each.day, each.payment and each.payment.serial) in own
        for other in alike
        if (other.is_open or other.written_off) and (claim.is_open or claim.written_off)
        for each in other.settled
    )


def _came_back(claim: Claim, claims: ContractClaims) -> str:
    if not claim.was_returned:
        return ""
    sentences = ["Eine Lastschrift kam zurück."]
    if claim.came_back:
        sentences.append(f"{german.euros(claim.came_back)} werden nicht von selbst wieder eingezogen.")
    if fee := claims.bank_fees.get(claim.key):
        sentences.append(f"Die Bank hat dafür {german.euros(fee)} berechnet.")
    return " ".join(sentences)


def _ways(claim: Claim, today: Date) -> dict[str, str]:
    if not claim.is_open:
        return {}
    ways = {"sperre/ende": "Sperre beenden"} if _is_held(claim, today) else {"sperre": "Sperren"}
    if not claim.agreement_on(today):
        ways["raten"] = "Raten vereinbaren"
    if claim.was_returned:
        ways["gebuehr"] = "Bankgebühr weiterberechnen"
    return ways | {
        "verzicht": "Auf Kosten und Zinsen verzichten",
        "ausbuchung": "Ausbuchen",
        "verjaehrung": "Verjährung hinausschieben",
    }


def _is_held(claim: Claim, today: Date) -> bool:
    return any(each.holds_on(today) for each in claim.objections)


def _state(claim: Claim, today: Date) -> str:
    if claim.written_off:
        return "ausgebucht"
    if not claim.is_open:
        return "durch die Rechnung ersetzt" if claim.lapsed_on else "erledigt"
    if _is_held(claim, today):
        return "gesperrt"
    if claim.agreement_on(today):
        return "in Raten"
    return "überfällig" if claim.due_on < today else "offen"


def _particulars(fact: ClaimFact) -> str:
    match fact:
        case Objection():
            amount = german.euros(fact.amount) if fact.amount else None
            return ", ".join(
                filter(None, [fact.reason, amount, f"bis {german.day(fact.until)}" if fact.until else None])
            )
        case Cost():
            return german.euros(fact.amount)
        case Limitation():
            return f"bis {german.day(fact.barred_after)}"
        case WriteOff():
            return german.euros(fact.principal)
    return ""


def _all_claims(request: PageRequest) -> Page:
    claims = request.call(contract_claims, request.name("nr"))
    name = claims.contract
    agreements = request.call(instalment_agreements, name)
    shown = (claim for claim in claims.ledger.claims if claim.is_open or claims.about(claim))
    paid = ((Link(german.day(day), transaction_url(key)), amount) for key, (day, amount) in claims.transactions.items())
    is_shared = any(_shares_money(claim, claims.ledger) for claim in claims.ledger.open_claims)
    content = report(
        (_SHARED if is_shared else None) if claims.ledger.open_claims else "Es ist nichts offen.",
        claims_table(claims, shown),
        *map(instalments_table, agreements[-1:]),
        reminders_table(claims),
        table("Zahlungen", ("Gebucht am", "Betrag"), paid),
        offsets_table(claims),
    )
    ways = {"raten": "Raten vereinbaren"} if claims.ledger.open_claims else {}
    if agreements:
        if agreements[-1].ended_on is None:
            ways["raten/ende"] = "Raten beenden"
        ways["raten/zurueck"] = "Raten zurücknehmen"
    if claims.reminders:
        ways["mahnung/zurueck"] = "Mahnung zurücknehmen"
    if claims.offsets:
        ways["verrechnung/zurueck"] = "Verrechnung zurücknehmen"
    actions = (Link(text, url(f"/forderung/{way}", nr=name)) for way, text in ways.items())
    return _ALL.show(request, content, actions=actions, about=Link(f"Vertrag {name}", contract_link(name).url))


def claims_table(claims: ContractClaims, shown: Iterable[Claim], title: str = "Forderungen") -> Table:
    """Return some of a contract's claims, with what is open of each."""
    today = claims.ledger.on
    rows = (
        (claim_link(claims.contract, claim.key), claim.due_on, _state(claim, today), claim.amount, claim.open.total)
        for claim in shown
    )
    return table(title, ("Forderung", "Fällig am", "Stand", "Betrag", "Offen"), rows)


def reminders_table(claims: ContractClaims) -> Table:
    """Return a contract's reminders."""
    rows = ((each.day, level_name(max(each.levels.values())), each.fee, each.total) for each in claims.reminders)
    return table("Mahnungen", ("Tag", "Stufe", "Gebühr", "Gefordert"), rows)


def level_name(level: int) -> str:
    """Return what a reminder of a level is called."""
    return german_account.REMINDERS.get(level, "Mahnung")


def offsets_table(claims: ContractClaims) -> Table:
    """Return the advances that a credit has paid."""
    rows = ((each.day, claim_link(claims.contract, advance_key(each.for_date)), each.amount) for each in claims.offsets)
    return table("Verrechnetes Guthaben", ("Verrechnet am", "Mit", "Betrag"), rows)


def instalments_table(agreement: InstalmentAgreement) -> Table:
    """Return the instalments of an agreement."""
    title = f"Raten vom {german.day(agreement.day)} ({AGREEMENT_STATES[agreement.state]})"
    rows = ((each.due_on, each.amount, each.open, each.written_off) for each in agreement.instalments)
    return table(title, ("Fällig am", "Rate", "Offen", "Ausgebucht"), rows)
