"""Billing and correcting one contract."""

from collections.abc import Iterable, Sequence

from waermekonto.application.billing.running import correct, settle
from waermekonto.application.queries.standing import contract_standing
from waermekonto.application.results import Invoice, RunResult
from waermekonto.application.wording import german
from waermekonto.domain.kernel.amounts import ZERO_EUROS
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.receivables.claims import Claim
from waermekonto.infrastructure.web.console.action_pages import add_action
from waermekonto.infrastructure.web.console.actions import Action, Step, Subject
from waermekonto.infrastructure.web.console.customers.form_words import all_in_form_words
from waermekonto.infrastructure.web.console.customers.recording import about, overview_of, to_contract
from waermekonto.infrastructure.web.console.fields import Field, Questions
from waermekonto.infrastructure.web.console.page_requests import Pages
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Cell, Link, Report, Table, printed, report, table

pages = Pages()
ESTIMATE = Field("estimate", "Schätzen", "check", hint="Schätzt einen Zählerstand, der fehlt.")
RELEASE = Field("release", "Freigeben", "check", hint="Stellt auch aus, was die Prüfung zurückhält.")


def lines_of(title: str, invoice: Invoice, claim: Claim | None = None) -> Table:
    """Return an invoice's lines and sums, and what is left to pay if its claim says something else."""
    rows: list[Sequence[Cell]] = [
        [
            german.position(line),
            german.days(line.first_day, line.last_day),
            german.quantity(line),
            german.unit_price(line),
            line.net,
        ]
        for line in invoice.lines
    ]
    sums = [("Umsatzsteuer", invoice.gross - invoice.net), ("Brutto", invoice.gross)]
    if invoice.paid:
        sums += [("Abschläge", -invoice.paid), (german.balance(invoice), abs(invoice.due))]
    if claim and claim.principal != max(invoice.due, ZERO_EUROS):
        sums.append(("Nach den bisherigen Zahlungen und Verrechnungen noch offen", claim.principal))
    rows += ([label, None, None, None, amount] for label, amount in sums)
    return table(title, ["Position", "Zeitraum", "Menge", "Preis", "Betrag"], rows)


def issued(
    step: Step, result: RunResult, *, also: str = "", next: Iterable[Link] = (), undo: Link | None = None
) -> Report:
    """Return the report on a run for one contract. `also` says what is recorded whether or not the run bills."""
    numbers = [str(invoice.number) for invoice in result.invoices]
    sentences = [
        also,
        numbers and f"Ausgestellt{' wird' if step.is_preview else ''}: {', '.join(numbers)}.",
        result.confirmed and f"Die Beträge bleiben: {', '.join(result.confirmed)}.",
        result.held and "Die Prüfung hält eine Rechnung zurück. Berichtigen Sie die Daten, oder geben Sie sie frei.",
        result.refused and "Die Rechnung lässt sich noch nicht ausstellen.",
    ]
    if undo is None and [invoice.kind for invoice in result.invoices] == ["bill"]:
        undo = Link("Rechnung stornieren", url("/rechnung/stornieren", nr=numbers[0]))
    reasons = [*(each.reason for each in (*result.refused, *result.skipped)), *(each.reason for each in result.held)]
    ledger = step.call(contract_standing, step.name("nr")).ledger
    return report(
        " ".join(str(each) for each in sentences if each) or "Es ist nichts auszustellen.",
        *(
            lines_of(f"{german.title(each)} {each.number}", each, ledger.claim(str(each.number)))
            for each in result.invoices
        ),
        *(lines_of(f"Zurückgehalten: {german.title(each.invoice)}", each.invoice) for each in result.held),
        figures=[(result.summary.gross, "brutto")] if numbers else (),
        warnings=_said_once(all_in_form_words([*reasons, *result.warnings])),
        is_empty=not (also or numbers or result.confirmed),
        next=[
            *next,
            *(Link(f"Zur Rechnung {number}", url("/rechnung", nr=number)) for number in numbers),
            to_contract(step.name("nr")),
        ],
        undo=undo,
    )


def _said_once(messages: Sequence[Message]) -> list[Message]:
    """Leave out a refusal that a warning repeats, and adds to."""
    texts = {printed(message): message for message in messages}
    return [message for text, message in texts.items() if not any(text in other and text != other for other in texts)]


def _ask_period(subject: Subject) -> Questions:
    days = [Field("first_day", "Von", "day", hint="Beide Tage leer: alles Fällige."), Field("last_day", "Bis", "day")]
    return Questions([*days, ESTIMATE, RELEASE], about=about(overview_of(subject)))


def _settle(step: Step) -> Report:
    due = step["first_day"] is None and step["last_day"] is None
    return issued(step, step.call(settle, [step.name("nr")], due=due, **step.values))


add_action(
    pages,
    Action(
        path="/vertrag/abrechnen",
        area="Kunden",
        title="Vertrag abrechnen",
        help="Stellt die Rechnung für Tage aus, die noch keine haben, auch nach einem Storno.",
        button="Rechnung ausstellen",
        ask=_ask_period,
        do=_settle,
    ),
)

add_action(
    pages,
    Action(
        path="/vertrag/korrigieren",
        area="Kunden",
        title="Rechnungen korrigieren",
        help="Rechnet die Rechnungen des Vertrags mit den heutigen Daten nach und stellt den Unterschied aus. "
        "Berichtigen Sie zuerst den falschen Wert. Eine Korrektur heben Sie auf, indem Sie ihn zurücksetzen und "
        "wieder korrigieren.",
        button="Korrektur ausstellen",
        ask=lambda subject: Questions([RELEASE], about=about(overview_of(subject))),
        do=lambda step: issued(step, step.call(correct, [step.name("nr")], release=step["release"])),
    ),
)
