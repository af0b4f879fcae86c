"""What the commands share that record one row of an import."""

from collections.abc import Mapping
from typing import Annotated

from typer import Context, Option

from waermekonto.infrastructure.cli.options import figure, finish, opened

Text = Annotated[str | None, Option()]
Figure = Annotated[str | None, Option(metavar="NUMBER", parser=figure)]
Since = Annotated[str, Option("--from", metavar="DATE", help="The first day on which it holds.")]


def record_row(
    context: Context, kind: str, row: Mapping[str, object], on: str | None, replace: bool, as_json: bool
) -> None:
    """Record the given cells of a row, and report the result."""
    from waermekonto.infrastructure.cli.reports import print_import

    given = {column: value for column, value in row.items() if value is not None}
    with opened(context, as_json) as konto:
        result = konto.import_rows(kind, given, on=on, replace=replace, source=f"command {context.info_name}")
    finish(as_json, result, lambda: print_import(result, kind), warnings=result.warnings)


def cells(context: Context, *names: str) -> dict[str, object]:
    """Return the command's parameters of these names."""
    return {name: context.params[name] for name in names}
