"""Explaining an invoice, from its contract's stream alone."""

from collections.abc import Sequence
from fractions import Fraction

from pendulum import Date

from waermekonto.application.billing.invoices import find_invoice
from waermekonto.application.disputes.line_steps import LineSteps
from waermekonto.application.results import Explanation, Step
from waermekonto.application.results.views import invoice_view
from waermekonto.application.storage.store import Store
from waermekonto.application.tariffs.steps import given, step
from waermekonto.application.wording import german
from waermekonto.domain.billing.recomputing import workings_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.settling import facts_named_by
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import StoreError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.settlement.bill import Advance, Bill, Line, VatTotal
from waermekonto.domain.settlement.invoice import Invoice


def explain(store: Store, number: str, on: Date) -> Explanation:
    """Return the steps behind each line of an invoice and behind its balance, under its own rules."""
    contract, invoice = find_invoice(store, number, on)
    earlier = contract.billed_with(invoice).before(invoice)
    explained = []
    if invoice.kind != "cancellation":
        explained += _line_steps(contract, invoice.bill, number)
    if earlier:
        label = f"Rücknahme aus {earlier[-1].number}"
        for line, old in _line_steps(contract, earlier[-1].bill, number):
            explained.append((line.reversed(), step(label, "negation", -line.net, old, unit="€")))
    return Explanation(
        invoice=invoice_view(invoice, contract, store.load(Customer, contract.name), on),
        lines=tuple(_step_for(line, explained) for line in invoice.lines),
        due=_due(invoice, earlier),
    )


def _line_steps(contract: Contract, bill: Bill, number: str) -> list[tuple[Line, Step]]:
    settlement = workings_of(contract, bill)
    if settlement is None:
        raise StoreError(Message("disputes.does-not-follow", number=number))
    steps = LineSteps(contract, facts_named_by(contract, bill))
    return [(worked.line, steps.of(worked)) for worked in settlement.worked]


def _step_for(line: Line, explained: Sequence[tuple[Line, Step]]) -> Step:
    """Return a line's explanation. Two fees of one day and amount are equal lines, and their labels tell them apart."""
    alike = [(other, found) for other, found in explained if other.as_charged == line.as_charged]
    other, found = min(alike, key=lambda pair: (pair[0] != line, pair[0].name != line.name))
    if other == line:
        return found
    moved = given("Rundungsausgleich aus unveränderten Positionen", line.net - other.net, unit="€")
    return step(found.label, "sum", line.net, found, moved, unit="€")


def _due(invoice: Invoice, earlier: Sequence[Invoice]) -> Step:
    parts = []
    for total in invoice.vat:
        nets = (given(line.name, line.net, unit="€") for line in invoice.lines if line.vat_rate == total.rate)
        parts += [
            step(f"Netto zu {german.percent(total.rate)}", "sum", total.net, *nets, unit="€"),
            _vat(invoice, total, earlier),
        ]
    if invoice.bill.one_off:
        return step("Rechnungsbetrag", "sum", invoice.gross, *parts, unit="€")
    gross = step("Brutto", "sum", invoice.gross, *parts, unit="€")
    paid = step("Abschläge", "sum", invoice.paid, *map(_advance, invoice.advances), unit="€")
    return step("Rechnungsbetrag nach Abschlägen", "difference", invoice.gross - invoice.paid, gross, paid, unit="€")


def _vat(invoice: Invoice, total: VatTotal, earlier: Sequence[Invoice]) -> Step:
    label = f"Umsatzsteuer {german.percent(total.rate)}"
    fresh = [] if invoice.kind == "cancellation" else [t for t in invoice.bill.vat if t.rate == total.rate]
    if not earlier:
        return _tax(label, total, invoice.bill)
    invoiced = [
        given(f"berechnet mit {i.number}", t.vat, unit="€") for i in earlier for t in i.vat if t.rate == total.rate
    ]
    now = _tax("neu berechnet", fresh[0], invoice.bill) if fresh else given("neu berechnet", 0, unit="€")
    return step(label, "difference", total.vat, now, *invoiced, unit="€")


def _tax(label: str, total: VatTotal, bill: Bill) -> Step:
    gross_lines = [line for line in bill.lines if line.vat_rate == total.rate and line.gross is not None]
    if not gross_lines:
        return _tax_on_net(label, total)
    gross = euros(line.amount for line in gross_lines)
    net = euros(line.net for line in gross_lines)
    share = Fraction(total.rate) / (100 + Fraction(total.rate))
    factors = (given("Positionen brutto", gross, unit="€"), given("Satz / (100 + Satz)", share))
    exact = step("Brutto × Steueranteil", "product", Fraction(gross) * share, *factors)
    held = step("in Bruttopreisen enthalten", "round", gross - net, exact, places=2, unit="€")
    rest = VatTotal(total.rate, total.net - net, total.vat - held.value)
    added = [_tax_on_net("auf Nettopositionen", rest)] if rest.net else []
    return step(label, "sum", total.vat, held, *added, unit="€")


def _tax_on_net(label: str, total: VatTotal) -> Step:
    rate = Fraction(total.rate) / 100
    exact = step(
        "Netto × Satz", "product", Fraction(total.net) * rate, given("Netto", total.net, unit="€"), given("Satz", rate)
    )
    return step(label, "round", total.vat, exact, places=2, unit="€")


def _advance(advance: Advance) -> Step:
    contained = f"darin {german.euros(advance.vat)} USt zu {german.percent(advance.vat_rate)}"
    return given(f"gezahlt am {german.day(advance.paid_on)}, {contained}", advance.gross, unit="€")
