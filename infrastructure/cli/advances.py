"""The commands for plans of advances, and for the sending of letters."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.documents import Draft, Out, save_file
from waermekonto.infrastructure.cli.options import (
    Contract,
    Contracts,
    Json,
    On,
    Workers,
    figure,
    finish,
    opened,
    wrong_call,
)

commands = typer.Typer()

Kwh = Annotated[str | None, Option(metavar="NUMBER", parser=figure, help="The heat expected in a year.")]
DryRun = Annotated[bool, Option("--dry-run", help="Show the plans without recording them.")]
FirstDue = Annotated[str | None, Argument(metavar="[DATE]", help="The plan's first day; by default, the latest plan.")]


@commands.command()
def plan(
    context: Context,
    contracts: Contracts = None,
    instalments: Annotated[int | None, Option(help="11 or 12; by default, the setting.")] = None,
    kwh: Kwh = None,
    replace: Annotated[bool, Option("--replace", help="Plan anew where there is a plan.")] = False,
    dry_run: DryRun = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Plan the next year's advances."""
    from waermekonto.infrastructure.cli.account_reports import print_plans

    with opened(context, as_json) as konto:
        result = konto.plan_advances(
            contracts or None,
            instalments=instalments,
            kwh=kwh,
            replace=replace,
            on=on,
            dry_run=dry_run,
            workers=workers,
        )
    finish(as_json, result, lambda: print_plans(result), warnings=result.warnings, failed=bool(result.refused))


@commands.command()
def adjust_advances(
    context: Context,
    contracts: Contracts = None,
    day: Annotated[str | None, Option("--date", metavar="DATE", help="The day of the new prices.")] = None,
    out: Annotated[Path | None, Option(metavar="FOLDER", readable=False, help="Where the notices go.")] = None,
    percent: Annotated[str, Option(metavar="NUMBER", parser=figure, help="The least change that counts.")] = "5",
    kwh: Kwh = None,
    dry_run: DryRun = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Adjust the coming advances to a price change, and write the notices."""
    from waermekonto.infrastructure.cli.advance_reports import print_adjustments

    if out is None and not dry_run:
        raise wrong_call(Message("advances.out-or-dry-run"), "--out")
    with opened(context, as_json) as konto:
        result = konto.adjust_advances(
            contracts or None, day=day, folder=out, percent=percent, kwh=kwh, dry_run=dry_run, workers=workers, on=on
        )
    finish(as_json, result, lambda: print_adjustments(result), warnings=result.warnings, failed=bool(result.refused))


@commands.command()
def plan_document(
    context: Context,
    contract: Contract,
    out: Out,
    first_due: FirstDue = None,
    draft: Draft = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write a plan of advances as PDF, with net and VAT per due day."""
    save_file(context, out, as_json, lambda konto: konto.plan_document(contract, first_due, draft=draft, on=on).content)


@commands.command()
def sent(
    context: Context,
    numbers: Annotated[list[str], Argument(metavar="NUMBER...", help="Invoice numbers, or other letters' file names.")],
    day: Annotated[str, Option("--date", metavar="DATE", help="The day of sending.")],
    way: Annotated[Literal["post", "email"], Option(help="An e-mail counts as received on its day.")] = "post",
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record the day on which letters were sent."""
    from waermekonto.infrastructure.cli.advance_reports import print_sent

    with opened(context, as_json) as konto:
        result = konto.sent(numbers, day=day, way=way, on=on)
    finish(as_json, result, lambda: print_sent(result), warnings=result.warnings)
