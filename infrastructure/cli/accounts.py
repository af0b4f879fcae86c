"""The commands for advances, accounts and settings."""

from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli import takeover
from waermekonto.infrastructure.cli.options import (
    Contract,
    Json,
    On,
    Reason,
    figure,
    finish,
    opened,
    pairs,
    wrong_call,
)

commands = typer.Typer()
commands.add_typer(takeover.commands)


@commands.command()
def account(context: Context, contract: Contract, on: On = None, as_json: Json = False) -> None:
    """Print a statement of account."""
    from waermekonto.infrastructure.cli.account_reports import print_statement

    with opened(context, as_json) as konto:
        result = konto.statement(contract, on=on)
    finish(as_json, result, lambda: print_statement(result))


@commands.command()
def unmatched(context: Context, on: On = None, as_json: Json = False) -> None:
    """List the bank transactions that wait for a clerk."""
    from waermekonto.infrastructure.cli.account_reports import print_transactions

    with opened(context, as_json) as konto:
        waiting = konto.unmatched(on=on)
    finish(as_json, {"unmatched": waiting}, lambda: print_transactions(waiting))


@commands.command()
def assign(
    context: Context,
    transaction: Annotated[str, Argument(metavar="TRANSACTION")],
    contract: Contract,
    kind: Annotated[Literal["advance", "bill"] | None, Option(help="By default, as its reference suggests.")] = None,
    amount: Annotated[
        str | None, Option(metavar="NUMBER", parser=figure, help="Only this part. The rest goes on waiting.")
    ] = None,
    claim: Annotated[
        list[str] | None, Option(metavar="KEY", help="An invoice's number or an advance's day. May be repeated.")
    ] = None,
    former: Annotated[
        str | None, Option("--from", metavar="CONTRACT", help="Move the payment that is recorded in this contract.")
    ] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record a waiting transaction as a contract's payment."""
    from waermekonto.infrastructure.cli.reports import print_import

    with opened(context, as_json) as konto:
        result = konto.assign(
            transaction, contract, kind=kind, amount=amount, claims=claim, from_contract=former, on=on
        )
    finish(as_json, result, lambda: print_import(result, "payments"), warnings=result.warnings)


@commands.command()
def unassign(
    context: Context,
    transaction: Annotated[str, Argument(metavar="TRANSACTION")],
    reason: Reason,
    contract: Annotated[str | None, Argument(metavar="[CONTRACT]")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Put a recorded payment or a dismissed transaction back on the waiting list."""
    from waermekonto.infrastructure.cli.reports import print_import

    with opened(context, as_json) as konto:
        result = konto.unassign(transaction, contract, reason=reason, on=on)
    finish(as_json, result, lambda: print_import(result, "payments"), warnings=result.warnings)


@commands.command()
def settings(
    context: Context,
    changes: Annotated[list[str] | None, Argument(metavar="[NAME=NUMBER]...")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Show or change the review thresholds and the advances' defaults."""
    from waermekonto.infrastructure.cli.terminal import print_table

    try:
        numbers = {name: int(value) for name, value in pairs(changes, "NAME=NUMBER").items()}
    except ValueError:
        raise wrong_call(Message("cli.setting-not-whole")) from None
    with opened(context, as_json) as konto:
        current = konto.settings(numbers)
    finish(
        as_json, current, lambda: print_table(Message("cli.settings-table"), ([k, str(v)] for k, v in current.items()))
    )
