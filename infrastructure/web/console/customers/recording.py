"""What the forms about a contract have in common."""

from collections.abc import Iterable, Mapping, Sequence

from waermekonto.application.imports.use_cases import import_rows
from waermekonto.application.queries.contracts import ContractOverview, contract_overview
from waermekonto.application.results import ImportResult, Withdrawal
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.console.actions import Step, Subject
from waermekonto.infrastructure.web.console.customers.form_words import SOURCE, all_in_form_words, faults_in_form_words
from waermekonto.infrastructure.web.console.fields import Field
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, invoice_link, report, table

REPLACE = Field("replace", "Ersetzen", "check", hint="Berichtigt eine falsche Angabe. Die alte bleibt im Verlauf.")
REPLACING = (REPLACE, Field("reason", "Grund", hint="Beim Ersetzen nötig."))


def overview_of(subject: Subject) -> ContractOverview:
    """Return the contract that the address names."""
    return subject.call(contract_overview, subject.name("nr"))


def about(overview: ContractOverview) -> Link:
    """Return the line below a form's title."""
    customer = overview.addressee.name if overview.addressee else None
    return to_contract(overview.name, " · ".join(filter(None, [f"Vertrag {overview.name}", customer])))


def to_contract(name: str, text: str = "Zum Vertrag", page: str = "", **query: object) -> Link:
    """Return the link to a contract's page, or to one of its forms."""
    return Link(text, url(f"/vertrag{page}", nr=name, **query))


def tense(step: Step, what: str, done: str = "gespeichert") -> str:
    """Return the sentence that something will be done, or has been."""
    return f"{what} {'wird' if step.is_preview else 'ist'} {done}."


def filled(step: Step, fields: Iterable[Field]) -> dict[str, object]:
    """Return the values of those fields that are filled in."""
    return {each.name: step[each.name] for each in fields if each.name and step[each.name] is not None}


def reason_of(step: Step) -> str | None:
    """Return the reason that a form gives. Raises UsageError if it replaces something without one."""
    reason: str | None = step.values.get("reason")
    if step.values.get("replace") and not reason:
        raise UsageError(Message("contract_forms.reason-needed"))
    return reason


def record(step: Step, kind: str, rows: Sequence[Mapping[str, object]], *, replace: bool = False) -> ImportResult:
    """Record a form as the rows of a table."""
    replace = replace or bool(step.values.get("replace"))
    with faults_in_form_words():
        return step.call(import_rows, kind, rows, replace=replace, reason=reason_of(step), source=SOURCE)


def recorded(
    summary: str,
    contract: str,
    result: ImportResult | Withdrawal,
    *,
    next: Sequence[Link] = (),
    undo: Link | None = None,
) -> Report:
    """Return the report on an entry, which leads on to the correction of the bills that it affects."""
    if isinstance(result, ImportResult) and not result.recorded:
        known = "Das ist schon bekannt; es ändert sich nichts."
        return report(known, warnings=all_in_form_words(result.warnings), is_empty=True, next=[to_contract(contract)])
    correct = [to_contract(contract, "Rechnungen korrigieren", "/korrigieren")] if result.affected_bills else []
    return report(
        summary,
        affected(result.affected_bills),
        warnings=all_in_form_words(result.warnings),
        next=[*correct, *next, to_contract(contract)],
        undo=undo,
    )


def affected(numbers: Iterable[str]) -> Table:
    """Return the table of the issued bills that an entry affects."""
    return table("Diese Rechnungen sind zu korrigieren", ["Rechnung"], ([invoice_link(number)] for number in numbers))
