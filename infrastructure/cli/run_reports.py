"""A run's result and summary as text."""

from collections.abc import Sequence

from waermekonto.application.results import Notice, RunResult, RunSummary
from waermekonto.domain.kernel.days import BERLIN
from waermekonto.infrastructure.cli.reports import print_invoices
from waermekonto.infrastructure.cli.terminal import count, print_line, print_notices, print_table

_MOST_INVOICES_LISTED = 100


def print_run(result: RunResult, *, dry_run: bool) -> None:
    if result.invoices:
        print_invoices(result.invoices[:_MOST_INVOICES_LISTED])
        if (more := len(result.invoices) - _MOST_INVOICES_LISTED) > 0:
            print_line(f"… and {more:,} more; --json lists all.")
        print_line()
    for number in result.confirmed[:_MOST_INVOICES_LISTED]:
        print_line(f"Confirmed {number}: its final index values change nothing.")
    for held in result.held:
        print_line(
            f"Held {held.contract} ({held.invoice.gross:,f} EUR gross): {held.reason} To issue it, add --release."
        )
    _print_totals(result.summary, result.skipped, "Would issue" if dry_run else "Issued")


def print_summary(summary: RunSummary) -> None:
    print_line(f"{_what(summary)} by {summary.by}, acting on {summary.on}, over {count(summary.contracts, 'contract')}")
    for held in summary.held:
        print_line(f"Held {held.contract}: {held.reason}")
    _print_totals(summary, (), "Issued")
    if not summary.finished:
        print_line("It has not finished. If it was interrupted, the same command does the rest.")


def _print_totals(summary: RunSummary, skipped: Sequence[Notice], verb: str) -> None:
    print_notices(skipped, summary.refused)
    for total in summary.vat:
        print_line(f"At {total.rate:f} %: {total.net:,f} EUR net, {total.vat:,f} EUR VAT")
    others = {"provisional": summary.provisional, "confirmed": summary.confirmed, "held": len(summary.held)}
    print_line(
        f"{verb} {count(summary.billed, 'invoice')} over {summary.gross:,f} EUR gross; "
        + "".join(f"{number:,} {what}, " for what, number in others.items() if number)
        + f"{count(len(summary.refused), 'contract')} refused."
        + (f" Run {summary.run}." if summary.run else "")
    )


def _what(summary: RunSummary) -> str:
    if summary.command != "settle":
        return summary.command
    return f"settle {summary.first_day} to {summary.last_day}" if summary.first_day else "settle --due"


def print_runs(summaries: Sequence[RunSummary]) -> None:
    if not summaries:
        print_line("No runs.")
        return
    print_table(
        ["Run", "Started", "Command", "By", ">Issued", ">Provisional", ">Held", ">Refused", ">Gross", "Note"],
        (
            [
                str(run.run),
                f"{run.started_at.astimezone(BERLIN):%Y-%m-%d %H:%M}",
                _what(run),
                run.by,
                *(f"{number:,}" for number in (run.billed, run.provisional, len(run.held), len(run.refused))),
                f"{run.gross:,f}",
                "" if run.finished else "not finished",
            ]
            for run in summaries
        ),
    )
