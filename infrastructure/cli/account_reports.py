"""The readable form of plans, statements and waiting transactions."""

from collections.abc import Sequence
from pathlib import Path

from waermekonto.application.results import DebitBatch, PlanResult, Statement, Transaction
from waermekonto.application.wording import german
from waermekonto.infrastructure.cli.terminal import count, print_line, print_notices, print_table


def print_plans(result: PlanResult) -> None:
    if result.plans:
        print_table(
            ["Contract", ">Expected kWh", ">Gross", ">Advances", "First due", ">To pay first", ">To refund"],
            (
                [
                    plan.contract,
                    f"{plan.expected_kwh:,f}",
                    f"{plan.expected_gross:,f}",
                    f"{len(plan.instalments)} × {plan.amount:,f}",
                    str(plan.instalments[0].due_on),
                    f"{plan.instalments[0].to_pay:,f}",
                    f"{plan.refund:,f}",
                ]
                for plan in result.plans
            ),
        )
    else:
        print_line("No plans.")
    print_notices(result.skipped, result.refused)


def print_statement(statement: Statement) -> None:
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
    if not transactions:
        print_line("No transaction is waiting.")
        return
    print_table(
        ["Transaction", "Booked", ">Amount", "Party", "Reference", "Why"],
        ([t.id, str(t.day), f"{t.amount:,f}", t.counterparty or "", t.reference, t.reason] for t in transactions),
    )
    print_line("\nUse `assign TRANSACTION CONTRACT`, or `withdraw transaction TRANSACTION` if it is none of ours.")


def print_debits(result: DebitBatch, out: Path | None) -> None:
    if not result.debits:
        print_line("Nothing is to be collected, so no file was written.")
        return
    print_table(
        ["Contract", "For", "Due", "Collected", ">Amount"],
        (
            [d.contract, d.invoice or "advance", str(d.due_on), str(d.collected_on), f"{d.amount:,f}"]
            for d in result.debits
        ),
    )
    where = f"Wrote batch {result.batch} to {out}:" if result.batch else "Would collect"
    print_line(f"\n{where} {count(len(result.debits), 'debit')} over {result.total:,f} EUR.")
