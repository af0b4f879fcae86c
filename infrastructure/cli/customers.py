"""The commands for a customer with several contracts."""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import Json, On, Reason, Replace, finish, opened
from waermekonto.infrastructure.cli.particulars import PERSON, with_options
from waermekonto.infrastructure.cli.recording import Since

if TYPE_CHECKING:
    from waermekonto import CustomerChange

commands = typer.Typer()
withdrawals = typer.Typer()

Number = Annotated[str, Argument(metavar="CUSTOMER", help="The number that a customer's contracts share.")]


def _finish(as_json: bool, result: "CustomerChange", message: Message) -> None:
    from waermekonto.infrastructure.cli.terminal import print_line

    finish(as_json, result, lambda: print_line(message), warnings=result.warnings)


@commands.command()
@with_options(PERSON)
def change_customer(
    context: Context,
    customer: Number,
    valid_from: Since,
    *,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
    **person: str | None,
) -> None:
    """Change the address or account in all contracts of a customer."""
    details = {key: value for key, value in person.items() if value is not None}
    with opened(context, as_json) as konto:
        result = konto.change_customer(customer, valid_from, details, replace=replace, on=on)
    _finish(as_json, result, Message("customers.changed", contracts=result.contracts))


@withdrawals.command()
def customer_change(
    context: Context, customer: Number, valid_from: Since, reason: Reason, on: On = None, as_json: Json = False
) -> None:
    """Withdraw a change in all contracts of a customer."""
    with opened(context, as_json) as konto:
        result = konto.withdraw_customer_change(customer, valid_from, reason=reason, on=on)
    _finish(as_json, result, Message("customers.taken-back", contracts=result.contracts))
