"""The commands that hand out and erase personal data."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message, several
from waermekonto.infrastructure.cli.options import Contract, Json, On, finish, opened

if TYPE_CHECKING:
    from waermekonto import ErasableContract

commands = typer.Typer()


@commands.command("personal-data")
def personal_data(
    context: Context,
    contracts: Annotated[list[str], Argument(metavar="CONTRACT...", help="All contracts of one person.")],
    out: Annotated[Path, Option(metavar="FOLDER", readable=False, help="Where the files go.")],
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write a copy of a person's data, as Art. 15 GDPR asks."""
    from waermekonto.infrastructure.cli.terminal import print_line

    with opened(context, as_json) as konto:
        result = konto.personal_data(contracts, out, on=on)
    line = Message("erasure.wrote-copy", folder=result.folder, letter=result.files[0], files=len(result.files))
    finish(as_json, result, lambda: print_line(line), warnings=result.warnings)


@commands.command()
def erasable(context: Context, on: On = None, as_json: Json = False) -> None:
    """List the contracts whose term of retention is over."""
    with opened(context, as_json) as konto:
        contracts = konto.erasable(on=on)
    finish(as_json, {"contracts": contracts}, lambda: _print_erasable(contracts))


@commands.command()
def erase(
    context: Context,
    contract: Contract,
    reason: Annotated[str, Option(help="Why. It stays, so it must not name the person.")],
    dry_run: Annotated[bool, Option("--dry-run", help="Show what would be erased.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Erase a contract's personal data for good."""
    from waermekonto.infrastructure.cli.terminal import print_line

    with opened(context, as_json) as konto:
        result = konto.erase(contract, reason=reason, dry_run=dry_run, on=on)
    values = {"contract": result.contract, "events": result.events, "files": len(result.files)}
    line = Message("erasure.would-erase", **values) if dry_run else Message("erasure.erased", **values)
    finish(as_json, result, lambda: print_line(line), warnings=result.warnings)


def _print_erasable(contracts: "list[ErasableContract]") -> None:
    from waermekonto.infrastructure.cli.terminal import print_line, print_table

    if not contracts:
        print_line(Message("erasure.none-erasable"))
        return
    rows = ((each.contract, each.kept_until, several(each.obstacles) if each.obstacles else None) for each in contracts)
    print_table(Message("erasure.erasable-table"), rows)
