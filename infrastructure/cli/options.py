"""The options that all commands share, and how a command runs."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

if TYPE_CHECKING:
    from waermekonto.infrastructure.api import Waermekonto

T = TypeVar("T")

On = Annotated[str | None, typer.Option("--on", metavar="DATE", help="The day to act on. [default: today in Berlin]")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show the invoices without issuing them.")]
Contracts = Annotated[list[str] | None, typer.Argument(metavar="[CONTRACT]...", help="By default, all.")]
Number = Annotated[str, typer.Argument(metavar="NUMBER", help="An invoice number.")]


@contextmanager
def reported(as_json: bool) -> Iterator[None]:
    """Turn an error into its message and exit status."""
    from waermekonto.domain.errors import InputError, UsageError, WaermekontoError
    from waermekonto.infrastructure.cli import terminal

    try:
        yield
    except WaermekontoError as error:
        faults = error.faults if isinstance(error, InputError) else ()
        summary = f"Nothing was imported: {terminal.count(len(faults), 'fault')}." if faults else str(error)
        terminal.warn([*faults, summary], "Error")
        if as_json:
            terminal.print_json({"error": summary, "faults": faults})
        raise typer.Exit(2 if isinstance(error, UsageError) else 1) from None


@contextmanager
def opened(context: typer.Context, as_json: bool) -> Iterator["Waermekonto"]:
    from waermekonto.infrastructure.api import Waermekonto

    settings = context.find_root().params
    with reported(as_json), Waermekonto(settings["db"] or "waermekonto.db", user=settings["user"]) as konto:
        yield konto


def finish(
    as_json: bool, data: object, show: Callable[[], None], *, warnings: Iterable[str] = (), failed: bool = False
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
