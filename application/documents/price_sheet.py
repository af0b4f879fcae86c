"""The price sheet: a tariff's prices on one day, with their calculation."""

from decimal import Decimal

from pendulum import Date

from waermekonto.application.documents import blocks
from waermekonto.application.documents.blocks import marked_provisional
from waermekonto.application.documents.comparison_prices import comparison_prices
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.price_pages import price_pages
from waermekonto.application.ports.letters import Letter
from waermekonto.application.tariffs.prices import prices_on_day
from waermekonto.application.wording import german
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.tariffs.changes import last_change
from waermekonto.domain.tariffs.prices import Price

_GROUPS = {
    "Verbrauchsunabhängige Preise": ("year", "month"),
    "Verbrauchsabhängige Preise": ("use",),
    "Einmalige Preise": ("once",),
}


def price_sheet_letter(
    tariff: str, day: Date, contract: str | None, document_context: DocumentContext, missing: MissingFacts
) -> Letter:
    """Return a tariff's prices on a day. With a contract, they are that contract's own."""
    found = prices_on_day(document_context.store, tariff, day, contract, document_context.on)
    if found.needs_contract:
        missing.note(Message("documents.price-needs-contract", prices=found.needs_contract))
    rate = found.book.vat.on(day).rate
    pages = [blocks.paragraph(f"Gültig am {german.day(day)}. Die Bruttopreise enthalten die Umsatzsteuer.")]
    for title, kinds in _GROUPS.items():
        prices = [price for price in found.prices if UNITS[price.tier.unit].per in kinds]
        if prices:
            pages += [
                blocks.heading(title),
                blocks.table(
                    ["Preis", "Einheit", ">Netto", ">USt", ">Brutto"], (_price_row(price, rate) for price in prices)
                ),
            ]
            pages += (blocks.paragraph(note, small=True) for note in dict.fromkeys(map(_price_note, prices)) if note)
    if contract is None:
        pages += comparison_prices(found.book, found.clause, day)
    pages += price_pages(found.prices, lambda price: last_change(found.book, price, found.supply_start), missing)
    title = f"Preisblatt {found.clause.name}"
    info = [("Stand", german.day(document_context.on))]
    if contract:
        info.append(("Vertrag", contract))
    return document_context.letter(
        title,
        document_context.on,
        document_context.seller(missing),
        pages,
        running_head=f"{title}, gültig am {german.day(day)}",
        info=info,
    )


def _price_row(price: Price, rate: Decimal) -> list[str]:
    name = f"{price.rule.name} {price.rule.id}"
    if price.rule.tier_by and price.tier.number:
        unit = german.SIZES[price.rule.tier_by][1]
        name += f", Stufe {price.tier.number}: {_tier_range(price, price.tier.number)} {unit}"
    return [
        marked_provisional(name, provisional=price.provisional),
        german.unit(price.tier.unit),
        german.number(price.net),
        german.percent(price.vat_rate(rate)),
        german.number(price.gross(rate)),
    ]


def _tier_range(price: Price, number: int) -> str:
    tier = price.tier
    below = price.rule.tiers[number - 2].up_to if number > 1 else None
    ends = []
    if tier.lower is not None:
        ends.append(german.number(tier.lower))
    elif below:
        ends.append(f"über {german.number(below)}")
    if tier.up_to and tier.up_to != tier.lower:
        ends.append(f"bis {german.number(tier.up_to)}")
    return " ".join(ends)


def _price_note(price: Price) -> str:
    rule = price.rule
    size = german.SIZES[rule.tier_by][0] if rule.tier_by else None
    sentences = [rule.description] if rule.description else []
    if rule.tier_mode == "band":
        sentences.append(f"Die Stufe richtet sich nach: {size}.")
    if rule.tier_mode == "zone":
        sentences.append(f"Jede Stufe gilt für ihren Teil von: {size}.")
    if rule.minimum_kw:
        sentences.append(f"Berechnet werden mindestens {german.number(rule.minimum_kw)} kW.")
    if rule.started_kw:
        sentences.append("Jedes angefangene kW zählt voll.")
    if rule.formula:
        days = ", ".join(f"{day:02}.{month:02}." for month, day in rule.adjusts)
        sentences.append(f"Anpassung jeweils zum {days}")
    return f"{rule.name}: {' '.join(sentences)}" if sentences else ""
