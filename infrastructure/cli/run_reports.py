"""A run's result and summary as text."""

from collections.abc import Sequence

from waermekonto.application.results import Notice, RunResult, RunSummary
from waermekonto.application.wording.wording import Wording
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.domain.kernel.messages import NOTHING, Message
from waermekonto.infrastructure.cli.reports import print_invoices
from waermekonto.infrastructure.cli.terminal import cell_text, print_line, print_notices, print_table

MOST_INVOICES_LISTED = 100


def print_run(result: RunResult, *, dry_run: bool) -> None:
    """Print a run's invoices, what it held back, and its totals."""
    if result.invoices:
        print_invoices(result.invoices[:MOST_INVOICES_LISTED])
        if result.summary.billed > MOST_INVOICES_LISTED:
            print_line(Message("cli.more-invoices", count=result.summary.billed - MOST_INVOICES_LISTED))
        print_line()
    for number in result.confirmed[:MOST_INVOICES_LISTED]:
        print_line(Message("cli.bill-confirmed", number=number))
    for held in result.held:
        gross = held.invoice.gross
        if "--release" in Wording()(held.reason):
            print_line(Message("cli.held-with-remedy", contract=held.contract, gross=gross, reason=held.reason))
        else:
            print_line(Message("cli.held-invoice", contract=held.contract, gross=gross, reason=held.reason))
    _print_totals(result.summary, result.skipped, dry_run=dry_run)


def print_summary(summary: RunSummary) -> None:
    """Print what is recorded of a run."""
    print_line(Message("cli.run", what=_what(summary), by=summary.by, day=summary.on, count=summary.contracts))
    for held in summary.held:
        print_line(Message("cli.held", contract=held.contract, reason=held.reason))
    _print_totals(summary, (), dry_run=False)
    if not summary.finished:
        print_line(Message("cli.run-unfinished"))


def _print_totals(summary: RunSummary, skipped: Sequence[Notice], *, dry_run: bool) -> None:
    print_notices(skipped, summary.refused)
    for total in summary.vat:
        print_line(Message("cli.vat-total", rate=total.rate, net=total.net, vat=total.vat))
    others = [
        Message("cli.count-provisional", count=summary.provisional),
        Message("cli.count-confirmed", count=summary.confirmed),
        Message("cli.count-held", count=len(summary.held)),
    ]
    counts = [other for other in others if other.values["count"]]
    print_line(
        Message(
            "cli.would-issue" if dry_run else "cli.issued",
            count=summary.billed,
            gross=summary.gross,
            counts=[*counts, Message("cli.count-refused", count=len(summary.refused))],
            run=Message("cli.run-id", run=summary.run) if summary.run else NOTHING,
        )
    )


def _what(summary: RunSummary) -> Message | str:
    if summary.command != "settle":
        return summary.command
    if summary.first_day is None:
        return "settle --due"
    return Message("cli.settle-period", first=summary.first_day, last=summary.last_day)


def print_runs(summaries: Sequence[RunSummary]) -> None:
    """Print a table of runs."""
    if not summaries:
        print_line(Message("cli.no-runs"))
        return
    print_table(
        Message("cli.runs-table"),
        (
            [
                run.run,
                f"{cell_text(run.started_at.astimezone(BERLIN).date())} {run.started_at.astimezone(BERLIN):%H:%M}",
                _what(run),
                run.by,
                run.billed,
                run.provisional,
                len(run.held),
                len(run.refused),
                run.gross,
                None if run.finished else Message("cli.not-finished"),
            ]
            for run in summaries
        ),
    )
