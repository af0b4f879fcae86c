"""The commands for what happens in a contract's life. Most record one row of the matching import."""

from collections.abc import Mapping
from typing import Annotated, Literal

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    Contract,
    Contracts,
    DryRun,
    Estimate,
    Json,
    On,
    Release,
    Replace,
    figure,
    figures,
    finish,
    finish_run,
    opened,
    wrong_call,
)

commands = typer.Typer()

Text = Annotated[str | None, Option()]
YesOrNo = Annotated[str | None, Option(metavar="yes|no")]
Figure = Annotated[str | None, Option(metavar="NUMBER", parser=figure)]
Day = Annotated[str, Option("--date", metavar="DATE")]
Since = Annotated[str, Option("--from", metavar="DATE", help="The first day on which it holds.")]
CareOf = Annotated[str | None, Option(help="A line of the address below the name; - for none.")]
Delivery = Annotated[str | None, Option(metavar="post|email")]
CustomerNumber = Annotated[str | None, Option(help="The number that a customer's contracts share.")]
SupplyStreet = Annotated[str | None, Option(help="Of the building that is supplied.")]
BillingYear = Annotated[str | None, Option(metavar="MM-DD", help="The first day of the billing year.")]
ReadWindow = Annotated[
    int | None, Option(metavar="DAYS", help="A reading so near the end of the billing year ends the bill.")
]


def _record(
    context: Context, kind: str, row: Mapping[str, object], on: str | None, replace: bool, as_json: bool
) -> None:
    from waermekonto.infrastructure.cli.reports import print_import

    given = {column: value for column, value in row.items() if value is not None}
    with opened(context, as_json) as konto:
        result = konto.import_rows(kind, given, on=on, replace=replace, source=f"command {context.info_name}")
    finish(as_json, result, lambda: print_import(result, kind), warnings=result.warnings)


def _cells(context: Context, *names: str) -> dict[str, object]:
    return {name: context.params[name] for name in names}


_YEAR = ("billing_year", "read_window")
_TERMS = ("tariff", "capacity_kw", "flow_m3h", "flow_lh", "area_m2", "cycle", *_YEAR)
_BANK_DETAILS = ("iban", "account_holder", "mandate", "mandate_date", "direct_debit")
_ADDRESS = ("name", "care_of", "street", "postcode", "city", "country", "email")
_PERSON = (*_ADDRESS, "buyer_reference", "consumer", "business", "delivery", *_BANK_DETAILS)
_ADDRESSEE = (*_PERSON, "customer", "old_number", "supply_street", "supply_postcode", "supply_city")


@commands.command()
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
    name: Text = None,
    street: Text = None,
    postcode: Text = None,
    city: Text = None,
    email: Text = None,
    buyer_reference: Text = None,
    country: Text = None,
    consumer: YesOrNo = None,
    care_of: CareOf = None,
    business: YesOrNo = None,
    delivery: Delivery = None,
    customer: CustomerNumber = None,
    old_number: Text = None,
    supply_street: SupplyStreet = None,
    supply_postcode: Text = None,
    supply_city: Text = None,
    billing_year: BillingYear = None,
    read_window: ReadWindow = None,
    iban: Text = None,
    account_holder: Text = None,
    mandate: Text = None,
    mandate_date: Annotated[str | None, Option(metavar="DATE")] = None,
    direct_debit: YesOrNo = None,
    replace: Replace = False,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Change a contract's terms or addressee from a day on."""
    sizes = figures(size, "--size")
    if not sizes and all(value is None for value in _cells(context, *_TERMS, *_ADDRESSEE).values()):
        raise wrong_call(Message("cli.name-a-change"))
    _record(
        context,
        "contracts",
        sizes | _cells(context, "contract", "valid_from", *_TERMS, *_ADDRESSEE),
        on,
        replace,
        as_json,
    )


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
    street: Text = None,
    postcode: Text = None,
    city: Text = None,
    country: Text = None,
    email: Text = None,
    buyer_reference: Text = None,
    consumer: YesOrNo = None,
    care_of: CareOf = None,
    business: YesOrNo = None,
    delivery: Delivery = None,
    customer: CustomerNumber = None,
    old_number: Text = None,
    supply_street: SupplyStreet = None,
    supply_postcode: Text = None,
    supply_city: Text = None,
    billing_year: BillingYear = None,
    read_window: ReadWindow = None,
    iban: Text = None,
    account_holder: Text = None,
    mandate: Text = None,
    mandate_date: Annotated[str | None, Option(metavar="DATE")] = None,
    direct_debit: YesOrNo = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Open a contract on the meters of one that has ended."""
    row = _cells(context, "contract", "follows", "start", "start_reading", "tariff", "capacity_kw", *_YEAR, *_ADDRESSEE)
    _record(context, "contracts", row, on, False, as_json)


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
    _record(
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
    row = _cells(
        context, "contract", "date", "old_meter", "old_reading", "new_meter", "new_reading", "unit", "digits", "medium"
    )
    _record(context, "meters", row, on, replace, as_json)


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
    row = _cells(context, "contract", "date", "text", "amount", "vat_rate", "price", "quantity", "id")
    _record(context, "charges", {**row, "own_invoice": "yes" if own_invoice else None}, on, replace, as_json)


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
    _record(
        context,
        "conditions",
        _cells(context, "contract", "price", "valid_from", "tier", "base", "discount"),
        on,
        replace,
        as_json,
    )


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
    _record(
        context,
        "payments",
        _cells(context, "contract", "date", "amount", "kind", "for_date", "id"),
        on,
        replace,
        as_json,
    )
