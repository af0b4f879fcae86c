"""The links and remarks that the forms of the set-up share."""

from collections.abc import Sequence

from waermekonto.application.results import Withdrawal
from waermekonto.infrastructure.web.console.actions import Step
from waermekonto.infrastructure.web.console.rendering import url
from waermekonto.infrastructure.web.console.reports import Link, Report, Table, invoice_link, printed, report, table

SETUP = Link("Zur Einrichtung", "/einrichtung")


def tariff_link(name: str) -> Link:
    """Return the link to a tariff's page."""
    return Link(name, url("/tarif", id=name))


def series_link(name: str) -> Link:
    """Return the link to a series' page."""
    return Link(name, url("/reihe", id=name))


def affected(numbers: Sequence[str]) -> Table:
    """Return the table of the bills that a change affects."""
    return table("Danach zu korrigieren oder zu bestätigen", ("Rechnung",), ([invoice_link(n)] for n in numbers))


def to_corrections(numbers: Sequence[str]) -> list[Link]:
    """Return the link to a run of corrections, if any bill is affected."""
    return [Link("Korrekturlauf vorbereiten", url("/laeufe", art="correct"))] if numbers else []


def withdrawn(step: Step, result: Withdrawal, back: Link, *, undo: Link | None = None) -> Report:
    """Return the report of a withdrawal."""
    return report(
        f"{'Zurückgenommen wird' if step.is_preview else 'Zurückgenommen ist'}: {printed(result.withdrawn)}.",
        affected(result.affected_bills),
        warnings=result.warnings,
        next=[*to_corrections(result.affected_bills), back],
        undo=undo,
    )
