"""Arrears by age."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import evolve, frozen

from waermekonto.application import results
from waermekonto.application.books.surveys import ReportRequest, Surveyed, survey
from waermekonto.application.context import Context
from waermekonto.application.ports.bookkeeping import Sheet
from waermekonto.application.use_case import use_case
from waermekonto.application.wording import german_books
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros

_AGES = ((1, 30), (31, 60), (61, 90), (91, 180), (181, 365), (366, None))


@frozen(kw_only=True)
class ShowArrearsByAge(ReportRequest):
    """The request for what is overdue on a day."""

    entries: bool = False


@use_case(ShowArrearsByAge)
def arrears_by_age(context: Context, request: ShowArrearsByAge) -> results.ArrearsByAge:
    """Return the overdue invoices and advances with their costs and interest, by the days since they fell due."""
    groups = [
        results.AgeGroup(least_days=least, most_days=most, count=0, invoices=ZERO_EUROS, advances=ZERO_EUROS)
        for least, most in _AGES
    ]
    entries = []
    for claim, is_advance in survey(context, request, _overdue):
        position = sum(least <= claim.days for least, _ in _AGES) - 1
        group = evolve(groups[position], count=groups[position].count + 1)
        if is_advance:
            groups[position] = evolve(group, advances=group.advances + claim.amount)
        else:
            groups[position] = evolve(group, invoices=group.invoices + claim.amount)
        if request.entries or request.out:
            entries.append(claim)
    if request.out:
        context.writers.write_workbook(request.out, _sheets(groups, entries))
    return results.ArrearsByAge(
        day=context.day(request.on),
        groups=tuple(groups),
        total=euros(group.invoices + group.advances for group in groups),
        entries=tuple(entries) if request.entries else (),
    )


def _overdue(surveyed: Surveyed, contract: Contract) -> Iterator[tuple[results.OverdueClaim, bool]]:
    for claim in surveyed.ledgers.of(contract).open_claims:
        days = surveyed.on.toordinal() - claim.due_on.toordinal()
        if days > 0:
            overdue = results.OverdueClaim(
                contract=contract.name,
                claim=claim.key,
                due_on=claim.due_on,
                days=days,
                amount=claim.open.total,
                held=claim.held_on(surveyed.on),
            )
            yield overdue, claim.kind == "advance"


def _sheets(groups: list[results.AgeGroup], entries: list[results.OverdueClaim]) -> list[Sheet]:
    figures = [
        (Decimal(g.least_days), Decimal(g.most_days) if g.most_days else None, Decimal(g.count), g.invoices, g.advances)
        for g in groups
    ]
    details = [
        (e.contract, german_books.document(e.claim), e.due_on, Decimal(e.days), e.amount, e.held) for e in entries
    ]
    return [
        Sheet("Rückstände", ("Von Tagen", "Bis Tage", "Anzahl", "Rechnungen €", "Abschläge €"), figures),
        Sheet("Einzelposten", ("Vertrag", "Beleg", "Fällig", "Tage", "Offen €", "Davon strittig €"), details),
    ]
