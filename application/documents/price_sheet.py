"""The price sheet: a tariff's prices on one day, with their calculation."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from pendulum import Date

from waermekonto.application.documents import blocks
from waermekonto.application.documents.blocks import marked_provisional
from waermekonto.application.documents.comparison_prices import comparison_prices
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.price_notes import average_price_note, price_note
from waermekonto.application.documents.price_pages import price_pages
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.tariffs.prices import PricesOnDay, prices_on_day
from waermekonto.application.wording import german
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.units import NUMBER
from waermekonto.domain.tariffs.changes import last_change
from waermekonto.domain.tariffs.prices import Price, base_price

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
    if left_out := [price for price in found.needs_contract if price not in found.by_formula]:
        missing.note(Message("documents.price-needs-contract", prices=left_out))
    rate = found.book.vat.on(day).rate
    pages = [blocks.paragraph(f"Gültig am {german.day(day)}. Die Bruttopreise enthalten die Umsatzsteuer.")]
    listed = _listed(found)
    billed = [price for price in listed if price.rule.id in found.clause.prices]
    for title, kinds in _GROUPS.items():
        pages += _group(title, [price for price in billed if price.tier.measure.per in kinds], found, rate)
    pages += _group(
        "Rechengrößen (nicht gesondert in Rechnung gestellt)", [p for p in listed if p not in billed], found, rate
    )
    pages += (blocks.paragraph(note) for note in average_price_note(found.clause))
    if contract is None:
        pages += comparison_prices(found.book, found.clause, day)
    worked = [*found.prices, *found.terms]
    pages += price_pages(worked, lambda price: last_change(found.book, price, found.supply_start), missing)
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


def _listed(found: PricesOnDay) -> list[Price]:
    """Return the prices and terms in the tariff's order. One that needs a contract's size stands with its bases."""
    listed: list[Price] = []
    for rule in found.clause.rules.values():
        if rule.id in found.by_formula:
            listed += (base_price(found.clause, rule, tier) for tier in rule.tiers)
        else:
            listed += (price for price in (*found.prices, *found.terms) if price.rule is rule)
    return listed


def _group(title: str, prices: Sequence[Price], found: PricesOnDay, rate: Decimal) -> Iterator[Block]:
    if not prices:
        return
    yield blocks.heading(title)
    rows = (_price_row(price, rate, is_base=price.rule.id in found.by_formula) for price in prices)
    yield blocks.table(["Preis", "Einheit", ">Netto", ">USt", ">Brutto"], rows)
    notes = (price_note(price.clause, price.rule, with_formula=price.rule.id in found.by_formula) for price in prices)
    yield from (blocks.paragraph(note, small=True) for note in dict.fromkeys(notes) if note)


def _price_row(price: Price, rate: Decimal, *, is_base: bool) -> list[str]:
    name = price.rule.id if price.rule.name == price.rule.id else f"{price.rule.name} {price.rule.id}"
    if price.rule.tier_by and price.tier.number:
        unit = price.clause.size(price.rule.tier_by).unit or ""
        name += f", Stufe {price.tier.number}: {_tier_range(price, price.tier.number)} {unit}".rstrip()
    if is_base and price.tier.base is None:
        return [name, german.unit(price.tier.unit), "nach Formel", "", ""]
    if is_base:
        name += " (Basispreis)"
    if price.tier.measure is NUMBER and not price.vat_rate(rate):
        return [
            marked_provisional(name, provisional=price.provisional),
            price.tier.unit,
            german.number(price.net),
            "",
            "",
        ]
    return [
        marked_provisional(name, provisional=price.provisional),
        german.unit(price.tier.unit),
        german.number(price.without_vat(rate)),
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
