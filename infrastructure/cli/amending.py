"""The commands that take something back."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.infrastructure.cli import customers, withdraw_arrears
from waermekonto.infrastructure.cli.advances import FirstDue
from waermekonto.infrastructure.cli.options import Contract, Json, Number, On, Reason, Tariff, finish, opened

if TYPE_CHECKING:
    from waermekonto import Waermekonto, Withdrawal

commands = typer.Typer()
withdraw = typer.Typer(help="Withdraw a wrong entry, so that `correct` follows.", no_args_is_help=True)
commands.add_typer(withdraw, name="withdraw")
withdraw.add_typer(customers.withdrawals)
withdraw.add_typer(withdraw_arrears.commands)

Day = Annotated[str, Argument(metavar="DATE")]


@commands.command()
def cancel(context: Context, number: Number, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Cancel a bill with its corrections."""
    from waermekonto.infrastructure.cli.invoice_text import print_invoice

    with opened(context, as_json) as konto:
        invoice = konto.cancel(number, reason=reason, on=on)
    finish(as_json, {"invoices": [invoice], "refused": []}, lambda: print_invoice(invoice), warnings=invoice.warnings)


@commands.command()
def redate(context: Context, day: Day, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Let what is dated on a future day count from today."""
    from waermekonto.domain.kernel.messages import Message
    from waermekonto.infrastructure.cli.terminal import print_line

    with opened(context, as_json) as konto:
        result = konto.redate(day, reason=reason)
    done = Message("mistakes.redated", day=result.day, on=result.on, count=len(result.streams))
    finish(as_json, result, lambda: print_line(done))


def _withdraw(context: Context, as_json: bool, action: Callable[["Waermekonto"], "Withdrawal"]) -> None:
    from waermekonto.infrastructure.cli.reports import print_withdrawal

    with opened(context, as_json) as konto:
        result = action(konto)
    finish(as_json, result, lambda: print_withdrawal(result), warnings=result.warnings)


@withdraw.command()
def reading(
    context: Context,
    contract: Contract,
    day: Day,
    reason: Reason,
    meter: Annotated[str | None, Option(help="If the contract has several.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a contract's reading of a day."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_reading(contract, day, reason=reason, meter=meter, on=on))


@withdraw.command()
def payment(
    context: Context,
    contract: Contract,
    which: Annotated[str, Argument(metavar="ID_OR_DATE")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a payment that no bill has deducted."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_payment(contract, which, reason=reason, on=on))


@withdraw.command()
def tariff(context: Context, tariff: Tariff, day: Day, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw the clause version that is valid from a day."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_clause(tariff, day, reason=reason, on=on))


@withdraw.command()
def vat(context: Context, day: Day, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Withdraw the VAT change of a day."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_vat_change(day, reason=reason, on=on))


@withdraw.command()
def index(
    context: Context,
    series: Annotated[str, Argument(metavar="SERIES")],
    period: Annotated[str, Argument(metavar="PERIOD")],
    reason: Reason,
    base_year: Annotated[int | None, Option(help="If the series has several.")] = None,
    published_on: Annotated[str | None, Option(metavar="DATE", help="By default, the latest publication.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a publication of an index value."""
    _withdraw(
        context,
        as_json,
        lambda konto: konto.withdraw_index_value(
            series, period, reason=reason, base_year=base_year, published_on=published_on, on=on
        ),
    )


@withdraw.command()
def charge(
    context: Context,
    contract: Contract,
    which: Annotated[str, Argument(metavar="ID_DATE_OR_TEXT")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a one-off charge."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_charge(contract, which, reason=reason, on=on))


@withdraw.command()
def transaction(
    context: Context,
    which: Annotated[str, Argument(metavar="TRANSACTION")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Dismiss a waiting bank transaction."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_transaction(which, reason=reason, on=on))


@withdraw.command()
def meter(
    context: Context,
    contract: Contract,
    number: Annotated[str, Argument(metavar="METER")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Undo a meter's installation or exchange."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_meter(contract, number, reason=reason, on=on))


@withdraw.command()
def meter_removal(
    context: Context,
    contract: Contract,
    number: Annotated[str, Argument(metavar="METER")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Undo the removal of a meter that no other replaced."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_meter_removal(contract, number, reason=reason, on=on))


@withdraw.command()
def network(
    context: Context,
    network: Annotated[str, Argument(metavar="NETWORK")],
    year: Annotated[int, Argument(metavar="YEAR")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a network's facts of one year."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_network_year(network, year, reason=reason, on=on))


@withdraw.command("offset")
def withdraw_offset(
    context: Context,
    contract: Contract,
    reason: Reason,
    day: Annotated[
        str | None, Argument(metavar="[DATE]", help="The advance's day; by default, that of the latest offset.")
    ] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Free a credit that was set against an advance."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_offset(contract, day, reason=reason, on=on))


@withdraw.command("plan")
def withdraw_plan(
    context: Context,
    contract: Contract,
    reason: Reason,
    first_due: FirstDue = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw a plan of advances."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_plan(contract, first_due, reason=reason, on=on))


@withdraw.command("sent")
def withdraw_sent(
    context: Context,
    number: Number,
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Withdraw the day on which a letter was sent."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_sent(number, reason=reason, on=on))


@withdraw.command("contract")
def withdraw_contract(
    context: Context, contract: Contract, reason: Reason, on: On = None, as_json: Json = False
) -> None:
    """Withdraw a contract or move-in that should not exist."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_contract(contract, reason=reason, on=on))


@withdraw.command("move-out")
def withdraw_move_out(
    context: Context, contract: Contract, reason: Reason, on: On = None, as_json: Json = False
) -> None:
    """Withdraw a move-out, with the move-in that followed."""
    _withdraw(context, as_json, lambda konto: konto.withdraw_move_out(contract, reason=reason, on=on))
