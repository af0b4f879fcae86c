"""The reports for the tax adviser and the management. Each comes with its workbook."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import partial

from attrs import evolve

from waermekonto.application.books.accrual import accrual
from waermekonto.application.books.ageing import arrears_by_age
from waermekonto.application.books.revenue import revenue
from waermekonto.application.books.vat_return import vat_return
from waermekonto.application.queries.setup import setup
from waermekonto.application.results import AgeGroup
from waermekonto.application.wording import german, german_books
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step
from waermekonto.infrastructure.web.console.books.periods import day_fields, last_month, last_year_end, month_field
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.overviews import notices
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.payments.claims import claim_link
from waermekonto.infrastructure.web.console.reports import AmountChart, Cell, Report, contract_link, report, table

pages = Pages()
_METHODS = german_books.METHODS | {"charge": "einmaliger Posten"}


def _kwh(value: Decimal) -> str:
    return f"{german.number(value)} kWh" if value else ""


def _vat_return(step: Step) -> Report:
    result = step.call(vat_return, step["month"], out=step.folder / f"umsatzsteuer-{step['month']}.xlsx")
    rows: list[tuple[Cell, ...]] = []
    for rate in result.rates:
        percent = german.percent(rate.rate)
        rows += ((percent, german_books.VAT_PARTS[part.name], None, part.net, part.vat) for part in rate.parts)
        rows.append((percent, "Summe", rate.field, rate.net, rate.vat))
    if result.written_off:
        rows.append((None, "Minderung der Bemessungsgrundlage", "50", result.written_off, None))
    return report(
        f"{german.period(result.month)}: Der Monat ist {'abgeschlossen' if result.closed else 'offen'}.",
        table("Umsätze", ("Satz", "Art", "Kennzahl", "Netto", "Umsatzsteuer"), rows),
        figures=[(result.vat, "Umsatzsteuer")],
        warnings=result.notes,
    )


def _accrual(step: Step) -> Report:
    result = step.call(accrual, step["day"], out=step.folder / f"abgrenzung-{step['day']}.xlsx")
    parts = [(each.contract, part) for each in result.contracts for part in each.parts]
    rows = (
        (
            contract_link(name),
            german.days(part.first_day, part.last_day),
            _METHODS[part.method],
            _kwh(part.kwh),
            part.net,
        )
        for name, part in parts
    )
    shown = report(
        f"Abgrenzung zum {german.day(result.day)}: Konto {result.debit} an Konto {result.credit}.",
        notices("Nicht bewertet", result.refused),
        table("Verträge", ("Vertrag", "Zeitraum", "Ermittelt", "Wärme", "Netto"), rows),
        figures=[
            (result.net, "nicht abgerechnet, netto"),
            (_kwh(result.kwh) or "0 kWh", "Wärme"),
            (result.advances, "erhaltene Abschläge"),
        ],
        warnings=result.warnings,
    )
    return _with_chart(shown, "Netto nach Art der Ermittlung", ((_METHODS[part.method], part.net) for _, part in parts))


def _revenue(step: Step) -> Report:
    first, last = step["first_day"], step["last_day"]
    result = step.call(revenue, first_day=first, last_day=last, out=step.folder / f"erloese-{first}-{last}.xlsx")
    clauses = [clause for versions in step.call(setup).clauses.values() for clause in versions]
    tariffs = {clause.tariff: clause.name for clause in clauses}
    prices = {(clause.tariff, rule.id): rule.name for clause in clauses for rule in clause.prices.values()}
    rows = (
        (
            german.period(row.month),
            tariffs.get(row.tariff, row.tariff),
            prices.get((row.tariff, row.price), row.price),
            _kwh(row.kwh),
            row.net,
        )
        for row in result.rows
    )
    shown = report(
        f"Erlöse {german.days(result.first_day, result.last_day)}.",
        table("Erlöse", ("Monat", "Tarif", "Preis", "Wärme", "Netto"), rows),
        figures=[(result.net, "netto")],
    )
    by_month = sorted((row.month, row.net) for row in result.rows)
    return _with_chart(shown, "Netto nach Monat", ((german.period(month), net) for month, net in by_month))


def _age(group: AgeGroup) -> str:
    return f"{group.least_days}–{group.most_days} Tage" if group.most_days else f"ab {group.least_days} Tagen"


def _arrears(step: Step) -> Report:
    result = step.call(arrears_by_age, entries=True, out=step.folder / f"rueckstaende-{step.context.today()}.xlsx")
    groups = (
        (_age(g), german.number(Decimal(g.count)), g.invoices, g.advances, g.invoices + g.advances)
        for g in result.groups
    )
    largest = sorted(result.entries, key=lambda each: -each.amount)
    claims = (
        (contract_link(e.contract), claim_link(e.contract, e.claim), e.due_on, e.amount, e.held or None)
        for e in largest
    )
    shown = report(
        f"Rückstände am {german.day(result.day)}.",
        table("Nach Alter", ("Überfällig", "Forderungen", "Rechnungen", "Abschläge", "Zusammen"), groups),
        table("Die größten Forderungen", ("Vertrag", "Forderung", "Fällig am", "Offen", "Davon gesperrt"), claims),
        figures=[(result.total, "überfällig")],
    )
    return _with_chart(shown, "Überfällig nach Alter", ((_age(g), g.invoices + g.advances) for g in result.groups))


def _with_chart(shown: Report, title: str, amounts: Iterable[tuple[str, Decimal]]) -> Report:
    sums: defaultdict[str, Decimal] = defaultdict(Decimal)
    for label, amount in amounts:
        sums[label] += amount
    return evolve(shown, chart=AmountChart(title, tuple(sums.items()))) if any(sums.values()) else shown


_report = partial(Action, area="Berichte", button="Bericht erstellen", role="reader", is_long=True, has_preview=False)
add_action(
    pages,
    _report(
        path="/berichte/umsatzsteuer",
        title="Umsatzsteuer-Voranmeldung",
        help="Die Zahlen eines Monats nach Steuersatz, mit den Kennzahlen des Formulars. "
        "Abschläge zählen, wenn sie eingehen. Die Excel-Datei nennt jeden Einzelposten.",
        ask=lambda subject: Questions([month_field(subject)]),
        do=_vat_return,
    ),
    menu=(20, "Umsatzsteuer"),
)
add_action(
    pages,
    _report(
        path="/berichte/abgrenzung",
        title="Abgrenzung",
        help="Der Wert der Wärme, die bis zum Stichtag geliefert und noch nicht in den Büchern ist. "
        "Fehlende Zählerstände werden dafür geschätzt. Gebucht wird nichts.",
        ask=lambda subject: Questions(
            [Field("day", "Stichtag", "day", required=True, preset=str(last_year_end(subject)))]
        ),
        do=_accrual,
    ),
    menu=(30, "Abgrenzung"),
)
add_action(
    pages,
    _report(
        path="/berichte/erloese",
        title="Erlöse",
        help="Erlöse und Wärme nach Tarif und Preis, in dem Monat, in dem die Bücher sie zählen.",
        ask=lambda subject: Questions(day_fields(last_year_end(subject).start_of("year"), last_month(subject).last)),
        do=_revenue,
    ),
    menu=(40, "Erlöse"),
)
add_action(
    pages,
    _report(
        path="/berichte/rueckstaende",
        title="Rückstände nach Alter",
        help="Überfällige Rechnungen und Abschläge mit Kosten und Zinsen, nach den Tagen seit ihrer Fälligkeit.",
        ask=lambda _: Questions(),
        do=_arrears,
    ),
    menu=(50, "Rückstände"),
)
