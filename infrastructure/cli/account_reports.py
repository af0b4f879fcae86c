"""The readable form of plans, statements and waiting transactions."""

from collections.abc import Sequence

from waermekonto.application.results import PlanResult, Statement, Transaction
from waermekonto.application.wording import german
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.terminal import cell_text, print_line, print_notices, print_table


def print_plans(result: PlanResult) -> None:
    """Print a table of plans, and the contracts that got none."""
    if result.plans:
        print_table(
            Message("cli.plans-table"),
            (
                [
                    plan.contract,
                    plan.expected_kwh,
                    plan.expected_gross,
                    f"{len(plan.instalments)} × {cell_text(plan.amount)}",
                    plan.instalments[0].due_on,
                    plan.instalments[0].to_pay,
                    plan.refund,
                ]
                for plan in result.plans
            ),
        )
    else:
        print_line(Message("cli.no-plans"))
    print_notices(result.skipped, result.refused)


def print_statement(statement: Statement) -> None:
    """Print a statement of account, in German as the customer gets it."""
    print_line(f"Kontoauszug zum {german.day(statement.day)}, Vertrag {statement.contract}\n", bold=True)
    totals = [
        ("Offen aus Rechnungen" if statement.open >= 0 else "Guthaben aus Rechnungen", abs(statement.open)),
        ("Abschläge, noch nicht abgerechnet", statement.advances),
        ("Rückständige Abschläge", statement.arrears),
    ]
    print_table(
        ["Datum", "Vorgang", ">Betrag", ">Saldo"],
        ([german.day(e.day), e.text, german.euros(e.amount), german.euros(e.balance)] for e in statement.entries),
        footer=(["", label, "", german.euros(amount)] for label, amount in totals),
    )
    if coming := [each for each in statement.instalments if each.due_on > statement.day]:
        print_line(f"\nNächster Abschlag: {german.euros(coming[0].to_pay)} am {german.day(coming[0].due_on)}")


def print_transactions(transactions: Sequence[Transaction]) -> None:
    """Print a table of the bank transactions that wait for a clerk."""
    if not transactions:
        print_line(Message("cli.none-waiting"))
        return
    print_table(
        Message("cli.transactions-table"),
        ([t.id, t.day, t.amount, t.counterparty, t.reference, t.reason] for t in transactions),
    )
    print_line()
    print_line(Message("cli.assign-or-withdraw"))
