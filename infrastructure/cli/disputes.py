"""The commands that answer a dispute. None of them records anything."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    Contract,
    ForContract,
    Json,
    Number,
    On,
    PriceDay,
    Tariff,
    figures,
    finish,
    left_out,
    opened,
    pairs,
    reported,
)

commands = typer.Typer()


@commands.command()
def explain(context: Context, number: Number, on: On = None, as_json: Json = False) -> None:
    """Show each line of an invoice down to its sources."""
    from waermekonto.infrastructure.cli.dispute_reports import print_explanation

    with opened(context, as_json) as konto:
        result = konto.explain(number, on=on)
    finish(as_json, result, lambda: print_explanation(result))


@commands.command()
def changes(
    context: Context, tariff: Tariff, day: PriceDay, contract: ForContract = None, on: On = None, as_json: Json = False
) -> None:
    """Show each index's share in the last price adjustment."""
    from waermekonto.infrastructure.cli.dispute_reports import print_changes

    with opened(context, as_json) as konto:
        result = konto.price_changes(tariff, day=day, contract=contract, on=on)
    finish(as_json, result, lambda: print_changes(result), warnings=left_out(result.needs_contract))


@commands.command()
def standard_cases(
    context: Context,
    tariff: Tariff,
    day: PriceDay,
    size: Annotated[
        list[str] | None, Option(metavar="NAME=A/B/C", help="A size that the tariff goes by, for each of the cases.")
    ] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Show the mixed price of a house, a block of flats and a business."""
    from waermekonto.infrastructure.cli.dispute_reports import print_standard_cases

    sizes = {name: values.split("/") for name, values in pairs(size, "--size").items()}
    with opened(context, as_json) as konto:
        result = konto.standard_cases(tariff, day=day, sizes=sizes, on=on)
    provisional = [Message("standard_cases.provisional")] if any(case.provisional for case in result.cases) else []
    finish(as_json, result, lambda: print_standard_cases(result), warnings=provisional)


@commands.command()
def compare(context: Context, first: Number, second: Number, on: On = None, as_json: Json = False) -> None:
    """Split the difference between two invoices into its causes."""
    from waermekonto.infrastructure.cli.dispute_reports import print_comparison

    with opened(context, as_json) as konto:
        result = konto.compare(first, second, on=on)
    finish(as_json, result, lambda: print_comparison(result))


@commands.command()
def history(context: Context, contract: Contract, on: On = None, as_json: Json = False) -> None:
    """Show a contract's timeline."""
    from waermekonto.infrastructure.cli.dispute_reports import print_history

    with opened(context, as_json) as konto:
        entries = konto.history(contract, on=on)
    finish(as_json, {"contract": contract, "entries": entries}, lambda: print_history(entries))


@commands.command()
def replay(
    context: Context,
    number: Number,
    on: Annotated[
        str | None, Option("--on", metavar="DATE", help="Whose knowledge. [default: the invoice's day]")
    ] = None,
    as_json: Json = False,
) -> None:
    """Settle an invoice again with what was known on a day."""
    from waermekonto.infrastructure.cli.dispute_reports import print_replay

    with opened(context, as_json) as konto:
        result = konto.replay(number, on=on)
    finish(as_json, result, lambda: print_replay(result), warnings=result.warnings)


@commands.command()
def simulate(
    context: Context,
    contract: Annotated[str | None, Argument(metavar="[CONTRACT]")] = None,
    tariff: Annotated[str | None, Option(help="All contracts on this tariff.")] = None,
    clause: Annotated[list[Path] | None, Option(metavar="FILE", readable=False, help="Another clause.")] = None,
    index: Annotated[list[str] | None, Option(metavar="SERIES:PERIOD=VALUE", help="Another index value.")] = None,
    reading: Annotated[list[str] | None, Option(metavar="DATE=VALUE", help="Another reading.")] = None,
    freeze: Annotated[
        list[str] | None, Option(metavar="[PRICE=]DATE", help="Keep that day's price from then on.")
    ] = None,
    ceiling: Annotated[
        list[str] | None, Option(metavar="[PRICE=]DATE", help="Charge at most that day's price from then on.")
    ] = None,
    first_day: Annotated[str | None, Option("--from", metavar="DATE", help="By default, every bill.")] = None,
    last_day: Annotated[str | None, Option("--to", metavar="DATE")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Work out the refund or revenue under other facts."""
    from waermekonto.infrastructure.cli.dispute_reports import print_simulation

    with opened(context, as_json) as konto:
        result = konto.simulate(
            contract,
            tariff=tariff,
            clauses=clause or (),
            index_values=figures(index, "--index"),
            readings=dict(figures(reading, "--reading").items()),
            freeze=pairs(freeze, "--freeze", "*"),
            ceiling=pairs(ceiling, "--ceiling", "*"),
            first_day=first_day,
            last_day=last_day,
            on=on,
        )
    finish(as_json, result, lambda: print_simulation(result), warnings=result.warnings, failed=bool(result.refused))


@commands.command()
def export(
    context: Context,
    contract: Contract,
    out: Annotated[Path, Option(metavar="FILE", help="The dispute file to write.")],
    on: On = None,
    as_json: Json = False,
) -> None:
    """Write one contract's events as a file that checks without a store."""
    from waermekonto import verify_dispute_file
    from waermekonto.infrastructure.cli.terminal import print_line
    from waermekonto.infrastructure.writers.output import write_file

    with opened(context, as_json) as konto:
        content = konto.export(contract)
        write_file(out, content)
        result = verify_dispute_file(content)
    summary = Message("cli.wrote-dispute-file", file=str(out), count=result.invoices, seal=result.seal)
    data = {"file": str(out), "events": result.events, "invoices": result.invoices, "seal": result.seal}
    finish(
        as_json, data, lambda: print_line(summary), warnings=[p.message for p in result.problems], failed=not result.ok
    )


@commands.command()
def verify(
    context: Context,
    file: Annotated[
        Path | None, Argument(metavar="[FILE]", readable=False, help="A dispute file, in place of the store.")
    ] = None,
    seal: Annotated[str | None, Option(help="A seal that was kept elsewhere.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Check the events and recompute every invoice."""
    from waermekonto import verify_dispute_file
    from waermekonto.infrastructure.cli.dispute_reports import print_verification

    if file:
        with reported(as_json, only_checks=True):
            result = verify_dispute_file(file, seal=seal)
    else:
        with opened(context, as_json, must_exist=True) as konto:
            result = konto.verify(seal=seal)
    finish(as_json, result, lambda: print_verification(result), warnings=result.warnings, failed=not result.ok)


@commands.command()
def seal(context: Context, on: On = None, as_json: Json = False) -> None:
    """Print a digest of all events, to keep elsewhere."""
    with opened(context, as_json) as konto:
        digest = konto.seal()
    finish(as_json, {"seal": digest}, lambda: print(digest))


@commands.command()
def check(
    context: Context,
    tariff: Tariff,
    printed: Annotated[Path | None, Option(metavar="FILE", readable=False, help="A table of printed prices.")] = None,
    contract: ForContract = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Compare a tariff with its printed prices and its index values."""
    from waermekonto.infrastructure.cli.dispute_reports import print_check

    with opened(context, as_json) as konto:
        result = konto.check(tariff, printed=printed, contract=contract, on=on)
    finish(as_json, result, lambda: print_check(result), warnings=result.warnings, failed=bool(result.mismatches))
