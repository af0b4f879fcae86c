"""The commands for backups."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.infrastructure.cli.options import Json, On, finish, opened

commands = typer.Typer()

File = Annotated[Path, Argument(metavar="FILE", readable=False)]


@commands.command()
def backup(context: Context, file: File, on: On = None, as_json: Json = False) -> None:
    """Copy the store into a new SQLite file, while others work on."""
    from waermekonto.infrastructure.cli.terminal import count, print_line

    with opened(context, as_json) as konto:
        result = konto.backup(file)
    broken = f"The store's hash chain is broken, so `restore` will refuse {file}. Run `verify`, and keep older backups."
    finish(
        as_json,
        result,
        lambda: print_line(f"Wrote {count(result.events, 'event')} to {result.file}.\nSeal: {result.seal}"),
        warnings=[] if result.ok else [broken],
        failed=not result.ok,
    )


@commands.command()
def restore(
    context: Context,
    file: File,
    seal: Annotated[str | None, Option(help="A seal that was kept elsewhere.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Fill a new store from a backup, and verify it."""
    from waermekonto.infrastructure.cli.terminal import count, print_line

    with opened(context, as_json) as konto:
        result = konto.restore(file, seal=seal)
    restored = f"{count(result.events, 'event')} and {count(result.invoices, 'invoice')}"
    finish(as_json, result, lambda: print_line(f"Restored and verified {restored}.\nSeal: {result.seal}"))
