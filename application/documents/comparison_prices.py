"""The part of a price sheet that shows what three standard customers pay."""

from decimal import Decimal

from pendulum import Date

from waermekonto.application.documents import blocks
from waermekonto.application.ports.letters import Block
from waermekonto.application.wording import german
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.settlement.standard_cases import CASES, FULL_LOAD_HOURS, PricedCase, priced
from waermekonto.domain.tariffs.clause import Clause
from waermekonto.domain.tariffs.prices import PriceBook


def comparison_prices(book: PriceBook, clause: Clause, day: Date) -> list[Block]:
    """Return the table of those standard customers that the tariff can price by their capacity alone."""
    rows = []
    for case in CASES:
        try:
            rows.append(_row(priced(case, book, clause, day, {})))
        except RefusedError:
            # No law asks for these figures, so a tariff that goes by flow or area still gets its sheet.
            continue
    if not rows:
        return []
    return [
        blocks.heading("Vergleichspreise"),
        blocks.table(["Standardfall", ">Leistung", ">Wärme im Jahr", ">Netto", ">Brutto", ">Mischpreis"], rows),
        blocks.paragraph(
            f"Ein ganzes Jahr zu den Preisen dieses Tages, bei {german.number(Decimal(FULL_LOAD_HOURS))} "
            "Vollbenutzungsstunden und ohne einmalige Preise. Der Mischpreis enthält die Umsatzsteuer.",
            small=True,
        ),
    ]


def _row(each: PricedCase) -> list[str]:
    return [
        blocks.marked_provisional(each.case.name, provisional=each.bill.provisional),
        f"{german.number(each.case.kw)} kW",
        german.measured(each.case.kwh),
        german.euros(each.bill.net),
        german.euros(each.bill.gross),
        f"{german.number(each.ct_per_kwh)} ct/kWh",
    ]
