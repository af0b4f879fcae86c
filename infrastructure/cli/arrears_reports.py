"""Printing reminders, and the decisions about unpaid claims."""

from collections.abc import Sequence

from waermekonto.application.results import (
    BarredClaim,
    ClaimAmounts,
    ClaimDecision,
    InstalmentAgreement,
    ReminderRun,
    WriteOff,
)
from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.terminal import Cell, print_line, print_notices, print_table

_STATES = {
    "running": Message("cli_arrears.running"),
    "late": Message("cli_arrears.late"),
    "outdated": Message("cli_arrears.outdated"),
    "settled": Message("cli_arrears.settled"),
    "written_off": Message("cli_arrears.given-up"),
    "ended": Message("cli_arrears.ended"),
}


def _cells(amounts: ClaimAmounts) -> list[Cell]:
    return [amounts.contract, amounts.claim, amounts.due_on, amounts.principal, amounts.costs, amounts.interest]


def print_reminders(run: ReminderRun, *, dry_run: bool) -> None:
    """Print a run's reminders, and what it has left out."""
    if run.reminders:
        rows = [[r.contract, r.level, len(r.claims), r.fee, r.total, r.pay_by, r.file] for r in run.reminders]
        print_table(Message("cli_arrears.reminders-table"), rows)
    print_notices(run.skipped, run.refused)
    count = len(run.reminders)
    total = euros(reminder.total for reminder in run.reminders)
    if not count:
        print_line(Message("cli_arrears.no-reminder-due"))
    elif dry_run:
        print_line(Message("cli_arrears.would-remind", count=count, total=total))
    else:
        print_line(Message("cli_arrears.reminded", count=count, total=total))
    if run.written_again:
        print_line(Message("cli_arrears.written-again", count=len(run.written_again)))


def print_decision(decision: ClaimDecision) -> None:
    """Print what was decided, and what is open of the claim."""
    print_line(decision.recorded)
    print_table(Message("cli_arrears.claim-table"), [_cells(decision.open)])


def print_write_off(write_off: WriteOff) -> None:
    """Print what was written off, and the VAT in it."""
    print_line(Message("cli_arrears.written-off", total=write_off.total, day=write_off.day))
    print_table(Message("cli_arrears.claim-table"), [_cells(write_off.lost)])
    if write_off.vat:
        print_line()
        rows = [[each.rate, each.net + each.vat, each.net, each.vat] for each in write_off.vat]
        print_table(Message("cli_arrears.vat-table"), rows)


def print_agreements(agreements: Sequence[InstalmentAgreement]) -> None:
    """Print agreements with their instalments."""
    if not agreements:
        print_line(Message("cli_arrears.no-agreements"))
    for each in agreements:
        state = _STATES[each.state]
        print_line(Message("cli_arrears.agreement", about=each.contract, day=each.day, claims=each.claims, state=state))
        print_table(
            Message("cli_arrears.instalments-table"),
            [[part.due_on, part.amount, part.open, part.written_off] for part in each.instalments],
            footer=[[None, each.total, each.open, euros(part.written_off for part in each.instalments)]],
        )


def print_barred(claims: Sequence[BarredClaim]) -> None:
    """Print the claims that are about to be time-barred."""
    if claims:
        rows = [[*_cells(claim.open), claim.written_off, claim.barred_after] for claim in claims]
        print_table(Message("cli_arrears.barred-table"), rows)
    else:
        print_line(Message("cli_arrears.none-barred"))
