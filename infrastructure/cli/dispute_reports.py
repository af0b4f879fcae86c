"""The readable form of explanations, timelines and checks. What a customer is shown is German."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from waermekonto.application import results
from waermekonto.application.results import Line, Step
from waermekonto.application.wording import german
from waermekonto.infrastructure.cli.terminal import count, print_line, print_table


def print_explanation(explanation: results.Explanation) -> None:
    invoice = explanation.invoice
    print_line(f"Erläuterung zur {german.title(invoice)} {invoice.number}, Vertrag {invoice.contract}", bold=True)
    for cause in invoice.causes:
        print_line(f"Anlass: {german.cause(cause)}")
    print_line()
    print_steps([*explanation.lines, explanation.due])


def print_steps(steps: Iterable[Step]) -> None:
    print("\n\n".join("\n".join(_tree(step, "", "")) for step in steps))


def _tree(step: Step, first: str, rest: str) -> Iterator[str]:
    yield first + german.step(step)
    children = german.steps_below(step)
    for position, child in enumerate(children, start=1):
        last = position == len(children)
        yield from _tree(child, rest + ("└─ " if last else "├─ "), rest + ("   " if last else "│  "))


def _optional(value: Decimal | None, suffix: str = "") -> str:
    return "" if value is None else german.number(value) + suffix


def print_changes(result: results.PriceChanges) -> None:
    for change in result.changes:
        tier, unit = f", Stufe {change.tier}" if change.tier else "", german.unit(change.unit)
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
    print_table(["Bekannt seit", "Gilt", "Erfasst", "Eintrag"], map(german.history_row, entries))


def print_replay(result: results.Replay) -> None:
    issued, replayed = result.issued, result.replayed
    print_line(f"{issued.number} wie ausgestellt, und mit dem Wissen vom {german.day(result.known_on)}\n", bold=True)
    rows: dict[tuple[str, str, bool], list[str]] = {}

    def cell(line: Line) -> str:
        return f"{german.quantity(line)} × {german.number(line.unit_price)} = {german.euros(line.net)}"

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
            ["ReadingWithUse", "", *("vorläufig" if i.provisional else "endgültig" for i in (issued, replayed))],
        ],
    )
    print_line(
        "\nKein Unterschied." if result.identical else f"\nUnterschied brutto: {german.euros(result.difference)}"
    )


def print_simulation(result: results.Simulation) -> None:
    print_table(
        ["Contract", "Bill", "From", "To", ">Actual", ">Simulated", ">Difference"],
        (
            [
                period.contract,
                period.bill or "(unbilled)",
                str(period.simulated.first_day),
                str(period.simulated.last_day),
                f"{period.actual_gross:,f}",
                f"{period.simulated.gross:,f}",
                f"{period.difference_gross:,f}",
            ]
            for period in result.periods
        ),
    )
    for notice in result.refused:
        print_line(f"Refused {notice.contract}: {notice.reason}")
    outcome = "Refund" if result.difference_gross < 0 else "Further revenue"
    print_line(f"\n{outcome}: {abs(result.difference_gross):,f} EUR gross, {abs(result.difference_net):,f} net.")


def print_verification(result: results.Verification) -> None:
    for problem in result.problems:
        print_line(problem.message)
    checked = f"{count(result.events, 'event')} and {count(result.invoices, 'invoice')}"
    print_line(f"Checked {checked}: {'all in order' if result.ok else count(len(result.problems), 'problem')}.")


def print_check(result: results.TariffCheck) -> None:
    for found in result.mismatches:
        price = f"{found.id}{f' tier {found.tier}' if found.tier else ''} on {found.day}"
        outcome = f"but the clause gives {found.computed}." if found.reason is None else f"but: {found.reason}"
        print_line(f"{found.source}: {price} is printed as {found.printed} {found.figure}, {outcome}")
    if result.compared:
        print_line(f"Compared {count(result.compared, 'printed figure')}: {len(result.mismatches)} differ.")
    else:
        print_line("No printed prices were compared; name a table of them with --printed.")
    print_line(f"{count(len(result.warnings), 'warning')}.")
