"""The commands that settle and correct."""

from typing import Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    Contracts,
    DryRun,
    Estimate,
    Json,
    On,
    Release,
    Workers,
    finish,
    finish_run,
    opened,
)
from waermekonto.infrastructure.cli.queue import Queue, Wait, is_queued, put_in_queue

commands = typer.Typer()


@commands.command()
def settle(
    context: Context,
    contracts: Contracts = None,
    first_day: Annotated[str | None, Option("--from", metavar="DATE", help="The first day to bill.")] = None,
    last_day: Annotated[str | None, Option("--to", metavar="DATE", help="The last day to bill.")] = None,
    year: Annotated[int | None, Option(help="Each contract's billing year that ends in this year.")] = None,
    quarter: Annotated[str | None, Option(help="A quarter, such as 2024-Q1.")] = None,
    due: Annotated[bool, Option("--due", help="What each contract's own cycle makes due.")] = False,
    estimate: Estimate = False,
    release: Release = False,
    dry_run: DryRun = False,
    workers: Workers = None,
    queue: Queue = False,
    wait: Wait = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Issue bills for a period."""
    from waermekonto.infrastructure.cli.terminal import progress_bar

    if is_queued(queue, wait, dry_run=dry_run, workers=workers):
        put_in_queue(
            context,
            lambda konto: konto.queue_settlement(
                contracts or None,
                first_day=first_day,
                last_day=last_day,
                year=year,
                quarter=quarter,
                due=due,
                estimate=estimate,
                release=release,
                on=on,
            ),
            wait=wait,
            as_json=as_json,
        )
        return
    with opened(context, as_json) as konto, progress_bar(Message("cli.contracts")) as progress:
        result = konto.settle(
            contracts or None,
            first_day=first_day,
            last_day=last_day,
            year=year,
            quarter=quarter,
            due=due,
            estimate=estimate,
            release=release,
            on=on,
            dry_run=dry_run,
            workers=workers,
            progress=progress,
            most_listed=_most_listed(as_json),
        )
    finish_run(as_json, result, dry_run=dry_run)


@commands.command()
def correct(
    context: Context,
    contracts: Contracts = None,
    thorough: Annotated[bool, Option("--thorough", help="Recompute the bills for which nothing changed too.")] = False,
    release: Release = False,
    dry_run: DryRun = False,
    workers: Workers = None,
    queue: Queue = False,
    wait: Wait = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Issue the corrections that are owed."""
    from waermekonto.infrastructure.cli.terminal import progress_bar

    if is_queued(queue, wait, dry_run=dry_run, workers=workers):
        put_in_queue(
            context,
            lambda konto: konto.queue_corrections(contracts or None, release=release, thorough=thorough, on=on),
            wait=wait,
            as_json=as_json,
        )
        return
    with opened(context, as_json) as konto, progress_bar(Message("cli.contracts")) as progress:
        result = konto.correct(
            contracts or None,
            on=on,
            dry_run=dry_run,
            release=release,
            thorough=thorough,
            workers=workers,
            progress=progress,
            most_listed=_most_listed(as_json),
        )
    finish_run(as_json, result, dry_run=dry_run)


@commands.command()
def runs(
    context: Context,
    run: Annotated[str | None, Argument(metavar="[RUN]", help="By default, the latest are listed.")] = None,
    most: Annotated[int, Option(min=1, help="How many to list.")] = 20,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Look up the summaries of runs."""
    from waermekonto.infrastructure.cli.run_reports import print_runs, print_summary

    with opened(context, as_json) as konto:
        found = konto.runs(most=most) if run is None else [konto.run(run)]
    finish(as_json, {"runs": found}, lambda: print_runs(found) if run is None else print_summary(found[0]))


def _most_listed(as_json: bool) -> int | None:
    from waermekonto.infrastructure.cli.run_reports import MOST_INVOICES_LISTED

    return None if as_json else MOST_INVOICES_LISTED
