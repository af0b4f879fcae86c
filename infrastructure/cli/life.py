"""The commands that change what a contract says, end it, or open the next one."""

from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    Contract,
    Estimate,
    Json,
    On,
    Release,
    Replace,
    figure,
    figures,
    finish_run,
    opened,
    wrong_call,
)
from waermekonto.infrastructure.cli.particulars import CONTRACT, PERSON, CareOf, with_options
from waermekonto.infrastructure.cli.recording import Figure, Since, Text, cells, record_row

commands = typer.Typer()


@commands.command()
@with_options(PERSON | CONTRACT)
def change(
    context: Context,
    contract: Contract,
    valid_from: Since,
    tariff: Text = None,
    capacity_kw: Figure = None,
    flow_m3h: Figure = None,
    flow_lh: Figure = None,
    area_m2: Figure = None,
    size: Annotated[list[str] | None, Option(metavar="NAME=NUMBER", help="A size that the tariff declares.")] = None,
    cycle: Annotated[Literal["annual", "quarterly"] | None, Option()] = None,
    *,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
    **particulars: object,
) -> None:
    """Change a contract's terms or addressee from a day on."""
    terms = cells(context, "tariff", "capacity_kw", "flow_m3h", "flow_lh", "area_m2", "cycle")
    sizes = figures(size, "--size")
    if not sizes and all(value is None for value in (terms | particulars).values()):
        raise wrong_call(Message("cli.name-a-change"))
    row = sizes | cells(context, "contract", "valid_from") | terms | particulars
    record_row(context, "contracts", row, on, replace, as_json)


@commands.command()
def move_out(
    context: Context,
    contract: Contract,
    last_day: Annotated[str, Option("--date", metavar="DATE", help="The last day of supply.")],
    reading: Annotated[list[str] | None, Option(metavar="[METER=]NUMBER", help="At the end of that day.")] = None,
    street: Annotated[str | None, Option(help="The forwarding address.")] = None,
    postcode: Text = None,
    city: Text = None,
    country: Text = None,
    care_of: CareOf = None,
    estimate: Estimate = False,
    release: Release = False,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """End a contract and issue its final bill."""
    given = {"street": street, "postcode": postcode, "city": city, "country": country, "care_of": care_of}
    address = {key: value for key, value in given.items() if value}
    readings = figures(reading, "--reading", default_key="")
    with opened(context, as_json) as konto:
        result = konto.move_out(
            contract,
            last_day,
            reading=readings,
            address=address,
            estimate=estimate,
            release=release,
            replace=replace,
            on=on,
        )
    finish_run(as_json, result)


@commands.command()
@with_options(PERSON | CONTRACT)
def move_in(
    context: Context,
    contract: Contract,
    follows: Annotated[str, Option(metavar="CONTRACT", help="Whose meters and terms are taken over.")],
    name: Annotated[str, Option()],
    start: Annotated[
        str | None, Option("--date", metavar="DATE", help="By default, the day after that one's end.")
    ] = None,
    start_reading: Annotated[
        str | None, Option("--reading", metavar="NUMBER", parser=figure, help="By default, its last.")
    ] = None,
    tariff: Text = None,
    capacity_kw: Figure = None,
    *,
    on: On = None,
    as_json: Json = False,
    **particulars: object,
) -> None:
    """Open a contract on the meters of one that has ended."""
    row = cells(context, "contract", "follows", "name", "start", "start_reading", "tariff", "capacity_kw")
    record_row(context, "contracts", row | particulars, on, False, as_json)


@commands.command()
def condition(
    context: Context,
    contract: Contract,
    price: Annotated[str, Argument(metavar="PRICE")],
    valid_from: Annotated[
        str | None, Option("--from", metavar="DATE", help="By default, the contract's start.")
    ] = None,
    tier: Annotated[int | None, Option()] = None,
    base: Figure = None,
    discount: Annotated[str | None, Option(metavar="PERCENT", parser=figure)] = None,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Give a contract its own base price or a discount."""
    record_row(
        context,
        "conditions",
        cells(context, "contract", "price", "valid_from", "tier", "base", "discount"),
        on,
        replace,
        as_json,
    )
