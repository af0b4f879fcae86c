"""The commands that take back a reminder, a decision about unpaid claims, or what was taken over."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.infrastructure.cli.arrears import Claim
from waermekonto.infrastructure.cli.options import Contract, Json, Number, On, Reason, finish, opened

if TYPE_CHECKING:
    from waermekonto import Waermekonto, Withdrawal

commands = typer.Typer()


def _withdraw(context: Context, as_json: bool, action: Callable[["Waermekonto"], "Withdrawal"]) -> None:
    from waermekonto.infrastructure.cli.reports import print_withdrawal

    with opened(context, as_json) as konto:
        result = action(konto)
    finish(as_json, result, lambda: print_withdrawal(result), warnings=result.warnings)


@commands.command()
def reminder(
    context: Context,
    contract: Contract,
    reason: Reason,
    day: Annotated[str | None, Argument(metavar="[DATE]", help="By default, the latest reminder.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a reminder with its fee."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_reminder(contract, day, reason=reason, on=on))


@commands.command()
def hold(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw a claim's hold."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_hold(claim, reason=reason, on=on))


@commands.command()
def instalments(
    context: Context,
    contract: Contract,
    reason: Reason,
    only_end: Annotated[bool, Option("--only-end", help="Let an agreement that was ended run on.")] = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a contract's latest instalment agreement."""
    _withdraw(
        context, as_json, lambda konto: konto.withdraw_instalments(contract, reason=reason, only_end=only_end, on=on)
    )


@commands.command()
def waiver(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw the waiver of a claim's costs and interest."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_waiver(claim, reason=reason, on=on))


@commands.command()
def fee(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw a bank's fee that was passed on."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_fee(claim, reason=reason, on=on))


@commands.command()
def write_off(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw a write-off."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_write_off(claim, reason=reason, on=on))


@commands.command()
def limitation(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw the postponement of a claim's limitation."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_limitation(claim, reason=reason, on=on))


@commands.command()
def open_item(context: Context, number: Number, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw an open item that was taken over."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_open_item(number, reason=reason, on=on))


@commands.command()
def consumption(
    context: Context,
    contract: Contract,
    day: Annotated[str, Argument(metavar="DATE", help="One of its days.")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw an entry of earlier consumption."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_consumption(contract, day, reason=reason, on=on))
