"""The command that lists the open items."""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Json, On, finish, opened

if TYPE_CHECKING:
    from waermekonto import OpenItem, OpenItems

commands = typer.Typer()

_MOST_PRINTED = 1000


@commands.command("open-items")
def open_items(
    context: Context,
    contract: Annotated[str | None, Argument(metavar="[CONTRACT]", help="By default, all.")] = None,
    overdue: Annotated[bool, Option("--overdue", help="Only what is past its due day.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List what is open of each invoice and advance, and the credits."""
    with opened(context, as_json) as konto:
        result = konto.open_items(contract, overdue=overdue, limit=None if as_json else _MOST_PRINTED, on=on)
    finish(as_json, result, lambda: _print_items(result))


def _print_items(result: "OpenItems") -> None:
    from waermekonto.infrastructure.cli.terminal import print_line, print_table

    if not result.items:
        print_line(Message("listed.no-open-items"))
        return
    print_table(
        Message("listed.open-items-table"),
        (
            (
                item.contract,
                item.number or Message("cli.advance" if item.kind == "advance" else "listed.on-account"),
                item.due_on,
                item.principal,
                item.costs,
                item.interest,
                _state(item),
            )
            for item in result.items
        ),
        footer=[(Message("listed.sum"), None, None, result.principal, result.costs, result.interest, None)],
    )
    if result.count > len(result.items):
        print_line(Message("listed.first-items", shown=len(result.items), items=result.count))


def _state(item: "OpenItem") -> Message | None:
    if item.kind == "cancelled":
        return Message("listed.awaits-bill")
    return Message("listed.overdue") if item.overdue else None
