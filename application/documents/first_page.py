"""Page one of an invoice: what a customer asks first."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from attrs import frozen

from waermekonto.application.documents import blocks
from waermekonto.application.documents.amount_pages import amounts_table
from waermekonto.application.documents.correction_words import Correction
from waermekonto.application.documents.document_context import DocumentContext, grouped
from waermekonto.application.documents.payment_words import by_mandate, purpose, to_transfer
from waermekonto.application.ports.letters import Block
from waermekonto.application.ports.parties import AddressedInvoice, Mandate, Seller
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.receivables.due_days import working_day_from
from waermekonto.domain.receivables.ledger import Instalment
from waermekonto.domain.receivables.payment_terms import PaymentTerms

_KEEP_TWO_YEARS = (
    "Betrifft diese Rechnung Arbeiten an einem Grundstück, müssen Sie sie auch als Privatperson zwei Jahre lang "
    "aufbewahren, gerechnet vom Ende dieses Jahres (§ 14b Abs. 1 Satz 5 UStG)."
)
_MOST_NAMES_ON_PAGE_ONE = 6


@frozen
class Outlook:
    """What follows a bill: new advances, or the end of the contract."""

    instalments: list[Instalment]
    ended: bool


def first_page(
    data: AddressedInvoice,
    terms: PaymentTerms,
    outlook: Outlook,
    document_context: DocumentContext,
    *,
    on_request: bool,
    correction: Correction | None,
) -> list[Block]:
    """Return page one: the main figures, what to pay and when, and the new advances."""
    invoice = data.invoice
    heat = "Wärme (geschätzt)" if invoice.estimated else "Wärme", german.measured(invoice.kwh)
    balance = german.balance(invoice), german.euros(abs(invoice.due))
    costs = "Kosten brutto", german.euros(invoice.gross)
    figures = {
        "bill": [heat, costs, ("Ihre Abschläge", german.euros(invoice.paid)), balance],
        "correction": [*_totals_compared(correction), balance],
        "cancellation": [
            ("Ihre gezahlten Abschläge", german.euros(-invoice.paid)),
            ("Storniert brutto", german.euros(-invoice.gross)),
        ],
    }[invoice.kind]
    if invoice.one_off:
        figures = [figure for figure in figures if figure != heat and "Abschläge" not in figure[0]]
    is_for_heat = invoice.kind == "bill" and not invoice.one_off
    if invoice.kind != "cancellation" and terms.unpaid != max(invoice.due, Decimal(0)):
        figures[-1:] = [("Rechnungsbetrag", german.euros(invoice.due)), ("Noch zu zahlen", german.euros(terms.unpaid))]
    return [
        blocks.paragraph(document_context.text("greeting")),
        blocks.paragraph(_opening(data)),
        blocks.figures(*figures),
        _payment(data, terms),
        *(blocks.notice(title, lines) for title, lines in _notices(data, correction, on_request)),
        *(_changes(correction) if correction else ()),
        *(_advances(data, outlook) if is_for_heat else ()),
        *(_overview(data) if is_for_heat else ()),
        *(_one_off_amounts(data) if invoice.one_off else ()),
        blocks.paragraph(f"{document_context.text('closing')}\n{data.seller.name}"),
    ]


def _totals_compared(correction: Correction | None) -> Iterator[tuple[str, str]]:
    if correction:
        yield "Kosten bisher", german.euros(correction.gross_before)
        yield "Kosten neu", german.euros(correction.gross_after)


def _changes(correction: Correction) -> Iterator[Block]:
    yield blocks.heading("Was sich ändert")
    yield correction.table()
    yield from (blocks.paragraph(remark, small=True) for remark in correction.vat_remarks())


def _one_off_amounts(data: AddressedInvoice) -> Iterator[Block]:
    yield from amounts_table(data)
    yield blocks.paragraph(_KEEP_TWO_YEARS, small=True)


def _overview(data: AddressedInvoice) -> Iterator[Block]:
    invoice = data.invoice
    names = list(dict.fromkeys(line.name for line in invoice.lines))
    if len(names) <= _MOST_NAMES_ON_PAGE_ONE:
        sums = ([name, german.euros(euros(line.net for line in invoice.lines if line.name == name))] for name in names)
        vat = ["Umsatzsteuer", german.euros(invoice.gross - invoice.net)]
        yield blocks.heading("Ihre Kosten im Überblick")
        yield blocks.table(["Position", ">Betrag"], [*sums, vat], totals=[("!Brutto", german.euros(invoice.gross))])
    yield blocks.paragraph("Zählerstände, Positionen und die Berechnung der Preise finden Sie auf den nächsten Seiten.")


def _opening(data: AddressedInvoice) -> str:
    invoice = data.invoice
    days = f"vom {german.day(invoice.first_day)} bis {german.day(invoice.last_day)}"
    subject = f"unsere Leistung vom {german.day(invoice.first_day)}" if invoice.one_off else f"Ihre Fernwärme {days}"
    if data.corrects_issued_on is None:
        return f"hiermit rechnen wir {subject} ab."
    bill = f"unsere Rechnung {invoice.corrects} vom {german.day(data.corrects_issued_on)} für {subject}"
    if invoice.kind == "correction":
        return f"hiermit korrigieren wir {bill}. Berechnet wird nur der Unterschied."
    return f"hiermit stornieren wir {bill}, mit allen Korrekturen dazu."


def _payment(data: AddressedInvoice, terms: PaymentTerms) -> Block:
    if amount := to_transfer(terms, data.buyer.mandate):
        return blocks.transfer(data.payment_terms, data.seller, amount, purpose(data.invoice))
    return blocks.paragraph(data.payment_terms)


def _notices(
    data: AddressedInvoice, correction: Correction | None, on_request: bool
) -> Iterator[tuple[str, list[str]]]:
    invoice = data.invoice
    if invoice.reason:
        yield "Grund der Stornierung", [invoice.reason]
    if correction and invoice.causes:
        yield "Anlass der Korrektur", correction.causes()
    if invoice.awaited:
        then = "rechnen wir nach, wenn Sie oder wir es verlangen" if on_request else "rechnen wir nach"
        late = f"Diese Indexwerte liegen noch nicht endgültig vor. Sobald sie veröffentlicht sind, {then}."
        yield "Diese Abrechnung ist vorläufig", [late, *german.awaited(invoice)]
    if invoice.estimated and invoice.kind != "cancellation":
        yield "Ihr Zählerstand ist geschätzt", [german.ESTIMATED]


def _advances(data: AddressedInvoice, outlook: Outlook) -> Iterator[Block]:
    if outlook.instalments and not outlook.ended:
        yield blocks.heading("Ihre neuen Abschläge")
    yield blocks.paragraph(new_advances(data, outlook))


def new_advances(data: AddressedInvoice, outlook: Outlook) -> str:
    """Return the sentences about the advances that follow a bill."""
    if outlook.ended:
        return "Dies ist Ihre Schlussrechnung. Weitere Abschläge fallen nicht an."
    if not outlook.instalments:
        return "Neue Abschläge setzen wir mit dieser Rechnung nicht fest."
    how = how_to_pay_advances(data.invoice.contract, data.seller, data.buyer.mandate, outlook.instalments)
    return " ".join([*_schedule(outlook.instalments), *how])


def _schedule(instalments: Sequence[Instalment]) -> Iterator[str]:
    for amount, group in groupby(instalments, key=lambda each: each.amount):
        days = [each.due_on for each in group]
        if len(days) == 1:
            yield f"Ein Abschlag von {german.euros(amount)} brutto ist am {german.day(days[0])} fällig."
        else:
            yield (
                f"{len(days)} Abschläge von je {german.euros(amount)} brutto sind am {days[0].day}. jedes Monats "
                f"fällig, vom {german.day(days[0])} bis zum {german.day(days[-1])}."
            )
    if put_off := [each.payable_on for each in instalments if each.payable_on > working_day_from(each.due_on)]:
        yield f"Was davon vor dem {german.day(put_off[-1])} liegt, ist erst an diesem Tag fällig."
    for each in instalments:
        if each.offset == each.amount:
            which = "Der erste" if each is instalments[0] else f"Der Abschlag am {german.day(each.due_on)}"
            yield f"{which} ist mit Ihrem Guthaben schon bezahlt."
        elif each.offset:
            which = "ersten" if each is instalments[0] else f"Abschlag am {german.day(each.due_on)}"
            yield f"Vom {which} bleiben nach der Verrechnung {german.euros(each.amount - each.offset)}."


def how_to_pay_advances(
    contract: str, seller: Seller, mandate: Mandate | None, instalments: Sequence[Instalment]
) -> Iterator[str]:
    """Yield the sentence that follows a list of advances, unless a credit has paid them all."""
    if all(each.offset and each.offset == each.amount for each in instalments):
        return
    what = "die offenen Beträge" if any(each.offset for each in instalments) else "sie"
    if mandate:
        yield f"Wir buchen {what} {by_mandate(mandate, seller)}"
    else:
        account = grouped(seller.iban)
        yield f"Bitte überweisen Sie {what} auf das Konto {account}, mit dem Text „Abschlag Vertrag {contract}“."
