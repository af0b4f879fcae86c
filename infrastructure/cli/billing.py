"""The commands that record facts, look them up and bill.

Each imports what it needs when it runs, so that `--help` answers at once.
"""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.infrastructure.cli.options import (
    Contracts,
    DryRun,
    ForContract,
    Json,
    Number,
    On,
    PriceDay,
    Release,
    Tariff,
    finish,
    left_out,
    opened,
)

commands = typer.Typer()


@commands.command("import")
def import_(
    context: Context,
    kind: Annotated[Literal["tariff", "index", "contracts", "readings", "payments", "vat"], Argument()],
    files: Annotated[list[Path], Argument(metavar="FILE...", readable=False)],
    replace: Annotated[bool, Option("--replace", help="Put wrong entries right.")] = False,
    reason: Annotated[str | None, Option(help="Why, for the history.")] = None,
    decimal: Annotated[Literal["comma", "point"] | None, Option(help="The tables' decimal mark.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record files: all of them, or nothing."""
    from waermekonto.infrastructure.cli.reports import print_import

    with opened(context, as_json) as konto:
        result = konto.import_files(kind, *files, on=on, replace=replace, reason=reason, decimal=decimal)
    finish(as_json, result, lambda: print_import(result, kind), warnings=result.warnings)


@commands.command()
def index(
    context: Context, series: Annotated[str, Argument(metavar="SERIES")], on: On = None, as_json: Json = False
) -> None:
    """List the known values of a series."""
    from waermekonto.infrastructure.cli.reports import print_index

    with opened(context, as_json) as konto:
        values = konto.index(series, on=on)
    finish(as_json, {"series": series, "values": values}, lambda: print_index(values))


@commands.command()
def prices(
    context: Context,
    tariff: Tariff,
    day: PriceDay,
    contract: ForContract = None,
    explain: Annotated[bool, Option("--explain", help="Show each price down to its sources.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List the prices of a tariff on a day."""
    from waermekonto.infrastructure.cli.reports import print_prices

    with opened(context, as_json) as konto:
        result = konto.prices(tariff, day=day, contract=contract, explain=explain, on=on)
    finish(as_json, result, lambda: print_prices(result), warnings=left_out(result.needs_contract))


@commands.command()
def settle(
    context: Context,
    contracts: Contracts = None,
    first_day: Annotated[str | None, Option("--from", metavar="DATE", help="The first day to bill.")] = None,
    last_day: Annotated[str | None, Option("--to", metavar="DATE", help="The last day to bill.")] = None,
    year: Annotated[int | None, Option(help="A calendar year.")] = None,
    quarter: Annotated[str | None, Option(help="A quarter, such as 2024-Q1.")] = None,
    due: Annotated[bool, Option("--due", help="What each contract's own cycle makes due.")] = False,
    dry_run: DryRun = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Issue bills for a period."""
    from waermekonto.infrastructure.cli.reports import print_run

    with opened(context, as_json) as konto:
        result = konto.settle(
            contracts or None,
            first_day=first_day,
            last_day=last_day,
            year=year,
            quarter=quarter,
            due=due,
            on=on,
            dry_run=dry_run,
        )
    finish(
        as_json,
        result,
        lambda: print_run(result, dry_run=dry_run),
        warnings=result.warnings,
        failed=bool(result.refused),
    )


@commands.command()
def correct(
    context: Context,
    contracts: Contracts = None,
    release: Release = False,
    dry_run: DryRun = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Issue the corrections that are owed."""
    from waermekonto.infrastructure.cli.reports import print_run

    with opened(context, as_json) as konto:
        result = konto.correct(contracts or None, on=on, dry_run=dry_run, release=release)
    finish(
        as_json,
        result,
        lambda: print_run(result, dry_run=dry_run),
        warnings=result.warnings,
        failed=bool(result.refused),
    )


@commands.command()
def invoices(
    context: Context,
    contract: Annotated[str | None, Argument(metavar="[CONTRACT]", help="By default, all.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List invoices."""
    from waermekonto.infrastructure.cli.reports import print_invoices

    with opened(context, as_json) as konto:
        found = konto.invoices(contract, on=on)
    finish(as_json, {"invoices": found}, lambda: print_invoices(found))


@commands.command()
def show(context: Context, number: Number, on: On = None, as_json: Json = False) -> None:
    """Print an invoice."""
    from waermekonto.infrastructure.cli.invoice_text import print_invoice

    with opened(context, as_json) as konto:
        invoice = konto.invoice(number, on=on)
    finish(as_json, invoice, lambda: print_invoice(invoice))
