"""The commands that send letters."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Contracts, Json, On, Workers, finish, finish_documents, opened

if TYPE_CHECKING:
    from waermekonto.application.results import SendResult

commands = typer.Typer()

_WAYS = {"post": Message("delivery.by-post"), "email": Message("delivery.by-email")}
_MOST_LETTERS_LISTED = 200


@commands.command()
def send(
    context: Context,
    contracts: Contracts = None,
    out: Annotated[Path | None, Option(metavar="FOLDER", readable=False, help="Where the print files go.")] = None,
    since: Annotated[
        str | None, Option(metavar="DATE", help="The date of the oldest letter to send, for later runs too.")
    ] = None,
    posted: Annotated[str | None, Option(metavar="DATE", help="The day of posting, if it is a later one.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the letters without sending them.")] = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Send what is due, by e-mail or as a print file."""
    from waermekonto.infrastructure.cli.terminal import progress_bar

    with opened(context, as_json) as konto, progress_bar(Message("cli.letters")) as progress:
        result = konto.send(
            contracts or None,
            folder=out,
            since=since,
            posted_on=posted,
            dry_run=dry_run,
            workers=workers,
            progress=progress,
            on=on,
        )
    failed = bool(result.failures or result.in_doubt)
    finish(as_json, result, lambda: _print(result, out, dry_run=dry_run), warnings=result.warnings, failed=failed)


def _print(result: "SendResult", folder: Path | None, *, dry_run: bool) -> None:
    from waermekonto.infrastructure.cli.terminal import print_line, print_table

    if 0 < len(result.sent) <= _MOST_LETTERS_LISTED:
        print_table(
            Message("delivery.table"),
            ([each.subject, each.contract, _WAYS[each.way], each.format, each.day] for each in result.sent),
        )
    for failure in result.failures:
        print_line(Message("cli.failed", subject=failure.subject, reason=failure.reason))
    for doubt in result.in_doubt:
        print_line(Message("delivery.in-doubt", subject=doubt.subject, reason=doubt.reason))
    for file in result.files:
        print_line(Message("cli.wrote", file=str(Path(folder or "", file))))
    by_email = sum(each.way == "email" for each in result.sent)
    print_line(
        Message(
            "delivery.would-send" if dry_run else "delivery.sent",
            email=by_email,
            post=len(result.sent) - by_email,
            failed=len(result.failures),
            since=result.since,
        )
    )


@commands.command()
def reprint(
    context: Context,
    print_run: Annotated[str, Argument(metavar="PRINT_RUN", help="A print file's name without its last number.")],
    out: Annotated[Path, Option(metavar="FOLDER", readable=False)],
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write the files of a print run again."""
    from waermekonto.infrastructure.cli.terminal import progress_bar

    with opened(context, as_json) as konto, progress_bar(Message("cli.letters")) as progress:
        result = konto.reprint(print_run, folder=out, workers=workers, progress=progress, on=on)
    finish_documents(as_json, result)
