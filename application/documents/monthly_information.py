"""The monthly information about consumption (§ 4 FFVAV)."""

from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Letter
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.settling import facts_known_by
from waermekonto.domain.disclosures import figures
from waermekonto.domain.kernel.days import Period, month_of
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.settle import weights_of


def monthly_letter(
    contract: Contract, customer: Customer, month: Period, document_context: DocumentContext, missing: MissingFacts
) -> Letter:
    """Return a month's consumption, compared with earlier months and with peers.

    It rests on actual use, so the meter must have been read at both ends (§ 4 Abs. 4 FFVAV).
    """
    facts = facts_known_by(contract, document_context.on)
    days = month.overlap(facts.supply.period)
    if days is None:
        raise RefusedError(Message("documents.not-supplied", period=month))
    terms = facts.terms_on(days.last)
    weights = weights_of(
        document_context.reference_data(contract).on(document_context.on).clause_on(terms.tariff_id, days.last)
    )
    spans = Metering(facts, days, weights).spans("heat", days)
    unread = [end.value.day for span in spans for end in (span.opening, span.closing) if end.value.origin != "read"]
    if unread:
        raise RefusedError(Message("documents.meter-not-read", day=unread[0]))
    kwh = used_in(spans)
    compared = []
    for earlier in (figures.year_before(month), Period.of_months(month_of(month.start) - 1, 1)):
        heat = figures.heat_in(facts, earlier, weights)
        if heat is not None:
            compared.append((german.month(earlier.start), heat, False))
    with missing.noted():
        network = figures.last_years_mix(
            document_context.network_years, terms.tariff_id, document_context.on, days.last
        )
        group, average = figures.peer_heat(network, terms.capacity_kw, days, weights)
        compared.append((f"Durchschnitt: {group.name}", average, False))
    addressee = customer.addressee(customer.serials_on(document_context.on))
    seller = document_context.seller(missing)
    title = f"Verbrauchsinformation {german.month(month.start)}"
    pages = [
        blocks.paragraph(document_context.text("greeting")),
        blocks.paragraph("so viel Wärme haben Sie bezogen. Dies ist keine Rechnung, und Sie müssen nichts tun."),
        blocks.figures(("Zeitraum", german.days(days.start, days.last)), ("Wärme", german.measured(kwh))),
        blocks.table(
            ["Zähler", ">Stand zu Beginn", ">Stand am Ende", ">Verbrauch"],
            (
                [
                    span.meter.number,
                    *(german.measured(v) for v in (span.opening.value.amount, span.closing.value.amount, span.used)),
                ]
                for span in spans
            ),
        ),
        blocks.heading("Im Vergleich"),
        blocks.bars((german.month(month.start), kwh, True), *compared),
        blocks.paragraph(
            "Die Werte sind nicht witterungsbereinigt. Fehlt für einen früheren Monat eine Ablesung, ist er "
            "rechnerisch ermittelt.",
            small=True,
        ),
        blocks.paragraph(document_context.text("advice")),
        blocks.paragraph(f"{document_context.text('closing')}\n{seller.name}"),
    ]
    info = [("Datum", german.day(document_context.on)), ("Vertrag", contract.name), ("Telefon", seller.phone)]
    return document_context.letter(
        title,
        document_context.on,
        seller,
        pages,
        running_head=title,
        buyer=document_context.buyer(contract.name, addressee, addressee, missing),
        info=info,
    )
