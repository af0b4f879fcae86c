"""The commands for the books and their reports."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Json, Number, On, Reason, Workers, finish, opened, wrong_call

commands = typer.Typer()

Month = Annotated[str, Argument(metavar="MONTH", help="Such as 2025-12.")]
Entries = Annotated[bool, Option("--entries", help="List the entries behind each figure.")]
Workbook = Annotated[Path | None, Option("--out", metavar="FILE", readable=False, help="Write an xlsx file too.")]


@commands.command()
def books(
    context: Context,
    until: Annotated[str | None, Option(metavar="DATE", help="Book what belongs to the days up to this one.")] = None,
    batch: Annotated[int | None, Option(help="Show an earlier batch, or write it again.")] = None,
    out: Annotated[Path | None, Option(metavar="FOLDER", readable=False)] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="List the bookings without recording them.")] = False,
    thorough: Annotated[bool, Option("--thorough", help="Work every contract out from its whole history.")] = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write the next batch of bookings for DATEV, with its proofs."""
    from waermekonto.infrastructure.cli.book_reports import print_bookings

    if (until is None) == (batch is None) or (until is not None and (out is None) != dry_run):
        raise wrong_call(Message("cli_books.until-or-batch"))
    with opened(context, as_json) as konto:
        if batch is None:
            result = konto.books(
                until=str(until), folder=out, dry_run=dry_run, thorough=thorough, workers=workers, on=on
            )
        else:
            result = konto.booking_batch(batch, folder=None if dry_run else out)
    failed = bool(result.refused) or not all(proof.holds for proof in result.proofs)
    finish(as_json, result, lambda: print_bookings(result), warnings=result.warnings, failed=failed)


@commands.command("close-month")
def close_month(context: Context, month: Month, on: On = None, as_json: Json = False) -> None:
    """Close the books up to a month's end."""
    from waermekonto.infrastructure.cli.book_reports import print_change

    with opened(context, as_json) as konto:
        result = konto.close_month(month, on=on)
    finish(as_json, result, lambda: print_change(result))


@commands.command("reopen-month")
def reopen_month(context: Context, month: Month, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Open the books again from a month on."""
    from waermekonto.infrastructure.cli.book_reports import print_change

    with opened(context, as_json) as konto:
        result = konto.reopen_month(month, reason=reason, on=on)
    finish(as_json, result, lambda: print_change(result))


@commands.command("tax-period")
def tax_period(
    context: Context,
    number: Number,
    period: Annotated[Literal["supply", "issue"], Argument()],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Let a correction count in the period of supply, or on its day of issue."""
    from waermekonto.infrastructure.cli.book_reports import print_change

    with opened(context, as_json) as konto:
        result = konto.set_tax_period(number, period, reason=reason, on=on)
    finish(as_json, result, lambda: print_change(result))


@commands.command("vat-return")
def vat_return(
    context: Context,
    month: Annotated[str, Option("--month", metavar="MONTH", help="Such as 2025-12.")],
    entries: Entries = False,
    out: Workbook = None,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Show a month's turnover and VAT by rate."""
    from waermekonto.infrastructure.cli.book_reports import print_vat_return

    with opened(context, as_json) as konto:
        result = konto.vat_return(month, entries=entries, out=out, workers=workers, on=on)
    finish(as_json, result, lambda: print_vat_return(result))


@commands.command()
def accrual(
    context: Context,
    day: Annotated[str, Option("--date", metavar="DATE", help="The balance day.")],
    out: Workbook = None,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Value the heat that is supplied and not billed."""
    from waermekonto.infrastructure.cli.book_reports import print_accrual

    with opened(context, as_json) as konto:
        result = konto.accrual(day, out=out, workers=workers, on=on)
    finish(as_json, result, lambda: print_accrual(result), warnings=result.warnings, failed=bool(result.refused))


@commands.command()
def revenue(
    context: Context,
    first_day: Annotated[str, Option("--from", metavar="DATE")],
    last_day: Annotated[str, Option("--to", metavar="DATE")],
    entries: Entries = False,
    out: Workbook = None,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Show revenue and kWh by tariff, price and month."""
    from waermekonto.infrastructure.cli.book_reports import print_revenue

    with opened(context, as_json) as konto:
        result = konto.revenue(first_day=first_day, last_day=last_day, entries=entries, out=out, workers=workers, on=on)
    finish(as_json, result, lambda: print_revenue(result))


@commands.command("arrears-by-age")
def arrears_by_age(
    context: Context,
    entries: Entries = False,
    out: Workbook = None,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Show what is overdue, by the days since it fell due."""
    from waermekonto.infrastructure.cli.book_reports import print_ages

    with opened(context, as_json) as konto:
        result = konto.arrears_by_age(entries=entries, out=out, workers=workers, on=on)
    finish(as_json, result, lambda: print_ages(result))


@commands.command("audit-export")
def audit_export(
    context: Context,
    first_day: Annotated[str, Option("--from", metavar="DATE")],
    last_day: Annotated[str, Option("--to", metavar="DATE")],
    out: Annotated[Path, Option(metavar="FILE", readable=False, help="The zip file to write.")],
    dtd: Annotated[Path | None, Option(metavar="FILE", help="The standard's DTD, to put beside index.xml.")] = None,
    documents: Annotated[bool, Option("--documents", help="Add the archived invoices.")] = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write the tables that a tax audit asks for."""
    from waermekonto.infrastructure.cli.book_reports import print_audit_export

    with opened(context, as_json) as konto:
        result = konto.audit_export(
            first_day=first_day, last_day=last_day, out=out, dtd=dtd, documents=documents, workers=workers
        )
    finish(as_json, result, lambda: print_audit_export(result), warnings=result.warnings)
