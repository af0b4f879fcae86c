"""The commands that record facts, look them up and bill.

Each imports what it needs when it runs, so that `--help` answers at once.
"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.application.imports.kinds import KINDS
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    ForContract,
    Json,
    Number,
    On,
    PriceDay,
    Replace,
    Tariff,
    finish,
    left_out,
    opened,
    pairs,
    wrong_call,
)

commands = typer.Typer()


Kind = StrEnum("Kind", list(KINDS))  # type: ignore[misc]


@commands.command("import")
def import_(
    context: Context,
    kind: Annotated[Kind, Argument(help="`statutory` needs no file: it is the CO2 price and the gas levies.")],
    files: Annotated[list[Path] | None, Argument(metavar="FILE...", readable=False)] = None,
    replace: Replace = False,
    reason: Annotated[str | None, Option(help="Why, for the history.")] = None,
    decimal: Annotated[Literal["comma", "point"] | None, Option(help="The tables' decimal mark.")] = None,
    series: Annotated[str | None, Option(metavar="NAME", help="Names a file's only series, or picks one.")] = None,
    headers: Annotated[
        list[str] | None, Option("--map", metavar="HEADER=COLUMN", help="What a foreign header means.")
    ] = None,
    fill: Annotated[list[str] | None, Option(metavar="COLUMN=VALUE", help="For a column that the file lacks.")] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check the files and show the result, but record nothing.")
    ] = False,
    template: Annotated[bool, Option("--template", help="Write an empty workbook to FILE, or to KIND.xlsx.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record files: all of them, or nothing."""

    from waermekonto.infrastructure.cli.reports import print_import

    if template:
        _write_template(context, kind.value, files or [Path(f"{kind.value}.xlsx")], as_json)
        return
    if bool(files) == (kind == "statutory"):
        raise wrong_call(Message("cli.takes-no-file" if files else "cli.name-a-file"), "FILE")

    with opened(context, as_json) as konto:
        result = konto.import_files(
            kind.value,
            *files or (),
            on=on,
            replace=replace,
            reason=reason,
            decimal=decimal,
            series=series,
            headers=pairs(headers, "--map"),
            fill=pairs(fill, "--fill"),
            dry_run=dry_run,
        )
    finish(as_json, result, lambda: print_import(result, kind, dry_run=dry_run), warnings=result.warnings)


def _write_template(context: Context, kind: str, files: list[Path], as_json: bool) -> None:
    from waermekonto.infrastructure.cli.terminal import print_line
    from waermekonto.infrastructure.writers.output import write_file

    file = files[0]
    if not KINDS[kind].is_table:
        raise wrong_call(Message("imports.no-template", kind=kind), "--template")
    # The file that was named may be the list that someone meant to import.
    if len(files) > 1 or file.exists():
        raise wrong_call(Message("imports.template-needs-new-file"), "FILE")
    with opened(context, as_json) as konto:
        write_file(file, konto.import_template(kind))
    finish(as_json, {"file": str(file)}, lambda: print_line(Message("cli.wrote", file=str(file))))


@commands.command()
def index(
    context: Context,
    names: Annotated[list[str], Argument(metavar="SERIES | pull [SERIES]...")],
    table: Annotated[str | None, Option(help="With pull: the GENESIS table of these series.")] = None,
    variable: Annotated[str | None, Option(help="With pull: the variable whose keys they are.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List a series' values, or pull series from GENESIS."""
    from waermekonto.infrastructure.cli.reports import print_index, print_pull

    if names[0] == "pull":
        with opened(context, as_json) as konto:
            pulled = konto.pull_index(names[1:] or None, table=table, variable=variable, on=on)
        finish(
            as_json, pulled, lambda: print_pull(pulled), warnings=pulled.imported.warnings, failed=bool(pulled.failures)
        )
        return
    if len(names) > 1 or table or variable:
        raise wrong_call(Message("cli.one-series"))
    with opened(context, as_json) as konto:
        values = konto.index(names[0], on=on)
    finish(as_json, {"series": names[0], "values": values}, lambda: print_index(values))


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
