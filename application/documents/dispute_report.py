"""The dispute report: an invoice's explanation and its contract's timeline."""

from collections.abc import Iterator

from waermekonto.application.disputes.explain import explain
from waermekonto.application.disputes.history import history
from waermekonto.application.documents import blocks
from waermekonto.application.documents.document_context import DocumentContext
from waermekonto.application.documents.missing_facts import MissingFacts
from waermekonto.application.ports.letters import Block, Letter
from waermekonto.application.results import Step
from waermekonto.application.wording import german


def dispute_letter(number: str, document_context: DocumentContext, missing: MissingFacts) -> Letter:
    """Return how each amount of an invoice came about, and what was recorded for its contract."""
    explanation = explain(document_context.store, number, document_context.on)
    invoice = explanation.invoice
    pages: list[Block] = [
        blocks.paragraph(
            f"Diese Erläuterung zeigt, wie jeder Betrag der {german.title(invoice)} {number} vom "
            f"{german.day(invoice.issued_on)} "
            "entstanden ist. Jeder Wert ergibt sich aus den darunter eingerückten. Am Ende steht der Verlauf des "
            "Vertrags."
        ),
        *(blocks.tree(_rows(step, 0)) for step in (*explanation.lines, explanation.due)),
        blocks.heading("Verlauf des Vertrags"),
        blocks.table(
            ["Bekannt seit", "Gilt", "Erfasst", "Eintrag"],
            map(german.history_row, history(document_context.store, invoice.contract, document_context.on)),
            wide=3,
        ),
    ]
    title = f"Erläuterung zur Rechnung {number}"
    info = [
        ("Stand", german.day(document_context.on)),
        ("Vertrag", invoice.contract),
        ("Lieferzeitraum", german.days(invoice.first_day, invoice.last_day)),
    ]
    return document_context.letter(
        title, document_context.on, document_context.seller(missing), pages, running_head=title, info=info
    )


def _rows(step: Step, depth: int) -> Iterator[tuple[int, str, str, str]]:
    yield depth, step.label, german.step_value(step), german.step_remarks(step)
    for child in german.steps_below(step):
        yield from _rows(child, depth + 1)
