"""A tariff's prices on a day, as tables."""

from collections.abc import Iterator

from attrs import evolve

from waermekonto.application.results import PriceList, StandardCases
from waermekonto.application.wording import german
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.infrastructure.web.console.reports import Cell, Table, table
from waermekonto.infrastructure.web.console.setup.entries import typed


def price_table(listed: PriceList) -> Table:
    """Return each price with and without VAT."""
    rows = (
        [
            _name(price.name, price.tier, provisional=price.provisional),
            german.unit(price.unit),
            german.number(price.net),
            german.number(price.gross),
        ]
        for price in listed.prices
    )
    shown = table(f"Preise am {german.day(listed.day)}", ("Preis", "Einheit", "Netto", "Brutto"), rows)
    return evolve(shown, amounts=(2, 3))


def base_prices(clause: Clause) -> Table:
    """Return the prices as the clause states them, before any index has moved them."""
    rows = (
        [_name(rule.name, tier.number), german.unit(tier.unit), typed(tier.base), rule.formula]
        for rule in clause.prices.values()
        for tier in rule.tiers
    )
    return table("Basispreise (für die Formeln fehlen noch Werte)", ("Preis", "Einheit", "Basis", "Formel"), rows)


def case_table(priced: StandardCases) -> Table:
    """Return what the standard customers pay in a year."""
    rows: Iterator[list[Cell]] = (
        [
            _name(case.name, None, provisional=case.provisional),
            f"{german.number(case.kw)} kW, {german.number(case.kwh)} kWh",
            case.gross,
            german.number(case.ct_per_kwh),
        ]
        for case in priced.cases
    )
    return evolve(table("Standardfälle", ("Fall", "Bedarf", "Im Jahr, brutto", "ct/kWh"), rows), amounts=(2, 3))


def _name(name: str, tier: int | None, *, provisional: bool = False) -> str:
    return name + (f", Stufe {tier}" if tier else "") + (" (vorläufig)" if provisional else "")
