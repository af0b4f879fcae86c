"""The options that all commands share, and how a command runs."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from waermekonto.domain.kernel.messages import Message, say
from waermekonto.infrastructure.cli.language import wording

if TYPE_CHECKING:
    from waermekonto import DocumentRun, RunResult, Waermekonto

On = Annotated[str | None, typer.Option("--on", metavar="DATE", help="The day to act on. [default: today in Berlin]")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the invoices without issuing them.")]
Release = Annotated[bool, typer.Option("--release", help="Issue the invoices that are held for a clerk too.")]
Replace = Annotated[bool, typer.Option("--replace", help="Put a wrong entry right.")]
Estimate = Annotated[bool, typer.Option("--estimate", help="Estimate a missing reading from the year before.")]
Workers = Annotated[int | None, typer.Option("--workers", min=1, help="Processes; by default, one for each core.")]
Reason = Annotated[str, typer.Option(help="Why, for the history.")]
Contracts = Annotated[list[str] | None, typer.Argument(metavar="[CONTRACT]...", help="By default, all.")]
Contract = Annotated[str, typer.Argument(metavar="CONTRACT")]
Tariff = Annotated[str, typer.Argument(metavar="TARIFF")]
PriceDay = Annotated[str, typer.Option("--date", metavar="DATE", help="The day on which the prices are valid.")]
ForContract = Annotated[str | None, typer.Option("--contract", help="For prices that depend on a contract.")]
Number = Annotated[str, typer.Argument(metavar="NUMBER", help="An invoice number.")]


@contextmanager
def reported(as_json: bool, *, only_checks: bool = False) -> Iterator[None]:
    """Turn an error into its message and exit status. `only_checks` says that the command never records."""
    from waermekonto.domain.kernel.errors import InputError, UsageError, WaermekontoError
    from waermekonto.domain.kernel.repeats import count_of
    from waermekonto.infrastructure.cli import terminal

    try:
        yield
    except WaermekontoError as error:
        faults = error.faults if isinstance(error, InputError) else ()
        closing = say("cli.nothing-checked" if only_checks else "cli.nothing-recorded", count=count_of(faults))
        summary = closing if faults else str(error)
        for message in [*map(str, faults), summary]:
            terminal.print_aside(Message("cli.error", message=message))
        if as_json:
            terminal.print_json(
                {"error": summary, "code": error.code, "values": {} if faults else error.values, "faults": faults}
            )
        raise typer.Exit(2 if isinstance(error, UsageError) else 1) from None


@contextmanager
def opened(context: typer.Context, as_json: bool, *, must_exist: bool = False) -> Iterator["Waermekonto"]:
    """Open the store that the command line names, and report any error."""
    # Loading the engine makes many objects and no garbage.
    gc.disable()
    from waermekonto.infrastructure.cli.store import command_store
    from waermekonto.infrastructure.parallel import collect_garbage_rarely

    collect_garbage_rarely()
    gc.enable()
    settings = context.find_root().params
    db = settings["db"] or "waermekonto.db"
    with reported(as_json), command_store(db, settings["user"], must_exist=must_exist) as konto:
        yield konto


def finish(
    as_json: bool,
    data: object,
    show: Callable[[], None],
    *,
    warnings: Iterable[Message | str] = (),
    failed: bool = False,
) -> None:
    """Print a result in the form asked for, and end with status 1 if a part of the work failed."""
    from waermekonto.infrastructure.cli import terminal

    terminal.warn(warnings)
    if as_json:
        terminal.print_json(data)
    else:
        show()
    if failed:
        raise typer.Exit(1)


def finish_run(as_json: bool, result: "RunResult", *, dry_run: bool = False) -> None:
    """Print the result of settling or correcting."""
    from waermekonto.infrastructure.cli.run_reports import print_run

    finish(
        as_json,
        result,
        lambda: print_run(result, dry_run=dry_run),
        warnings=result.warnings,
        failed=bool(result.refused),
    )


def finish_documents(as_json: bool, result: "DocumentRun") -> None:
    """Print the result of writing many documents."""
    from waermekonto.infrastructure.cli.reports import print_documents

    finish(as_json, result, lambda: print_documents(result), warnings=result.warnings, failed=bool(result.failures))


def wrong_call(message: Message | str, option: str | None = None) -> typer.BadParameter:
    """Return the error for options that make no sense, which ends the command with status 2."""
    return typer.BadParameter(wording()(message), param_hint=option)


def figure(typed: str) -> str:
    """Read a number as a German clerk or a script types it, and return it with a decimal point."""
    from waermekonto.application.spellings import typed_number

    try:
        return f"{typed_number(typed):f}"
    except ValueError as error:
        raise wrong_call(str(error)) from None


def figures(texts: list[str] | None, option: str, default_key: str | None = None) -> dict[str, str]:
    """Read arguments of the form KEY=NUMBER."""
    return {key: figure(value) for key, value in pairs(texts, option, default_key).items()}


def pairs(texts: list[str] | None, option: str, default_key: str | None = None) -> dict[str, str]:
    """Read arguments of the form KEY=VALUE."""
    split = [text.rpartition("=") for text in texts or ()]
    found = {key or default_key: value for key, _, value in split}
    if None in found or len(found) < len(split):
        raise wrong_call(Message("cli.pair-needed"), option)
    return {str(key): value for key, value in found.items()}


def left_out(prices: Iterable[str]) -> list[Message]:
    """Return the warnings for prices that cannot be shown without a contract."""
    return [Message("cli.price-needs-contract", price=price) for price in prices]
