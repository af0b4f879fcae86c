"""The letter that explains an invoice to its customer: the calculation, and what happened in the contract."""

import re
from collections.abc import Iterable, Iterator

from waermekonto.application.disputes.explain import explain
from waermekonto.application.disputes.history import history
from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.ports.parties import Buyer
from waermekonto.application.results import Explanation, HistoryEntry, Step
from waermekonto.application.wording import german
from waermekonto.domain.contracts.customer import Customer
from waermekonto.domain.kernel.facts import ALWAYS

_TOLD = {
    *("contract", "terms", "condition", "clause", "vat", "meter", "reading", "charge", "payment", "plan"),
    *("bill", "correction", "cancellation", "recheck"),
}
"""The kinds of entries that a customer is told. The others are the office's own."""
_OFFICE_WORDS = re.compile(r", Kennung .*$|, nach Prüfung freigegeben$|(?<=^Einzug) nach Vertrag [^,]+")
_HOW_TO_READ = (
    "Jeder Kasten ist eine Position Ihrer Rechnung, und jeder Wert ergibt sich aus denen, die darunter eingerückt "
    "stehen. Drei Punkte hinter einer Zahl heißen, dass wir mit weiteren Stellen gerechnet haben."
)
_ABOUT_INDICES = (
    "Ihre Preise folgen der Preisformel Ihres Vertrags. Sie vergleicht einen Index, also eine veröffentlichte Messzahl "
    "für Preise oder Löhne, mit seinem Stand in der Ausgangszeit, dem Basiswert. Eine 0 am Ende eines Kürzels steht "
    "für diesen Ausgangswert."
)


def dispute_letter(number: str, document_context: DocumentContext, missing: MissingFacts) -> Letter:
    """Return how each amount of an invoice came about. It names no file, user or internal note."""
    explanation = explain(document_context.store, number, document_context.on)
    invoice = explanation.invoice
    seller = document_context.seller(missing)
    steps = [*explanation.lines, explanation.due]
    shown: set[Step] = set()
    pages: list[Block] = [
        blocks.paragraph(document_context.text("greeting")),
        *_summary(explanation),
        blocks.paragraph(f"Bleibt etwas unklar, rufen Sie uns bitte an: {seller.phone}."),
        blocks.paragraph(f"{document_context.text('closing')}\n{seller.name}"),
        blocks.PAGE_BREAK,
        blocks.heading("So haben wir gerechnet"),
        blocks.paragraph(_HOW_TO_READ),
        *([blocks.paragraph(_ABOUT_INDICES)] if any(map(_has_formula, steps)) else []),
        *(blocks.tree(_rows(step, 0, shown)) for step in steps),
        blocks.heading("Verlauf des Vertrags"),
        blocks.table(
            ["Bekannt seit", "Gilt für", "Was geschah"],
            _timeline(history(document_context.store, invoice.contract, document_context.on)),
            wide=2,
        ),
    ]
    title = f"Erläuterung zur Rechnung {number}"
    info = [
        ("Stand", german.day(document_context.on)),
        ("Vertrag", invoice.contract),
        ("Leistungsdatum" if invoice.one_off else "Lieferzeitraum", german.days(invoice.first_day, invoice.last_day)),
    ]
    buyer = _buyer(invoice.contract, document_context)
    return document_context.letter(
        title, document_context.on, seller, pages, running_head=title, buyer=buyer, info=info
    )


def _buyer(contract: str, document_context: DocumentContext) -> Buyer | None:
    """An explanation can be handed over, so it needs no address."""
    customer = document_context.store.load(Customer, contract)
    addressee = customer.addressee(customer.serials_on(document_context.on))
    lacking = MissingFacts()
    buyer = document_context.buyer(contract, addressee, addressee, lacking)
    return None if lacking else buyer


def _summary(explanation: Explanation) -> Iterator[Block]:
    invoice = explanation.invoice
    yield blocks.paragraph(
        f"gern erläutern wir Ihnen unsere {german.title(invoice)} {invoice.number} vom "
        f"{german.day(invoice.issued_on)}. Dieses Schreiben ist keine neue Rechnung."
    )
    yield blocks.figures(
        ("Netto", german.euros(invoice.net)),
        ("Umsatzsteuer", german.euros(invoice.gross - invoice.net)),
        ("Brutto", german.euros(invoice.gross)),
    )
    if invoice.kind == "bill" and invoice.paid:
        result = "ein Guthaben" if invoice.due < 0 else "ein Restbetrag"
        yield blocks.paragraph(
            f"Nach Abzug Ihrer Abschläge von {german.euros(invoice.paid)} blieb {result} von "
            f"{german.euros(abs(invoice.due))}."
        )
    if invoice.cancelled_by:
        yield blocks.paragraph(f"Diese Rechnung haben wir inzwischen mit {invoice.cancelled_by} storniert.")
    elif invoice.corrected_by:
        yield blocks.paragraph(f"Diese Rechnung haben wir inzwischen mit {', '.join(invoice.corrected_by)} korrigiert.")
    yield blocks.paragraph(
        "Auf den nächsten Seiten rechnen wir jede Position Schritt für Schritt vor. Am Ende finden Sie die "
        "Zählerstände, Zahlungen und Rechnungen zu Ihrem Vertrag."
    )


def _has_formula(step: Step) -> bool:
    return step.operation == "formula" or any(map(_has_formula, step.operands))


def _rows(step: Step, depth: int, shown: set[Step]) -> Iterator[tuple[int, str, str, str]]:
    """A rounded figure, such as a price, is worked out where it first appears."""
    below = german.steps_below(step)
    if depth and below and step.places is not None and step in shown:
        yield depth, step.label, german.step_value(step), "wie oben berechnet"
        return
    shown.add(step)
    yield depth, step.label, german.step_value(step), _remarks(step)
    for child in below:
        yield from _rows(child, depth + 1, shown)


def _remarks(step: Step) -> str:
    places = f"{step.places} Nachkommastelle{'' if step.places == 1 else 'n'}"
    remarks = [
        step.places is not None and f"gerundet auf {'Cent' if (step.unit, step.places) == ('€', 2) else places}",
        step.stand_in and "Ersatz für einen noch nicht veröffentlichten Wert",
        step.provisional and "vorläufig",
        step.base_year and f"Basisjahr {step.base_year}",
        step.source and step.source.startswith("§") and step.source,
    ]
    return "; ".join(str(remark) for remark in remarks if remark)


def _timeline(entries: Iterable[HistoryEntry]) -> Iterator[list[str]]:
    told: set[str] = set()
    for entry in entries:
        plain = entry.text.removeprefix("Zurückgezogen: ").removeprefix("Berichtigt: ")
        is_revised_index = entry.kind == "index" and plain != entry.text
        if entry.kind in _TOLD or is_revised_index or (entry.kind == "withdrawal" and plain in told):
            told.add(plain)
            known = "" if entry.known_on == ALWAYS else german.day(entry.known_on)
            yield [known, german.applies(entry.first_day, entry.last_day), _OFFICE_WORDS.sub("", entry.text)]
