"""Page one of an invoice: what a customer asks first."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen

from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext, grouped
from waermekonto.application.ports.letters import Block
from waermekonto.application.ports.parties import AddressedInvoice
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import ZERO_EUROS, euros
from waermekonto.domain.receivables.account import Instalment

_MOST_NAMES_ON_PAGE_ONE = 6


@frozen
class Outlook:
    """What follows a bill: new advances, or the end of the contract."""

    instalments: list[Instalment]
    ended: bool


def first_page(data: AddressedInvoice, outlook: Outlook, document_context: DocumentContext) -> list[Block]:
    """Return page one: the main figures, what to pay and when, and the new advances."""
    invoice = data.invoice
    heat = "Wärme (geschätzt)" if invoice.estimated else "Wärme", f"{german.number(invoice.kwh)} kWh"
    balance = german.balance(invoice), german.euros(abs(invoice.due))
    costs = "Kosten brutto", german.euros(invoice.gross)
    figures = {
        "bill": [heat, costs, ("Ihre Abschläge", german.euros(invoice.paid)), balance],
        "correction": [heat, ("Änderung brutto", german.euros(invoice.gross)), balance],
        "cancellation": [
            ("Abschläge wieder frei", german.euros(-invoice.paid)),
            ("Storniert brutto", german.euros(-invoice.gross)),
        ],
    }[invoice.kind]
    return [
        blocks.paragraph(document_context.text("greeting")),
        blocks.paragraph(_opening(data)),
        blocks.figures(*figures),
        blocks.paragraph(" ".join(_payment(data, outlook))),
        *(blocks.notice(title, lines) for title, lines in _notices(data)),
        *(_advances(data, outlook) if invoice.kind == "bill" else ()),
        *(_overview(data) if invoice.kind == "bill" else ()),
        blocks.paragraph(f"{document_context.text('closing')}\n{data.seller.name}"),
    ]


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
    if data.corrects_issued_on is None:
        return f"hiermit rechnen wir Ihre Fernwärme {days} ab."
    bill = f"unsere Rechnung {invoice.corrects} vom {german.day(data.corrects_issued_on)} für Ihre Fernwärme {days}"
    if invoice.kind == "correction":
        return f"hiermit korrigieren wir {bill}. Berechnet wird nur der Unterschied."
    return f"hiermit stornieren wir {bill}, mit allen Korrekturen dazu."


def _payment(data: AddressedInvoice, outlook: Outlook) -> Iterator[str]:
    invoice = data.invoice
    day = german.day(data.due_on)
    mandate = data.buyer.mandate
    if invoice.kind == "cancellation":
        yield "Auf diese Stornierung ist nichts zu zahlen. Was Sie gezahlt haben, rechnen wir an oder erstatten es."
    elif invoice.due > 0 and mandate:
        yield f"Wir buchen {german.euros(invoice.due)} am {day} von Ihrem Konto mit der Endung {mandate.iban[-4:]} ab"
        yield f"(Mandat {mandate.id}, Gläubiger-ID {data.seller.creditor_id})."
    elif invoice.due > 0:
        yield (
            f"Bitte überweisen Sie {german.euros(invoice.due)} bis zum {day} auf das Konto {grouped(data.seller.iban)}"
        )
        yield (
            f"und nennen Sie dabei „Rechnung {invoice.number}“. Der Betrag ist frühestens zwei Wochen nach Zugang "
            "fällig."
        )
    elif invoice.due == 0:
        yield "Es ist nichts zu zahlen."
    elif invoice.kind != "bill":
        yield f"Wir verrechnen den Betrag mit dem, was noch offen ist. Ein Guthaben erstatten wir bis zum {day}."
    else:
        offset: Decimal = min(-invoice.due, outlook.instalments[0].offset if outlook.instalments else ZERO_EUROS)
        if offset:
            yield (
                f"Wir verrechnen {german.euros(offset)} mit Ihrem Abschlag am "
                f"{german.day(outlook.instalments[0].due_on)}."
            )
        rest = -invoice.due - offset
        if rest:
            yield f"{german.euros(rest)} erstatten wir Ihnen bis zum {day}, soweit nichts anderes offen ist."


def _notices(data: AddressedInvoice) -> Iterator[tuple[str, list[str]]]:
    invoice = data.invoice
    if invoice.reason:
        yield "Grund der Stornierung", [invoice.reason]
    if invoice.causes:
        yield "Anlass der Korrektur", [german.cause(cause) for cause in invoice.causes]
    if invoice.awaited:
        late = "Diese Indexwerte liegen noch nicht endgültig vor. Sobald sie veröffentlicht sind, rechnen wir nach."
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
    first = outlook.instalments[0]
    last = outlook.instalments[-1]
    mandate = data.buyer.mandate
    sentences = [
        f"{len(outlook.instalments)} Abschläge von je {german.euros(first.amount)} brutto sind am "
        f"{first.due_on.day}. jedes Monats fällig, vom {german.day(first.due_on)} bis zum {german.day(last.due_on)}."
    ]
    if first.offset:
        sentences.append(f"Vom ersten bleiben nach der Verrechnung {german.euros(first.amount - first.offset)}.")
    if mandate:
        sentences.append(
            f"Wir buchen sie von Ihrem Konto mit der Endung {mandate.iban[-4:]} ab (Mandat {mandate.id}, Gläubiger-ID "
            f"{data.seller.creditor_id})."
        )
    else:
        sentences.append(f"Bitte überweisen Sie sie mit dem Text „Abschlag Vertrag {data.invoice.contract}“.")
    return " ".join(sentences)
