"""The commands for backups."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Json, On, finish, opened

commands = typer.Typer()

File = Annotated[Path, Argument(metavar="FILE", readable=False)]


@commands.command()
def backup(context: Context, file: File, on: On = None, as_json: Json = False) -> None:
    """Copy the store into a new SQLite file, while others work on."""
    from waermekonto.infrastructure.cli.terminal import print_line

    with opened(context, as_json) as konto:
        result = konto.backup(file)
    broken = Message("cli.backup-of-broken-chain", file=str(file))
    finish(
        as_json,
        result,
        lambda: print_line(Message("cli.wrote-backup", count=result.events, file=result.file, seal=result.seal)),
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
    from waermekonto.infrastructure.cli.dispute_reports import checked
    from waermekonto.infrastructure.cli.terminal import print_line

    with opened(context, as_json) as konto:
        result = konto.restore(file, seal=seal)
    finish(
        as_json,
        result,
        lambda: print_line(Message("cli.restored", checked=checked(result), seal=result.seal)),
        warnings=result.warnings,
    )
