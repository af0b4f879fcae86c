"""The reminder of overdue claims."""

from collections.abc import Iterator
from urllib.parse import quote

from pendulum import Date

from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext, grouped
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.ports.parties import Seller
from waermekonto.application.wording import german, german_account
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import euros, rounded
from waermekonto.domain.receivables.claims import Claim
from waermekonto.domain.receivables.interest import FLAT_SUM, POINTS_FOR_CONSUMERS, POINTS_FOR_OTHERS
from waermekonto.domain.receivables.reminders import Demand

_OPENINGS = {
    1: "für Ihre Wärmelieferung ist noch ein Betrag offen. Vielleicht haben Sie ihn übersehen.",
    2: "trotz unserer Zahlungserinnerung ist für Ihre Wärmelieferung noch ein Betrag offen.",
}


def reminder_file_name(contract: str, day: Date, serial: int) -> str:
    """Return the name of a contract's reminder, in the archive and in a folder."""
    # A contract's number is a user's text, and must not be able to name another folder.
    return f"mahnung-{day}-{quote(contract, safe='')}-{serial}.pdf"


def reminder_letter(
    customer: Customer, demand: Demand, document_context: DocumentContext, missing: MissingFacts
) -> Letter:
    """Return the letter for a demand: what to pay and how on page one, and then how it is made up."""
    contract = customer.name
    addressee = customer.addressee(customer.serials_on(demand.day))
    seller = document_context.seller(missing)
    title = german_account.REMINDERS[demand.level]
    pages = [
        blocks.paragraph(document_context.text("greeting")),
        blocks.paragraph(f"{_OPENINGS[demand.level]} Haben Sie inzwischen gezahlt, ist dieses Schreiben erledigt."),
        blocks.figures(("Zahlbar bis", german.day(demand.pay_by)), ("Zu zahlen", german.euros(demand.total))),
        _transfer(contract, demand, seller),
        blocks.heading("Offene Forderungen"),
        _claims(demand),
        *(blocks.paragraph(remark, small=True) for remark in _remarks(demand)),
        blocks.paragraph(_last_words(demand)),
        blocks.paragraph(f"{document_context.text('closing')}\n{seller.name}"),
        *_interest(demand),
    ]
    return document_context.letter(
        title,
        demand.day,
        seller,
        pages,
        running_head=f"{title} vom {german.day(demand.day)}",
        buyer=document_context.buyer(contract, addressee, addressee, missing),
        info=[("Datum", german.day(demand.day)), ("Vertrag", contract), ("Telefon", seller.phone)],
    )


def _reference(contract: str, demand: Demand) -> str:
    """Name an invoice only if it is all that is asked for. Money that names none pays the due claims in order."""
    number = demand.items[0].claim.number if len(demand.items) == 1 else None
    return f"{number} Vertrag {contract}" if number else f"{german_account.REMINDERS[demand.level]} Vertrag {contract}"


def _transfer(contract: str, demand: Demand, seller: Seller) -> Block:
    reference = _reference(contract, demand)
    text = f"Bitte überweisen Sie den Betrag auf unser Konto {grouped(seller.iban)}.\nVerwendungszweck: {reference}"
    return blocks.transfer(text, seller, demand.total, reference)


def _claims(demand: Demand) -> Block:
    rows = [
        [
            german_account.claim(item.claim.key),
            german.day(item.claim.due_on),
            *map(german.euros, (item.asked.principal, item.asked.costs, item.asked.interest, item.asked.total)),
        ]
        for item in demand.items
    ]
    fee = [("Kosten dieses Schreibens", german.euros(demand.fee))] if demand.fee else []
    return blocks.table(
        ["Forderung", "Fällig am", ">Hauptforderung", ">Kosten", ">Zinsen", ">Summe"],
        rows,
        totals=[*fee, ("!Zu zahlen", german.euros(demand.total))],
    )


def _remarks(demand: Demand) -> Iterator[str]:
    claims = [item.claim for item in demand.items]
    if any(claim.came_back for claim in claims):
        yield "Eine Lastschrift wurde nicht eingelöst. Wir ziehen diesen Betrag nicht von uns aus erneut ein."
    for claim in claims:
        if not claim.was_announced:
            yield (
                f"Mit der Stornorechnung {claim.key} ist ein Guthaben entfallen, das wir Ihnen schon erstattet oder "
                "angerechnet hatten. Diesen Betrag ziehen wir nicht per Lastschrift ein."
            )
    if held := euros(claim.held_on(demand.day) for claim in claims):
        yield f"Nicht enthalten sind {german.euros(held)}, die wir auf Ihren Einwand hin prüfen."
    if demand.credit_used:
        yield f"Ihr Guthaben von {german.euros(demand.credit_used)} haben wir abgezogen."
    if any(claim.has_flat_sum and claim.costs for claim in claims):
        yield f"Zu den Kosten gehört die Verzugspauschale von {german.euros(FLAT_SUM)} je Forderung (§ 288 Abs. 5 BGB)."
    if demand.fee or any(claim.costs and not claim.has_flat_sum for claim in claims):
        yield (
            "Die Kosten eines Mahnschreibens berechnen wir pauschal (§ 27 Abs. 2 AVBFernwärmeV). "
            "Sie können nachweisen, dass uns kein oder ein wesentlich geringerer Schaden entstanden ist."
        )
    if demand.total > euros(item.asked.principal for item in demand.items):
        yield "Kosten und Zinsen enthalten keine Umsatzsteuer."
    if unknown := [claim.rate_missing_from for claim in claims if claim.rate_missing_from]:
        yield (
            f"Zinsen für die Zeit ab dem {german.day(min(unknown))} sind nicht oder nur zum Teil enthalten, "
            "weil uns der Basiszinssatz der Deutschen Bundesbank dafür nicht vorliegt. Wir behalten sie uns vor."
        )


def _last_words(demand: Demand) -> str:
    offer = "Können Sie den Betrag nicht auf einmal zahlen oder halten Sie ihn für falsch, sprechen Sie uns bitte an."
    if demand.level == 1:
        return offer
    return f"Geht der Betrag nicht rechtzeitig ein, behalten wir uns weitere Schritte vor. {offer}"


def _interest(demand: Demand) -> Iterator[Block]:
    claims = [item.claim for item in demand.items if item.asked.interest]
    if not claims:
        return
    yield blocks.heading("Berechnung der Verzugszinsen")
    yield blocks.table(
        ["Forderung", "Zeitraum", ">Tage", ">Betrag", ">Zinssatz", ">Zinsen"],
        (row for claim in claims for row in _stretches(claim)),
        totals=[("!Offene Zinsen", german.euros(euros(claim.interest for claim in claims)))],
    )
    yield blocks.paragraph(
        f"Der Zinssatz ist der Basiszinssatz (§ 247 BGB) zuzüglich {POINTS_FOR_CONSUMERS} Prozentpunkte, für Kunden, "
        f"die keine Verbraucher sind, zuzüglich {POINTS_FOR_OTHERS} (§ 288 BGB). Ein Tag zählt als 1/365 des Jahres, "
        "im Schaltjahr als 1/366. Gerundet wird die Summe je Forderung. Die Zinsen laufen bis zur Zahlung weiter.",
        small=True,
    )


def _stretches(claim: Claim) -> Iterator[list[str]]:
    old = claim.old_item
    if old and old.interest and old.interest_until:
        until = f"bis {german.day(old.interest_until)}"
        yield [german_account.claim(claim.key), until, "", "", "", german.euros(old.interest)]
    for position, stretch in enumerate(claim.stretches):
        yield [
            "" if position else german_account.claim(claim.key),
            german.days(stretch.period.start, stretch.period.last),
            str(stretch.period.days),
            german.euros(stretch.principal),
            german.percent(stretch.rate),
            german.euros(rounded(stretch.exact, 4)),
        ]
    if claim.interest_settled:
        yield ["", "bereits ausgeglichen", "", "", "", german.euros(-claim.interest_settled)]
