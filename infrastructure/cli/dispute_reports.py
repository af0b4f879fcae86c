"""The readable form of explanations, timelines and checks. What a customer is shown is German."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from waermekonto.application import results
from waermekonto.application.wording import german
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.terminal import print_line, print_notices, print_table


def print_explanation(explanation: results.Explanation) -> None:
    """Print each line of an invoice as a tree."""
    invoice = explanation.invoice
    print_line(f"Erläuterung zur {german.title(invoice)} {invoice.number}, Vertrag {invoice.contract}", bold=True)
    for cause in invoice.causes:
        print_line(f"Anlass: {german.cause(cause)}")
    print_line()
    print_steps([*explanation.lines, explanation.due])


def print_steps(steps: Iterable[results.Step]) -> None:
    """Print some figures, each with the tree of those that it comes from."""
    print("\n\n".join("\n".join(_tree(step, "", "")) for step in steps))


def _tree(step: results.Step, first: str, rest: str) -> Iterator[str]:
    yield first + german.step(step)
    children = german.steps_below(step)
    for position, child in enumerate(children, start=1):
        last = position == len(children)
        yield from _tree(child, rest + ("└─ " if last else "├─ "), rest + ("   " if last else "│  "))


def _optional(value: Decimal | None, suffix: str = "") -> str:
    return "" if value is None else german.number(value) + suffix


def print_changes(result: results.PriceChanges) -> None:
    """Print each price's last change with its shares."""
    for change in result.changes:
        tier = f", Stufe {change.tier}" if change.tier else ""
        unit = german.unit(change.unit)
        before = (
            f"{'Basispreis ' if change.from_base else ''}{_optional(change.before, ' → ')}"
            if change.before and (change.shares or not change.from_base)
            else ""
        )
        mark = " (vorläufig)" if change.provisional else ""
        print_line(
            f"{change.name}{tier} zum {german.day(change.since)}: {before}{german.number(change.after)} {unit}{mark}",
            bold=True,
        )
        if change.shares:
            print_table(
                ["Ursache", ">vorher", ">nachher", f">{unit}", ">Anteil"],
                (
                    [
                        german.share(s),
                        _optional(s.before),
                        _optional(s.after),
                        _optional(s.amount),
                        _optional(s.percent, " %"),
                    ]
                    for s in change.shares
                ),
            )
        if any(share.cause == "index" for share in change.shares):
            print_line(german.fuel_share(change))
        print_line()


def print_comparison(result: results.Comparison) -> None:
    """Print the causes of the difference between two invoices."""
    print_table(
        ["Ursache", ">Betrag"],
        [
            [f"Brutto {result.first}", german.euros(result.first_gross)],
            *([german.effect(e), german.euros(e.amount)] for e in result.effects),
        ],
        footer=[
            [f"Brutto {result.second}", german.euros(result.second_gross)],
            ["Unterschied", german.euros(result.difference)],
        ],
    )


def print_history(entries: Sequence[results.HistoryEntry]) -> None:
    """Print a contract's timeline."""
    print_table(["Bekannt seit", "Gilt", "Erfasst", "Eintrag"], map(german.history_row, entries))


def print_replay(result: results.Replay) -> None:
    """Print an invoice as it was issued beside its replay."""
    issued, replayed = result.issued, result.replayed
    print_line(f"{issued.number} wie ausgestellt, und mit dem Wissen vom {german.day(result.known_on)}\n", bold=True)
    rows: dict[tuple[str, str, bool], list[str]] = {}

    def cell(line: results.Line) -> str:
        return f"{german.quantity(line)} × {german.number(line.unit_price)} = {german.amount(line)}"

    for column, invoice in enumerate((issued, replayed)):
        for line in invoice.lines:
            key = (german.position(line), german.days(line.first_day, line.last_day), line.quantity < 0)
            rows.setdefault(key, ["", ""])[column] = cell(line)
    totals = [("Netto", "net"), ("Brutto", "gross"), ("Abschläge", "paid"), ("Saldo", "due")]
    print_table(
        ["Position", "Zeitraum", ">ausgestellt", ">nachgerechnet", ""],
        ([name, days, old, new, "" if old == new else "≠"] for (name, days, _), (old, new) in rows.items()),
        footer=[
            *([label, "", *(german.euros(getattr(i, field)) for i in (issued, replayed))] for label, field in totals),
            ["Stand", "", *("vorläufig" if i.provisional else "endgültig" for i in (issued, replayed))],
        ],
    )
    print_line(
        "\nKein Unterschied." if result.identical else f"\nUnterschied brutto: {german.euros(result.difference)}"
    )


def print_standard_cases(result: results.StandardCases) -> None:
    """Print what each standard customer pays in a year."""
    print_table(
        Message("standard_cases.table"),
        ([case.name, case.kw, case.kwh, case.net, case.gross, case.ct_per_kwh] for case in result.cases),
    )


def print_simulation(result: results.Simulation) -> None:
    """Print each period as billed and as simulated, and the total difference."""
    print_table(
        Message("cli.simulation-table"),
        (
            [
                period.contract,
                period.bill or Message("cli.unbilled"),
                period.simulated.first_day,
                period.simulated.last_day,
                period.actual_gross,
                period.simulated.gross,
                period.difference_gross,
            ]
            for period in result.periods
        ),
    )
    print_notices((), result.refused)
    print_line()
    print_line(
        Message(
            "cli.simulated-refund" if result.difference_gross < 0 else "cli.simulated-revenue",
            gross=abs(result.difference_gross),
            net=abs(result.difference_net),
        )
    )


def checked(result: results.Verification) -> list[Message]:
    """Return how many events and invoices were checked."""
    return [Message("cli.count-events", count=result.events), Message("cli.count-invoices", count=result.invoices)]


def print_verification(result: results.Verification) -> None:
    """Print each problem of a store or dispute file, and what was checked."""
    for problem in result.problems:
        print_line(problem.message)
    print_line(
        Message("cli.in-order" if result.ok else "cli.problems", checked=checked(result), count=len(result.problems))
    )


def print_check(result: results.TariffCheck) -> None:
    """Print each printed price that the clause does not give."""
    for found in result.mismatches:
        print_line(
            Message(
                "cli.printed-differs" if found.reason is None else "cli.printed-uncomputed",
                source=found.source,
                price=Message("cli.price-tier", price=found.id, tier=found.tier) if found.tier else found.id,
                day=found.day,
                printed=found.printed,
                figure=Message("cli.net" if found.figure == "net" else "cli.gross"),
                computed=found.computed,
                reason=found.reason,
            )
        )
    print_line(
        Message(
            "cli.compared" if result.compared else "cli.none-compared",
            count=result.compared,
            differ=len(result.mismatches),
        )
    )
    print_line(Message("cli.count-warnings", count=len(result.warnings)))
