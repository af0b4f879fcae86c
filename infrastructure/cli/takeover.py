"""The commands for changing over from another system."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Json, On, Replace, Workers, finish, opened, pairs, wrong_call

if TYPE_CHECKING:
    from waermekonto import ParallelRun, Takeover

commands = typer.Typer()

DecimalMark = Annotated[Literal["comma", "point"] | None, Option(help="The decimal mark, if the files leave it open.")]
_MOST_PRINTED = 50


@commands.command()
def takeover(
    context: Context,
    files: Annotated[list[Path], Argument(metavar="FILE...", readable=False, help="Each name begins with its kind.")],
    cut_off: Annotated[str, Option(metavar="DATE", help="The last day whose money the old system has booked.")],
    early_advances: Annotated[
        bool, Option("--early-advances", help="Accept advances for days before a contract's start.")
    ] = False,
    replace: Replace = False,
    reason: Annotated[str | None, Option(help="Why, for the history.")] = None,
    decimal: DecimalMark = None,
    headers: Annotated[
        list[str] | None, Option("--map", metavar="KIND:HEADER=COLUMN", help="What a foreign header means.")
    ] = None,
    fill: Annotated[
        list[str] | None, Option(metavar="KIND:COLUMN=VALUE", help="For a column that the file lacks.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Check everything, and record nothing.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record a supplier's files from its old system, all or nothing."""
    with opened(context, as_json) as konto:
        result = konto.takeover(
            files,
            cut_off=cut_off,
            early_advances=early_advances,
            replace=replace,
            reason=reason,
            decimal=decimal,
            headers=_by_kind(headers, "--map"),
            fill=_by_kind(fill, "--fill"),
            dry_run=dry_run,
            on=on,
        )
    finish(as_json, result, lambda: _print_outcome(result, dry_run=dry_run), warnings=result.warnings)


def _by_kind(texts: list[str] | None, option: str) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for key, value in pairs(texts, option).items():
        kind, _, name = key.partition(":")
        if not name:
            raise wrong_call(Message("takeover.kind-needed", example=f"contracts:{key}={value}"), option)
        found.setdefault(kind, {})[name] = value
    return found


@commands.command()
def takeovers(context: Context, on: On = None, as_json: Json = False) -> None:
    """Show each takeover's control totals and the digests of its files."""
    with opened(context, as_json) as konto:
        records = konto.takeovers(on=on)
    finish(as_json, {"takeovers": records}, lambda: _print_records(records))


@commands.command("invoice-numbers")
def invoice_numbers(
    context: Context,
    prefix: Annotated[str | None, Option(help="Capitals, digits and hyphens.")] = None,
    width: Annotated[int | None, Option(help="The least number of digits.")] = None,
    first: Annotated[int | None, Option(help="The first invoice's number.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Show the form of the invoice numbers, or set it before the first invoice."""
    from waermekonto.infrastructure.cli.terminal import print_line

    with opened(context, as_json) as konto:
        result = konto.invoice_numbers(prefix=prefix, width=width, first=first, on=on)
    finish(as_json, result, lambda: print_line(Message("takeover.next-number", number=result.next)))


@commands.command("parallel-run")
def parallel_run(
    context: Context,
    file: Annotated[Path, Argument(metavar="FILE", readable=False, help="The old system's bills.")],
    lines: Annotated[Path | None, Option(metavar="FILE", readable=False, help="Their lines.")] = None,
    readings: Annotated[
        Path | None, Option(metavar="FILE", readable=False, help="Readings from before the contracts' starts.")
    ] = None,
    payments: Annotated[
        Path | None, Option(metavar="FILE", readable=False, help="The advances for those days.")
    ] = None,
    decimal: DecimalMark = None,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Settle the old system's bills again, and say why each differs. Nothing is issued."""
    with opened(context, as_json) as konto:
        result = konto.parallel_run(
            file, lines=lines, readings=readings, payments=payments, decimal=decimal, workers=workers, on=on
        )
    finish(as_json, result, lambda: _print_run(result), warnings=result.warnings, failed=not result.passed)


def _print_totals(record: "Takeover") -> None:
    from waermekonto.application.takeover.names import TOTAL_NAMES
    from waermekonto.infrastructure.cli.terminal import print_table

    rows = ((TOTAL_NAMES[total.name], total.vat_rate, total.stated, total.found) for total in record.totals)
    print_table(Message("takeover.totals-table"), rows)


def _print_outcome(result: "Takeover", *, dry_run: bool) -> None:
    from waermekonto.infrastructure.cli.terminal import print_line

    _print_totals(result)
    if result.repeated:
        print_line(Message("takeover.repeated", day=result.on))
    elif dry_run:
        print_line(Message("takeover.would-record", rows=result.recorded))
    else:
        print_line(Message("takeover.recorded", rows=result.recorded, cut_off=result.cut_off))


def _print_records(records: "list[Takeover]") -> None:
    from waermekonto.infrastructure.cli.terminal import print_line

    if not records:
        print_line(Message("takeover.none"))
    for record in records:
        print_line(Message("takeover.record", day=record.on, user=record.by, cut_off=record.cut_off), bold=True)
        _print_totals(record)
        for file in record.files:
            print_line(f"{file.sha256}  {file.name}")


def _print_run(result: "ParallelRun") -> None:
    from waermekonto.application.takeover.names import VERDICT_NAMES
    from waermekonto.domain.takeover.verdicts import PASSING
    from waermekonto.infrastructure.cli.terminal import print_line, print_table

    print_table(
        Message("takeover.verdicts-table"),
        (
            (VERDICT_NAMES[each.verdict], each.tariff, each.count, each.difference, each.absolute)
            for each in result.totals
        ),
    )
    differing = [bill for bill in result.contracts if bill.verdict not in PASSING]
    for bill in differing[:_MOST_PRINTED]:
        notes = [*bill.notes, Message("takeover.accepted", reason=bill.accepted)] if bill.accepted else bill.notes
        verdict = VERDICT_NAMES[bill.verdict]
        print_line(
            Message("takeover.case", contract=bill.contract, verdict=verdict, difference=bill.difference, notes=notes)
        )
    if len(differing) > _MOST_PRINTED:
        print_line(Message("takeover.largest-cases", shown=_MOST_PRINTED, cases=len(differing)))
    print_line(Message("takeover.passed") if result.passed else Message("takeover.not-passed"))
