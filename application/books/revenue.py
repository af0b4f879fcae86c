"""Revenue and heat by tariff, price and month."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from attrs import evolve, frozen

from waermekonto.application import arguments, results
from waermekonto.application.arguments import Day
from waermekonto.application.books.surveys import ReportRequest, Surveyed, survey
from waermekonto.application.context import Context
from waermekonto.application.ports.bookkeeping import Sheet
from waermekonto.application.use_case import use_case
from waermekonto.domain.books.invoices import shares_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.settling import facts_named_by
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.kernel.days import Period, month_label, month_of
from waermekonto.domain.kernel.units import UNITS
from waermekonto.domain.settlement.bill import Bill
from waermekonto.domain.settlement.invoice import Invoice

_IN_KWH = {name for name, unit in UNITS.items() if unit.medium == "heat"}


@frozen(kw_only=True)
class ShowRevenue(ReportRequest):
    """The request for the revenue that counts on some days."""

    first_day: Day
    last_day: Day
    entries: bool = False


@use_case(ShowRevenue)
def revenue(context: Context, request: ShowRevenue) -> results.RevenueReport:
    """Return the net revenue and the heat of each price, by the month in which the books count it."""
    days = arguments.days(request.first_day, request.last_day)
    sums: dict[tuple[str, str, str], results.RevenueRow] = {}
    entries = []
    for entry in survey(context, request, partial(_entries, days=days)):
        key = (entry.month, entry.tariff, entry.price)
        row = sums.get(key) or evolve(entry, contract=None, number=None, kwh=Decimal(0), net=ZERO_EUROS)
        sums[key] = evolve(row, kwh=row.kwh + entry.kwh, net=row.net + entry.net)
        if request.entries or request.out:
            entries.append(entry)
    rows = tuple(sums[key] for key in sorted(sums))
    if request.out:
        headings = ("Monat", "Tarif", "Preis", "kWh", "Netto €")
        figures = [(row.month, row.tariff, row.price, row.kwh, row.net) for row in rows]
        details = [(e.month, e.tariff, e.price, e.kwh, e.net, e.contract, e.number) for e in entries]
        sheets = [
            Sheet("Erlöse", headings, figures),
            Sheet("Einzelposten", (*headings, "Vertrag", "Rechnung"), details),
        ]
        context.writers.write_workbook(request.out, sheets)
    return results.RevenueReport(
        first_day=days.start,
        last_day=days.last,
        rows=rows,
        net=euros(row.net for row in rows),
        entries=tuple(entries) if request.entries else (),
    )


def _entries(surveyed: Surveyed, contract: Contract, *, days: Period) -> Iterator[results.RevenueRow]:
    placements = surveyed.books.placements(contract.name, surveyed.on)
    for invoice in contract.invoices.values():
        for day, source, sign in shares_of(contract, invoice, placements):
            if day not in days or invoice.issued_on > surveyed.on:
                continue
            for (tariff, price), (kwh, net) in _added_by(contract, source).items():
                if kwh or net:
                    yield results.RevenueRow(
                        month=month_label(month_of(day)),
                        tariff=tariff,
                        price=price,
                        kwh=0 + sign * kwh,
                        net=ZERO_EUROS + sign * net,
                        contract=contract.name,
                        number=invoice.number,
                    )


def _added_by(contract: Contract, invoice: Invoice) -> dict[tuple[str, str], list[Decimal]]:
    """Return a bill's heat and net amount by tariff and price, or what a correction changes in them."""
    sums: defaultdict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [Decimal(0), ZERO_EUROS])
    bills: list[tuple[Bill, int]] = [(invoice.bill, 1)]
    bills += ((earlier.bill, -1) for earlier in contract.billed_with(invoice).before(invoice)[-1:])
    for bill, sign in bills:
        facts = facts_named_by(contract, bill)
        for line in bill.lines:
            tariff = facts.terms_on(facts.supply.nearest_day(line.period.start)).tariff_id
            figures = sums[tariff, line.price]
            figures[0] += sign * line.quantity if line.unit in _IN_KWH else 0
            figures[1] += sign * line.net
    return sums
