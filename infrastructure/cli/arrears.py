"""The commands for claims that go unpaid."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.options import (
    Contract,
    Contracts,
    Json,
    On,
    Reason,
    Workers,
    figure,
    finish,
    opened,
    wrong_call,
)

if TYPE_CHECKING:
    from waermekonto import ClaimDecision, Waermekonto

commands = typer.Typer()

Claim = Annotated[str, Argument(metavar="CLAIM", help="An invoice number, or CONTRACT:DATE for an advance.")]


@commands.command()
def remind(
    context: Context,
    contracts: Contracts = None,
    out: Annotated[str | None, Option(metavar="FOLDER", help="The folder for the letters.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the reminders without recording them.")] = False,
    workers: Workers = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Remind customers of overdue claims."""
    from waermekonto.infrastructure.cli.arrears_reports import print_reminders
    from waermekonto.infrastructure.cli.terminal import progress_bar

    if out is None and not dry_run:
        raise wrong_call(Message("cli_arrears.out-or-dry-run"), "--out")
    with opened(context, as_json) as konto, progress_bar(Message("cli_arrears.reminding")) as progress:
        run = konto.remind(contracts or None, folder=out, dry_run=dry_run, workers=workers, progress=progress, on=on)
    finish(as_json, run, lambda: print_reminders(run, dry_run=dry_run), warnings=run.warnings, failed=bool(run.refused))


def _decide(context: Context, as_json: bool, action: Callable[["Waermekonto"], "ClaimDecision"]) -> None:
    from waermekonto.infrastructure.cli.arrears_reports import print_decision

    with opened(context, as_json) as konto:
        result = action(konto)
    finish(as_json, result, lambda: print_decision(result), warnings=result.warnings)


@commands.command()
def hold(
    context: Context,
    claim: Claim,
    reason: Reason,
    amount: Annotated[str | None, Option(metavar="NUMBER", parser=figure, help="By default, the whole claim.")] = None,
    until: Annotated[str | None, Option(metavar="DATE", help="The hold's last day.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Stop reminders and debits for a disputed claim."""
    _decide(context, as_json, lambda konto: konto.hold(claim, reason=reason, amount=amount, until=until, on=on))


@commands.command()
def end_hold(
    context: Context,
    claim: Claim,
    reason: Annotated[str | None, Option(help="Why, for the history.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """End a claim's hold."""
    _decide(context, as_json, lambda konto: konto.end_hold(claim, reason=reason, on=on))


@commands.command()
def waive(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Do without a claim's costs and interest."""
    _decide(context, as_json, lambda konto: konto.waive(claim, reason=reason, on=on))


@commands.command()
def pass_on_fee(
    context: Context,
    claim: Claim,
    amount: Annotated[str, Option(metavar="NUMBER", parser=figure, help="What the bank took.")],
    on: On = None,
    as_json: Json = False,
) -> None:
    """Charge the bank's fee for a returned debit."""
    _decide(context, as_json, lambda konto: konto.pass_on_fee(claim, amount=amount, on=on))


@commands.command()
def write_off(context: Context, claim: Claim, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """Write an uncollectible claim off."""
    from waermekonto.infrastructure.cli.arrears_reports import print_write_off

    with opened(context, as_json) as konto:
        result = konto.write_off(claim, reason=reason, on=on)
    finish(as_json, result, lambda: print_write_off(result), warnings=result.warnings)


@commands.command()
def instalments(
    context: Context,
    contract: Contract,
    months: Annotated[int, Option(help="The number of instalments.")],
    first_due: Annotated[str, Option(metavar="DATE", help="The day of the first instalment.")],
    claims: Annotated[
        list[str] | None,
        Argument(metavar="[CLAIM]...", help="Invoice numbers, and days of advances. By default, all that is owed."),
    ] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Agree that some claims are paid by the month."""
    from waermekonto.infrastructure.cli.arrears_reports import print_agreements

    with opened(context, as_json) as konto:
        result = konto.agree_instalments(contract, claims or None, months=months, first_due=first_due, on=on)
    finish(as_json, result, lambda: print_agreements([result]), warnings=result.warnings)


@commands.command()
def end_instalments(context: Context, contract: Contract, reason: Reason, on: On = None, as_json: Json = False) -> None:
    """End an instalment agreement, so that the rest is due."""
    from waermekonto.infrastructure.cli.arrears_reports import print_agreements

    with opened(context, as_json) as konto:
        result = konto.end_instalments(contract, reason=reason, on=on)
    finish(as_json, result, lambda: print_agreements([result]), warnings=result.warnings)


@commands.command()
def agreements(
    context: Context,
    contract: Annotated[str | None, Argument(metavar="[CONTRACT]", help="By default, all.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List instalment agreements, and how they are kept."""
    from waermekonto.infrastructure.cli.arrears_reports import print_agreements

    with opened(context, as_json) as konto:
        found = konto.instalment_agreements(contract, on=on)
    warnings = [warning for agreement in found for warning in agreement.warnings]
    finish(as_json, {"agreements": found}, lambda: print_agreements(found), warnings=warnings)


@commands.command()
def barred(
    context: Context,
    year: Annotated[int | None, Option(help="By default, this year.")] = None,
    on: On = None,
    as_json: Json = False,
) -> None:
    """List the claims that are time-barred at the end of a year."""
    from waermekonto.infrastructure.cli.arrears_reports import print_barred

    with opened(context, as_json) as konto:
        claims = konto.barred_claims(year=year, on=on)
    finish(as_json, {"claims": claims}, lambda: print_barred(claims))


@commands.command()
def postpone_limitation(
    context: Context,
    claim: Claim,
    until: Annotated[str, Option(metavar="DATE", help="The last day before the claim is time-barred.")],
    reason: Reason,
    on: On = None,
    as_json: Json = False,
) -> None:
    """Record that a claim is time-barred later."""
    _decide(context, as_json, lambda konto: konto.postpone_limitation(claim, until=until, reason=reason, on=on))
