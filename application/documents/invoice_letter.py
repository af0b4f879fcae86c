"""An invoice as a letter."""

from attrs import evolve, frozen

from waermekonto.application.documents import blocks
from waermekonto.application.documents.amount_pages import amounts_table, readings_table
from waermekonto.application.documents.blocks import marked_provisional
from waermekonto.application.documents.correction_words import Correction
from waermekonto.application.documents.disclosure_pages import disclosure_pages
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.first_page import Outlook, first_page, new_advances
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.documents.payment_words import payment_sentences
from waermekonto.application.documents.price_pages import price_pages
from waermekonto.application.documents.time_shares import time_shares
from waermekonto.application.ledgers.loading import Ledgers
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.ports.parties import AddressedInvoice
from waermekonto.application.results.views import invoice_view
from waermekonto.application.wording import german
from waermekonto.domain.billing.addressing import addressee_put_right
from waermekonto.domain.billing.recomputing import workings_of
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.contracts.settling import facts_named_by
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message, Worded, say
from waermekonto.domain.receivables.ledger import Ledger
from waermekonto.domain.receivables.payment_terms import request_for
from waermekonto.domain.settlement.invoice import Invoice
from waermekonto.domain.supply.collection import PrintedTerms
from waermekonto.domain.supply.payments import AdvancePlan
from waermekonto.domain.tariffs.changes import PriceChange, last_change
from waermekonto.domain.tariffs.prices import Price


@frozen
class InvoiceContent:
    """What an invoice's document says, as data and as a letter, and what it lacks."""

    data: AddressedInvoice
    letter: Letter
    missing: MissingFacts
    warnings: tuple[Worded, ...]
    printed: PrintedTerms | None
    """What is to be recorded if this becomes the invoice's first final document."""


def invoice_content(
    contract: Contract, customer: Customer, invoice: Invoice, document_context: DocumentContext
) -> InvoiceContent:
    """Return the content of an invoice's document, worked out from the inputs that its bill names."""
    missing = MissingFacts()
    book = contract.applied.book_for(invoice.bill.inputs)
    settlement = workings_of(contract, invoice.bill)
    if settlement is None:
        raise RefusedError(Message("documents.bill-does-not-follow", number=invoice.number))
    current = customer.addressee(customer.serials_on(document_context.on))
    on = document_context.on
    credit_terms = Ledgers(document_context.store, [contract], on, {contract.name: customer}).terms(contract)
    request = request_for(contract, invoice, credit_terms, on)
    terms = request.terms
    view = invoice_view(invoice, contract, customer, invoice.issued_on)
    seller = document_context.seller(missing)
    buyer = document_context.buyer(
        contract.name, addressee_put_right(contract, customer, invoice, on), current, missing
    )
    has_account = customer.bank_account(max(on, customer.addressees.last_change), on) is not None
    data = AddressedInvoice(
        invoice=view,
        seller=seller,
        buyer=buyer,
        due_on=terms.due_on,
        payable=terms.unpaid or min(view.due + terms.credit.refunded, ZERO_EUROS),
        payment_terms=" ".join(payment_sentences(view, terms, seller, buyer.mandate, has_account=has_account)),
        corrects_issued_on=contract.invoices[invoice.corrects].issued_on if invoice.corrects else None,
        shares=time_shares(contract, invoice, settlement),
    )
    outlook = _outlook(contract, invoice, request.ledger)
    is_for_heat = invoice.kind == "bill" and not view.one_off
    if is_for_heat:
        estimated = [german.ESTIMATED] if data.invoice.estimated else []
        data = evolve(data, notes=(*estimated, new_advances(data, outlook)))
    correction = Correction(contract, invoice, view) if invoice.kind == "correction" else None
    if correction:
        data = evolve(data, notes=(correction.sentence(), *correction.vat_remarks()))
    overleaf = [] if invoice.kind == "cancellation" else [blocks.PAGE_BREAK]
    pages = [
        *first_page(
            data, terms, outlook, document_context, on_request=_is_on_request(settlement.prices), correction=correction
        ),
    ]
    if not view.one_off:
        pages += [*overleaf, *readings_table(data.invoice), *amounts_table(data)]
    if invoice.kind != "cancellation" and invoice.bill.meters:
        pages += _price_pages(settlement.prices, contract, invoice, document_context, missing)
        pages += disclosure_pages(contract, invoice, book, document_context, missing)
    title = german.title(data.invoice)
    info = [
        ("Rechnungsnummer", str(invoice.number)),
        ("Rechnungsdatum", german.day(invoice.issued_on)),
        *([("Kontostand vom", german.day(on))] if on != invoice.issued_on else []),
        ("Vertrag", contract.name),
        (
            "Leistungsdatum" if view.one_off else "Lieferzeitraum",
            german.days(invoice.period.start, invoice.period.last),
        ),
        *([("Ihre Referenz", data.buyer.reference)] if data.buyer.reference else []),
        ("Telefon", data.seller.phone),
    ]
    head = f"{title} {invoice.number} vom {german.day(invoice.issued_on)}"
    letter = document_context.letter(
        marked_provisional(title, provisional=invoice.provisional),
        invoice.issued_on,
        data.seller,
        pages,
        running_head=head,
        buyer=data.buyer,
        info=info,
    )
    unplanned = is_for_heat and _lacks_plan(contract, invoice, outlook)
    warnings = (say("documents.no-new-advances", about=invoice.number),) if unplanned else ()
    return InvoiceContent(data, letter, missing, (*warnings, *missing.stood_in), request.to_record)


def _lacks_plan(contract: Contract, bill: Invoice, outlook: Outlook) -> bool:
    """Tell whether a bill for heat would be expected to name new advances, and has none to name."""
    is_annual = facts_named_by(contract, bill.bill).terms_on(bill.period.last).cycle != "quarterly"
    is_latest = all(period.stop <= bill.period.stop for period in contract.billed_periods)
    return is_annual and is_latest and not outlook.ended and not outlook.instalments


def _is_on_request(prices: tuple[Price, ...]) -> bool:
    """Tell whether an awaited index value will correct the bill only if a party asks."""
    return any(price.provisional and price.clause.late_values == "on_request" for price in prices)


def _price_pages(
    prices: tuple[Price, ...],
    contract: Contract,
    invoice: Invoice,
    document_context: DocumentContext,
    missing: MissingFacts,
) -> list[Block]:
    def work() -> tuple[list[Block], MissingFacts]:
        marked = [_with_index_kinds(price, contract, document_context) for price in prices]
        lacking = MissingFacts()
        return price_pages(marked, lambda price: _change(price, contract, invoice, document_context), lacking), lacking

    pages, lacking = document_context.once((prices, invoice.issued_on, contract.supply_known_by().began), work)
    missing += lacking
    return list(pages)


def _with_index_kinds(price: Price, contract: Contract, document_context: DocumentContext) -> Price:
    """Return a price whose indices have the kinds and descriptions of today's clause.

    Which indices are fuel costs changes no amount, so it may have been added to the clause since the bill.
    """
    clause = price.clause
    today = (
        document_context.reference_data(contract)
        .tariffs[clause.tariff]
        .clauses.current(document_context.on)
        .get(clause.key)
    )
    if today is None or today.serial == clause.serial:
        return price
    marked = {
        name: evolve(rule, kind=today.indices[name].kind, description=today.indices[name].description)
        if name in today.indices
        else rule
        for name, rule in clause.indices.items()
    }
    indices = tuple(evolve(index, rule=marked[index.rule.name]) for index in price.indices)
    named = tuple(_with_index_kinds(each, contract, document_context) for each in price.named)
    return evolve(price, clause=evolve(clause, indices=marked), indices=indices, named=named)


def _change(price: Price, contract: Contract, invoice: Invoice, document_context: DocumentContext) -> PriceChange:
    """Return how a price changed at its last adjustment.

    The price before an adjustment is no input of the bill. It is taken as known then or, failing that, now.
    """
    reference_data = document_context.reference_data(contract)
    began = contract.supply_known_by().began if price.clause.needs_supply_start(price.rule) else None

    def work() -> PriceChange:
        try:
            return last_change(reference_data.on(invoice.issued_on), price, began)
        except RefusedError:
            return last_change(reference_data.on(document_context.on), price, began)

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
    return document_context.once(key, work)


def _outlook(contract: Contract, invoice: Invoice, ledger: Ledger) -> Outlook:
    def follows_bill(plan: AdvancePlan) -> bool:
        if plan.after_bill is None:
            return invoice.period.stop <= plan.first_due < invoice.period.stop.add(years=1)
        # A plan outlives the cancellation of its bill, so the bill in that one's place announces it.
        return contract.invoices[plan.after_bill].period.stop == invoice.period.stop

    days = {
        claim.day
        for claim in ledger.claims
        if claim.plan and claim.amount and claim.day >= invoice.issued_on and follows_bill(claim.plan)
    }
    ended = contract.supply_known_by(ledger.on).period.stop <= invoice.period.stop
    return Outlook([each for each in ledger.instalments if each.due_on in days], ended=ended)
