"""The commands for a customer with several contracts."""

from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.life import CareOf, Delivery, Since, Text, YesOrNo
from waermekonto.infrastructure.cli.options import Json, On, Reason, Replace, finish, opened

if TYPE_CHECKING:
    from waermekonto import CustomerChange

commands = typer.Typer()
withdrawals = typer.Typer()

Number = Annotated[str, Argument(metavar="CUSTOMER", help="The number that a customer's contracts share.")]


def _finish(as_json: bool, result: "CustomerChange", message: Message) -> None:
    from waermekonto.infrastructure.cli.terminal import print_line

    finish(as_json, result, lambda: print_line(message), warnings=result.warnings)


@commands.command()
def change_customer(
    context: Context,
    customer: Number,
    valid_from: Since,
    name: Text = None,
    care_of: CareOf = None,
    street: Text = None,
    postcode: Text = None,
    city: Text = None,
    country: Text = None,
    email: Text = None,
    buyer_reference: Text = None,
    consumer: YesOrNo = None,
    business: YesOrNo = None,
    delivery: Delivery = None,
    iban: Text = None,
    account_holder: Text = None,
    mandate: Text = None,
    mandate_date: Annotated[str | None, Option(metavar="DATE")] = None,
    direct_debit: YesOrNo = None,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Change the address or account in all contracts of a customer."""
    from waermekonto.domain.contracts.particulars import PERSONAL

    details = {key: context.params[key] for key in PERSONAL if context.params[key] is not None}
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
