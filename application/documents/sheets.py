"""The documents that are no invoices: price sheet, monthly information and dispute report."""

from collections.abc import Iterator
from decimal import Decimal

from pendulum import Date

from waermekonto.application.disputes.explain import explain
from waermekonto.application.disputes.history import history
from waermekonto.application.documents import blocks
from waermekonto.application.documents.blocks import Block, Letter
from waermekonto.application.documents.price_pages import price_pages
from waermekonto.application.documents.sources import DocumentContext, MissingFacts
from waermekonto.application.results import Step
from waermekonto.application.tariffs.prices import prices_on_day
from waermekonto.application.wording import german
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.disclosures import figures as disclosures
from waermekonto.domain.kernel.days import Period, month_of
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.settlement.metering import Metering, used_in
from waermekonto.domain.settlement.settle import weights_of
from waermekonto.domain.tariffs.changes import last_change
from waermekonto.domain.tariffs.prices import Price

_GROUPS = {
    "Verbrauchsunabhängige Preise": ("year", "month"),
    "Verbrauchsabhängige Preise": ("use",),
    "Einmalige Preise": ("once",),
}


def price_sheet(
    tariff: str, day: Date, contract: str | None, sources: DocumentContext, missing: MissingFacts
) -> Letter:
    found = prices_on_day(sources.store, tariff, day, contract, sources.on)
    if found.needs_contract:
        missing.append(f"Price {', '.join(found.needs_contract)} depends on the contract. Name one with --contract.")
    rate = found.book.vat.on(day).rate
    pages = [blocks.paragraph(f"Gültig am {german.day(day)}. Die Bruttopreise enthalten die Umsatzsteuer.")]
    for title, kinds in _GROUPS.items():
        if prices := [price for price in found.prices if UNITS[price.tier.unit].per in kinds]:
            pages += [
                blocks.heading(title),
                blocks.table(
                    ["Preis", "Einheit", ">Netto", ">USt", ">Brutto"], (_price_row(price, rate) for price in prices)
                ),
            ]
            pages += (blocks.paragraph(note, small=True) for note in dict.fromkeys(map(_price_note, prices)) if note)
    pages += price_pages(found.prices, lambda price: last_change(found.book, price, found.supply_start), missing)
    title = f"Preisblatt {found.clause.name}"
    info = [("ReadingWithUse", german.day(sources.on)), *([("Vertrag", contract)] if contract else [])]
    return sources.letter(
        title,
        sources.on,
        sources.seller(missing),
        pages,
        running_head=f"{title}, gültig am {german.day(day)}",
        info=info,
    )


def _price_row(price: Price, rate: Decimal) -> list[str]:
    rule, tier = price.rule, price.tier
    name = f"{rule.name} {rule.id}"
    if rule.tier_by and tier.number:
        below = rule.tiers[tier.number - 2].up_to if tier.number > 1 else None
        lower = f"{german.number(tier.lower)}" if tier.lower is not None else below and f"über {german.number(below)}"
        upper = tier.up_to and tier.up_to != tier.lower and f"bis {german.number(tier.up_to)}"
        name += (
            f", Stufe {tier.number}: {' '.join(str(end) for end in (lower, upper) if end)} "
            f"{german.SIZES[rule.tier_by][1]}"
        )
    return [
        name + " (vorläufig)" * price.provisional,
        german.unit(tier.unit),
        german.number(price.net),
        german.percent(price.vat_rate(rate)),
        german.number(price.gross(rate)),
    ]


def _price_note(price: Price) -> str:
    rule = price.rule
    size = rule.tier_by and german.SIZES[rule.tier_by][0]
    days = ", ".join(f"{day:02}.{month:02}." for month, day in rule.adjusts)
    sentences = [
        rule.description,
        rule.tier_mode == "band" and f"Die Stufe richtet sich nach: {size}.",
        rule.tier_mode == "zone" and f"Jede Stufe gilt für ihren Teil von: {size}.",
        rule.minimum_kw and f"Berechnet werden mindestens {german.number(rule.minimum_kw)} kW.",
        rule.started_kw and "Jedes angefangene kW zählt voll.",
        rule.formula and f"Anpassung jeweils zum {days}",
    ]
    said = " ".join(str(sentence) for sentence in sentences if sentence)
    return said and f"{rule.name}: {said}"


def monthly_information(
    contract: Contract, customer: Customer, month: Period, sources: DocumentContext, missing: MissingFacts
) -> Letter:
    """§ 4 Abs. 4 FFVAV: it rests on actual use, so the meter must have been read at both ends."""
    facts = contract.facts_known_by(sources.on)
    days = month.overlap(facts.supply.period)
    if days is None:
        raise RefusedError(f"The contract has no day from {month}.")
    terms = facts.terms_on(days.last)
    weights = weights_of(sources.reference_data(contract).on(sources.on).clause_on(terms.tariff_id, days.last))
    spans = Metering(facts, days, weights).spans("heat", days)
    for end in (end.value for span in spans for end in (span.opening, span.closing) if end.value.origin != "read"):
        raise RefusedError(
            f"The meter was not read on {end.day}, and this information needs actual use. Import that reading."
        )
    kwh = used_in(spans)
    earlier = [disclosures.year_before(month), Period.of_months(month_of(month.start) - 1, 1)]
    compared = [
        (german.month(period.start), heat, False)
        for period in earlier
        if (heat := disclosures.heat_in(facts, period, weights)) is not None
    ]
    with missing.noted():
        network = disclosures.last_years_mix(sources.network_years, terms.tariff_id, sources.on, days.last)
        group, average = disclosures.peer_heat(network, terms.capacity_kw, days, weights)
        compared.append((f"Durchschnitt: {group.name}", average, False))
    addressee, seller = customer.addressee(customer.serials_on(sources.on)), sources.seller(missing)
    title = f"Verbrauchsinformation {german.month(month.start)}"
    pages = [
        blocks.paragraph(sources.text("greeting")),
        blocks.paragraph("so viel Wärme haben Sie bezogen. Dies ist keine Rechnung, und Sie müssen nichts tun."),
        blocks.figures(("Zeitraum", german.days(days.start, days.last)), ("Wärme", f"{german.number(kwh)} kWh")),
        blocks.table(
            ["Zähler", ">Stand zu Beginn", ">Stand am Ende", ">Verbrauch"],
            (
                [
                    span.meter.number,
                    *(
                        f"{german.number(v)} kWh"
                        for v in (span.opening.value.amount, span.closing.value.amount, span.used)
                    ),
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
        blocks.paragraph(sources.text("advice")),
        blocks.paragraph(f"{sources.text('closing')}\n{seller.name}"),
    ]
    info = [("Datum", german.day(sources.on)), ("Vertrag", contract.name), ("Telefon", seller.phone)]
    return sources.letter(
        title,
        sources.on,
        seller,
        pages,
        running_head=title,
        buyer=sources.buyer(contract.name, addressee, addressee, missing),
        info=info,
    )


def dispute_report(number: str, sources: DocumentContext, missing: MissingFacts) -> Letter:
    explanation = explain(sources.store, number, sources.on)
    invoice = explanation.invoice
    pages: list[Block] = [
        blocks.paragraph(
            f"Diese Erläuterung zeigt, wie jeder Betrag der {german.title(invoice)} {number} vom "
            f"{german.day(invoice.issued_on)} "
            "entstanden ist. Jeder Wert ergibt sich aus den darunter eingerückten. Am Ende steht der Verlauf des "
            "Vertrags."
        ),
        *(blocks.tree(_rows(step, 0)) for step in (*explanation.lines, explanation.due)),
        blocks.heading("Verlauf des Vertrags"),
        blocks.table(
            ["Bekannt seit", "Gilt", "Erfasst", "Eintrag"],
            map(german.history_row, history(sources.store, invoice.contract, sources.on)),
            wide=3,
        ),
    ]
    title = f"Erläuterung zur Rechnung {number}"
    info = [
        ("ReadingWithUse", german.day(sources.on)),
        ("Vertrag", invoice.contract),
        ("Lieferzeitraum", german.days(invoice.first_day, invoice.last_day)),
    ]
    return sources.letter(title, sources.on, sources.seller(missing), pages, running_head=title, info=info)


def _rows(step: Step, depth: int) -> Iterator[tuple[int, str, str, str]]:
    yield depth, step.label, german.step_value(step), german.step_remarks(step)
    for child in german.steps_below(step):
        yield from _rows(child, depth + 1)
