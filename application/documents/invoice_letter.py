"""An invoice as a letter."""

from collections.abc import Iterator

from attrs import evolve, frozen

from waermekonto.application import results
from waermekonto.application.documents import blocks
from waermekonto.application.documents.blocks import Block, Letter
from waermekonto.application.documents.disclosure_pages import disclosure_pages
from waermekonto.application.documents.first_page import Outlook, first_page, new_advances
from waermekonto.application.documents.parties import AddressedInvoice, time_shares
from waermekonto.application.documents.price_pages import price_pages
from waermekonto.application.documents.sources import DocumentContext, MissingFacts
from waermekonto.application.results.views import invoice_view
from waermekonto.application.wording import german
from waermekonto.domain.billing.recomputing import workings_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.units import TimeShare
from waermekonto.domain.receivables.account import Instalment, due_days
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.tariffs.changes import PriceChange, last_change
from waermekonto.domain.tariffs.prices import Price


@frozen
class InvoiceContent:
    data: AddressedInvoice
    letter: Letter
    missing: MissingFacts
    warnings: list[str]


def invoice_content(
    contract: Contract, customer: Customer, invoice: Invoice, sources: DocumentContext
) -> InvoiceContent:
    missing = MissingFacts()
    book = contract.applied.book_for(invoice.bill.inputs)
    facts = contract.facts_named_by(invoice.bill)
    settlement = workings_of(contract, invoice.bill)
    if settlement is None:
        raise RefusedError(f"Invoice {invoice.number} does not follow from its recorded inputs. Run `verify`.")
    current = customer.addressee(customer.serials_on(sources.on))
    data = AddressedInvoice(
        invoice=invoice_view(invoice, contract, customer, invoice.issued_on),
        seller=sources.seller(missing),
        buyer=sources.buyer(contract.name, customer.addressee(invoice.addressee), current, missing),
        due_on=sources.due_on(invoice.issued_on),
        corrects_issued_on=contract.invoices[invoice.corrects].issued_on if invoice.corrects else None,
        shares=time_shares(contract, invoice, settlement),
    )
    outlook = _outlook(contract, invoice, sources)
    if invoice.kind == "bill":
        data = evolve(data, notes=(*[german.ESTIMATED] * data.invoice.estimated, new_advances(data, outlook)))
    overleaf = [] if invoice.kind == "cancellation" else [blocks.PAGE_BREAK]
    pages = [*first_page(data, outlook, sources), *overleaf, *_readings(data.invoice), *_amounts(data)]
    if invoice.kind != "cancellation" and invoice.bill.meters:
        pages += _price_pages(settlement.prices, contract, invoice, sources, missing)
        pages += disclosure_pages(contract, invoice, book, sources, missing)
    title = german.title(data.invoice)
    info = [
        ("Rechnungsnummer", str(invoice.number)),
        ("Rechnungsdatum", german.day(invoice.issued_on)),
        ("Vertrag", contract.name),
        ("Lieferzeitraum", german.days(invoice.period.start, invoice.period.last)),
        *([("Ihre Referenz", data.buyer.reference)] if data.buyer.reference else []),
        ("Telefon", data.seller.phone),
    ]
    head = f"{title} {invoice.number} vom {german.day(invoice.issued_on)}"
    letter = sources.letter(
        title + " (vorläufig)" * invoice.provisional,
        invoice.issued_on,
        data.seller,
        pages,
        running_head=head,
        buyer=data.buyer,
        info=info,
    )
    annual = facts.terms_on(invoice.period.last).cycle != "quarterly"
    unplanned = invoice.kind == "bill" and annual and not outlook.ended and not outlook.instalments
    warnings = [f"{invoice.number} names no new advances. Run `plan` before the documents if it should."] * unplanned
    return InvoiceContent(data, letter, missing, warnings)


def _price_pages(
    prices: tuple[Price, ...], contract: Contract, invoice: Invoice, sources: DocumentContext, missing: MissingFacts
) -> list[Block]:
    def work() -> tuple[list[Block], MissingFacts]:
        marked, lacking = [_with_marks(price, contract, sources) for price in prices], MissingFacts()
        return price_pages(marked, lambda price: _change(price, contract, invoice, sources), lacking), lacking

    pages, lacking = sources.once((prices, invoice.issued_on, contract.supply_known_by().began), work)
    missing += lacking
    return list(pages)


def _with_marks(price: Price, contract: Contract, sources: DocumentContext) -> Price:
    """Which indices are fuel costs changes no amount, so it may have been added to the clause since the bill."""
    clause = price.clause
    today = sources.reference_data(contract).tariffs[clause.tariff].clauses.current(sources.on).get(clause.key)
    if today is None or today.serial == clause.serial:
        return price
    marked = {
        name: evolve(rule, kind=today.indices[name].kind, description=today.indices[name].description)
        if name in today.indices
        else rule
        for name, rule in clause.indices.items()
    }
    indices = tuple(evolve(index, rule=marked[index.rule.name]) for index in price.indices)
    return evolve(price, clause=evolve(clause, indices=marked), indices=indices)


def _change(price: Price, contract: Contract, invoice: Invoice, sources: DocumentContext) -> PriceChange:
    """The price before an adjustment is no input of the bill. It is taken as known then or, failing that, now."""
    reference_data = sources.reference_data(contract)
    began = contract.supply_known_by().began if price.clause.needs_supply_start(price.rule) else None

    def work() -> PriceChange:
        try:
            return last_change(reference_data.on(invoice.issued_on), price, began)
        except RefusedError:
            return last_change(reference_data.on(sources.on), price, began)

    key = (
        price.clause.tariff,
        price.clause.serial,
        price.rule.id,
        price.tier,
        price.adjusted_on,
        tuple(price.figures.items()),
        began,
        invoice.issued_on,
    )
    change: PriceChange = sources.once(key, work)
    return change


def _outlook(contract: Contract, invoice: Invoice, sources: DocumentContext) -> Outlook:
    supply = contract.supply_known_by(sources.on)
    plans = [
        plan
        for plan in contract.plans.current(sources.on).values()
        if plan.after_bill == invoice.number
        or (plan.expected_gross is None and invoice.issued_on <= plan.first_due < invoice.period.stop.add(years=1))
    ]
    offsets = [p for p in contract.payments.known_by(sources.on) if (p.origin, p.kind) == ("offset", "advance")]
    plan = max(plans, key=lambda plan: plan.serial, default=None)
    instalments = (
        [
            Instalment(day, plan.amount, euros(p.amount for p in offsets if p.for_date == day))
            for day in due_days(plan)
            if day in supply.period and plan.amount
        ]
        if plan
        else []
    )
    return Outlook(instalments, ended=supply.period.stop <= invoice.period.stop)


def _readings(invoice: results.Invoice) -> Iterator[Block]:
    def end(value: results.MeterValue, unit: str) -> list[str]:
        return [f"{german.day(value.day)}, {german.ORIGINS[value.origin]}", f"{german.number(value.value)} {unit}"]

    if invoice.kind == "cancellation" or not invoice.meters:
        return
    yield blocks.heading("Zählerstände")
    yield blocks.table(
        ["Zähler", "Beginn", ">Stand", "Ende", ">Stand", ">Verbrauch"],
        (
            [m.meter, *end(m.opening, m.unit), *end(m.closing, m.unit), f"{german.number(m.used)} {m.unit}"]
            for m in invoice.meters
        ),
    )
    notes = ["Ein Stand gilt für das Ende seines Tages."]
    if any(meter.closing.value - meter.opening.value != meter.used for meter in invoice.meters):
        notes.append("Das Zählwerk ist übergelaufen und hat wieder bei null begonnen.")
    notes.append(
        "Wo für einen Stichtag keine Ablesung vorliegt, teilen wir den Verbrauch zeitanteilig auf und "
        "berücksichtigen dabei die "
        "Jahreszeit nach den Erfahrungswerten des Tarifs (§ 24 Abs. 3 AVBFernwärmeV)."
    )
    yield blocks.paragraph(" ".join(notes), small=True)


def _share(share: TimeShare | None) -> str:
    if share is None:
        return ""
    whole = sum(days == of for days, of in share.parts if of < 32)
    parts = [*[str(whole)] * bool(whole), *(f"{days}/{of}" for days, of in share.parts if days != of or of > 31)]
    return " + ".join(parts) + (" Tage" if share.parts[0][1] > 31 else " Mon.")


def _amounts(data: AddressedInvoice) -> Iterator[Block]:
    invoice = data.invoice
    totals = [("Netto", german.euros(invoice.net))]
    totals += (
        (f"Umsatzsteuer {german.percent(t.rate)} auf {german.euros(t.net)}", german.euros(t.vat)) for t in invoice.vat
    )
    totals.append(("!Brutto", german.euros(invoice.gross)))
    for rate, gross, vat in german.advances_by_rate(invoice):
        totals.append(
            (
                f"Abschläge: netto {german.euros(gross - vat)}, Umsatzsteuer {german.percent(rate)} "
                f"{german.euros(vat)}",
                german.euros(-gross),
            )
        )
    balance = f"!{german.balance(invoice)}", german.euros(abs(invoice.due))
    yield blocks.heading(
        "Fernwärme: Ihre Kosten"
        if invoice.kind == "bill"
        else "Fernwärme: zurückgenommene und neue Positionen"
        if invoice.kind == "correction"
        else "Fernwärme: zurückgenommene Positionen"
    )
    yield blocks.table(
        ["Position", "Zeitraum", ">Menge", ">Preis netto", ">Anteil", ">USt", ">Betrag"],
        (
            [
                german.position(line),
                german.days(line.first_day, line.last_day),
                german.quantity(line),
                german.unit_price(line),
                _share(share),
                german.percent(line.vat_rate),
                german.euros(line.net),
            ]
            for line, share in zip(invoice.lines, data.shares, strict=True)
        ),
        totals=[*totals, *([] if invoice.kind == "cancellation" else [balance])],
    )
    if any(total.rate == 0 for total in invoice.vat):
        yield blocks.paragraph("Positionen mit 0 % unterliegen nicht der Umsatzsteuer.", small=True)
    if invoice.advances and invoice.kind == "bill":
        paid = "; ".join(
            f"{german.day(advance.paid_on)}: {german.euros(advance.gross)}" for advance in invoice.advances
        )
        yield blocks.paragraph(f"Eingegangene Abschläge: {paid}.", small=True)
