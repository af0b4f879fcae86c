"""The commands that write documents and exports."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    Contracts,
    ForContract,
    Json,
    Number,
    On,
    PriceDay,
    Tariff,
    Workers,
    finish,
    finish_documents,
    opened,
    wrong_call,
)
from waermekonto.infrastructure.cli.queue import Queue, Wait, is_queued, put_in_queue

if TYPE_CHECKING:
    from waermekonto import Waermekonto

commands = typer.Typer()

Format = Annotated[Literal["pdf", "zugferd", "xrechnung"], Option("--format")]
Out = Annotated[Path, Option("--out", metavar="FILE", readable=False)]
Folder = Annotated[Path, Option("--out", metavar="FOLDER", readable=False)]
Draft = Annotated[bool, Option("--draft", help="Mark it as a draft, and show what is missing.")]


def save_file(
    context: Context, out: Path, as_json: bool, make: Callable[["Waermekonto"], bytes], warnings: Sequence[str] = ()
) -> None:
    """Write one file, and print its name and hash."""
    from hashlib import sha256

    from waermekonto.infrastructure.writers.output import write_file

    with opened(context, as_json) as konto:
        content = make(konto)
        write_file(out, content)
    _report_file(out, sha256(content).hexdigest(), as_json, warnings)


def _report_file(out: Path, digest: str, as_json: bool, warnings: Sequence[str] = ()) -> None:
    from waermekonto.infrastructure.cli.terminal import print_line

    finish(
        as_json,
        {"file": str(out), "sha256": digest},
        lambda: print_line(Message("cli.wrote", file=str(out))),
        warnings=warnings,
    )


@commands.command()
def document(
    context: Context,
    number: Number,
    out: Out,
    format: Format = "pdf",
    draft: Draft = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write an invoice as PDF or e-invoice."""
    warnings: list[str] = []

    def make(konto: "Waermekonto") -> bytes:
        made = konto.document(number, format=format, draft=draft, on=on)
        warnings.extend(made.warnings)
        return made.content

    save_file(context, out, as_json, make, warnings)


@commands.command()
def documents(
    context: Context,
    numbers: Annotated[
        list[str] | None, Argument(metavar="[NUMBER]...", help="By default, all that have none yet.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FOLDER", readable=False, help="Needed, unless --queue.")] = None,
    issued: Annotated[str | None, Option(metavar="DATE", help="The invoices of this day.")] = None,
    format: Format = "pdf",
    draft: Draft = False,
    workers: Workers = None,
    queue: Queue = False,
    wait: Wait = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write a whole run's documents."""
    from waermekonto.infrastructure.cli.terminal import progress_bar

    if is_queued(queue, wait, out=out, draft=draft, workers=workers):
        put_in_queue(
            context,
            lambda konto: konto.queue_documents(numbers or None, issued_on=issued, format=format, on=on),
            wait=wait,
            as_json=as_json,
        )
        return
    if out is None:
        raise wrong_call(Message("cli.folder-or-queue"))
    with opened(context, as_json) as konto, progress_bar(Message("cli.documents")) as progress:
        result = konto.write_documents(
            out,
            numbers or None,
            issued_on=issued,
            format=format,
            draft=draft,
            workers=workers,
            progress=progress,
            on=on,
        )
    finish_documents(as_json, result)


@commands.command()
def monthly(
    context: Context,
    month: Annotated[str, Option(metavar="YYYY-MM")],
    out: Folder,
    contracts: Contracts = None,
    draft: Draft = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write the monthly consumption information."""
    from waermekonto.infrastructure.cli.terminal import progress_bar

    with opened(context, as_json) as konto, progress_bar(Message("cli.letters")) as progress:
        result = konto.write_monthly_information(
            out, contracts or None, month=month, draft=draft, workers=workers, progress=progress, on=on
        )
    finish_documents(as_json, result)


@commands.command()
def price_sheet(
    context: Context,
    tariff: Tariff,
    day: PriceDay,
    out: Out,
    contract: ForContract = None,
    draft: Draft = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write a tariff's price sheet."""
    save_file(
        context, out, as_json, lambda konto: konto.price_sheet(tariff, day=day, contract=contract, draft=draft, on=on)
    )


@commands.command()
def report(
    context: Context, number: Number, out: Out, draft: Draft = False, on: On = None, as_json: Json = False
) -> None:
    """Write an invoice's explanation and timeline as PDF."""
    save_file(context, out, as_json, lambda konto: konto.dispute_report(number, draft=draft, on=on))


@commands.command()
def ledger(
    context: Context,
    format: Annotated[Literal["datev", "csv", "xlsx", "bo4e"], Argument()],
    first_day: Annotated[str, Option("--from", metavar="DATE", help="The first day of issue.")],
    last_day: Annotated[str, Option("--to", metavar="DATE")],
    out: Out,
    part: Annotated[int | None, Option(help="Of a DATEV batch that is too big for one file.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Export invoices for bookkeeping."""
    with opened(context, as_json) as konto:
        digest = konto.write_ledger(format, first_day=first_day, last_day=last_day, part=part, out=out, on=on)
    _report_file(out, digest, as_json)
