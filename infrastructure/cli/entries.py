"""The commands that record a reading, a meter, a charge or a payment."""

from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.infrastructure.cli.options import (
    Contract,
    Contracts,
    DryRun,
    Json,
    On,
    Release,
    Replace,
    figure,
    finish_run,
    opened,
)
from waermekonto.infrastructure.cli.recording import Figure, Text, cells, record_row

commands = typer.Typer()

Day = Annotated[str, Option("--date", metavar="DATE")]


@commands.command()
def reading(
    context: Context,
    contract: Contract,
    value: Annotated[str, Argument(metavar="NUMBER", parser=figure)],
    day: Day,
    meter: Annotated[str | None, Option(help="If the contract has several.")] = None,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record a meter at the end of a day."""
    record_row(
        context, "readings", {"contract": contract, "meter": meter, "date": day, "reading": value}, on, replace, as_json
    )


@commands.command()
def meter(
    context: Context,
    contract: Contract,
    date: Annotated[str | None, Option("--date", metavar="DATE", help="The change is at the end of this day.")] = None,
    old_meter: Annotated[str | None, Option(help="If the contract has several.")] = None,
    old_reading: Figure = None,
    new_meter: Text = None,
    new_reading: Figure = None,
    unit: Annotated[Literal["kWh", "MWh", "GJ", "m3"] | None, Option(help="The new meter's.")] = None,
    digits: Annotated[int | None, Option(help="The new meter's, before the decimal mark.")] = None,
    medium: Annotated[
        Literal["heat", "hot_water", "cold_water"] | None, Option(help="What the new meter measures.")
    ] = None,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Exchange, install or remove a meter."""
    row = cells(
        context, "contract", "date", "old_meter", "old_reading", "new_meter", "new_reading", "unit", "digits", "medium"
    )
    record_row(context, "meters", row, on, replace, as_json)


@commands.command()
def charge(
    context: Context,
    contract: Contract,
    date: Day,
    text: Text = None,
    amount: Annotated[str | None, Option(metavar="NUMBER", parser=figure, help="Net; negative for a credit.")] = None,
    vat_rate: Figure = None,
    price: Annotated[str | None, Option(help="In place of an amount, a one-off price of the tariff.")] = None,
    quantity: Figure = None,
    id: Text = None,
    own_invoice: Annotated[bool, Option("--own-invoice", help="Keep it for invoice-charges, off the bill.")] = False,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record a one-off charge or credit."""
    row = cells(context, "contract", "date", "text", "amount", "vat_rate", "price", "quantity", "id")
    record_row(context, "charges", {**row, "own_invoice": "yes" if own_invoice else None}, on, replace, as_json)


@commands.command()
def invoice_charges(
    context: Context,
    contracts: Contracts = None,
    release: Release = False,
    dry_run: DryRun = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Invoice the charges that get an invoice of their own."""
    with opened(context, as_json) as konto:
        result = konto.invoice_charges(contracts or None, release=release, on=on, dry_run=dry_run)
    finish_run(as_json, result, dry_run=dry_run)


@commands.command()
def payment(
    context: Context,
    contract: Contract,
    date: Day,
    amount: Annotated[str, Option(metavar="NUMBER", parser=figure, help="Gross; negative for a refund.")],
    kind: Annotated[Literal["advance", "bill"], Option(help="What it pays.")],
    for_date: Annotated[str | None, Option(metavar="DATE")] = None,
    id: Text = None,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record a payment."""
    record_row(
        context,
        "payments",
        cells(context, "contract", "date", "amount", "kind", "for_date", "id"),
        on,
        replace,
        as_json,
    )
