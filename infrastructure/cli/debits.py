"""The commands that write files for the bank."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli import open_items
from waermekonto.infrastructure.cli.amending import withdraw
from waermekonto.infrastructure.cli.options import Contracts, Json, On, Reason, Workers, finish, opened, wrong_call

if TYPE_CHECKING:
    from waermekonto import BatchFile, Waermekonto

commands = typer.Typer()
commands.add_typer(open_items.commands)

Batch = Annotated[int | None, Option(help="Write an earlier batch again.")]
Out = Annotated[Path | None, Option(metavar="FILE", readable=False)]


@commands.command()
def debits(
    context: Context,
    contracts: Contracts = None,
    until: Annotated[str | None, Option(metavar="DATE", help="Collect what is due by this day.")] = None,
    batch: Batch = None,
    out: Out = None,
    retry: Annotated[bool, Option("--retry", help="Collect again what has come back.")] = False,
    old_arrears: Annotated[
        bool, Option("--old-arrears", help="Collect what the old system has left open too.")
    ] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="List the debits without collecting them.")] = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write a SEPA file of the direct debits that are due."""
    from waermekonto.infrastructure.cli.debit_reports import print_debits
    from waermekonto.infrastructure.writers.output import require_writable

    if (until is None) == (batch is None) or (out is None) != dry_run:
        raise wrong_call(Message("cli.until-or-batch"))
    if batch is not None:
        _write_again(
            context,
            out,
            as_json,
            batch,
            lambda konto: konto.debit_file(batch),
            is_narrowed=bool(contracts or retry or old_arrears),
        )
        return
    with opened(context, as_json) as konto:
        if out:
            require_writable(out)
        result = konto.collect_debits(
            contracts or None,
            until=str(until),
            retry=retry,
            old_arrears=old_arrears,
            dry_run=dry_run,
            workers=workers,
            on=on,
        )
        if out and result.batch:
            _write_recorded(out, "debits", result.batch, konto.debit_file)
    finish(as_json, result, lambda: print_debits(result, out), warnings=result.warnings, failed=bool(result.refused))


@commands.command()
def refunds(
    context: Context,
    contracts: Contracts = None,
    batch: Batch = None,
    out: Out = None,
    release: Annotated[bool, Option("--release", help="Pay the credits that are held for a clerk too.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="List the refunds without paying them.")] = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write a SEPA file of transfers that pay credits out."""
    from waermekonto.infrastructure.cli.debit_reports import print_refunds
    from waermekonto.infrastructure.writers.output import require_writable

    if (out is None) != dry_run:
        raise wrong_call(Message("cli_debits.out-or-dry-run"))
    if batch is not None:
        is_narrowed = bool(contracts or release)
        _write_again(context, out, as_json, batch, lambda konto: konto.refund_file(batch), is_narrowed=is_narrowed)
        return
    with opened(context, as_json) as konto:
        if out:
            require_writable(out)
        result = konto.pay_refunds(contracts or None, release=release, dry_run=dry_run, workers=workers, on=on)
        if out and result.batch:
            _write_recorded(out, "refunds", result.batch, konto.refund_file)
    finish(as_json, result, lambda: print_refunds(result, out), failed=bool(result.refused))


@commands.command()
def batches(
    context: Context,
    batch: Annotated[int | None, Argument(metavar="[N]", help="Show each order of this batch.")] = None,
    last: Annotated[int, Option(min=1, help="How many batches to list.")] = 12,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List the files of debits and refunds, and what the bank has booked."""
    from waermekonto.infrastructure.cli.debit_reports import print_batches

    with opened(context, as_json) as konto:
        result = konto.batches(batch, last=last, on=on)
    finish(as_json, result, lambda: print_batches(result), warnings=result.warnings)


@withdraw.command("batch")
def withdraw_batch(
    context: Context,
    batch: Annotated[int, Argument(metavar="N")],
    reason: Reason,
    contract: Annotated[str | None, Option(help="Only this contract's orders.")] = None,
    order: Annotated[str | None, Option("--id", help="Only the order with this end-to-end id.")] = None,
    undo: Annotated[bool, Option("--undo", help="Reinstate what was withdrawn by mistake.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw debits or refunds that the bank will not carry out."""
    from waermekonto.infrastructure.cli.debit_reports import print_batch_change

    with opened(context, as_json) as konto:
        change = konto.reinstate_batch if undo else konto.withdraw_batch
        result = change(batch, reason=reason, contract=contract, end_to_end_id=order, on=on)
    finish(as_json, result, lambda: print_batch_change(result, undo=undo), warnings=result.warnings)


def _write_recorded(out: Path, command: str, batch: int, file_of: Callable[[int], bytes]) -> None:
    """Write a new batch's file. A second run would find nothing to do, so a failure says how to get it."""
    from waermekonto.domain.kernel.errors import RefusedError, WaermekontoError
    from waermekonto.infrastructure.writers.output import write_file

    try:
        write_file(out, file_of(batch))
    except WaermekontoError as error:
        raise RefusedError(Message("cli_debits.file-failed", cause=error, batch=batch, command=command)) from error


def _write_again(
    context: Context,
    out: Path | None,
    as_json: bool,
    batch: int,
    file_of: Callable[["Waermekonto"], "BatchFile"],
    *,
    is_narrowed: bool,
) -> None:
    from waermekonto.infrastructure.cli.documents import save_file

    if out is None or is_narrowed:
        raise wrong_call(Message("cli_debits.batch-as-it-was"))
    warnings: list[str] = []

    def content_of(konto: "Waermekonto") -> bytes:
        content = file_of(konto)
        warnings.extend(content.warnings)
        return content

    save_file(context, out, as_json, content_of, warnings)
