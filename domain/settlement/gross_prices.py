"""Taking the VAT out of lines whose prices hold it."""

from collections.abc import Sequence
from decimal import Decimal

from attrs import evolve

from waermekonto.domain.kernel.amounts import euros
from waermekonto.domain.settlement.rules import Rules
from waermekonto.domain.settlement.worked_lines import WorkedLine


def amounts_of(amount: Decimal, rate: Decimal, rules: Rules, *, is_gross: bool) -> tuple[Decimal, Decimal | None]:
    """Return a line's net amount, and its gross amount if that is what its price gives."""
    return (amount - rules.vat_within(amount, rate), amount) if is_gross else (amount, None)


def with_nets_adding_up(worked: Sequence[WorkedLine], rules: Rules) -> tuple[WorkedLine, ...]:
    """Give each rate's largest gross line the cents by which the lines' nets miss the net of their sum."""
    result = list(worked)
    by_rate: dict[Decimal, list[int]] = {}
    for position, entry in enumerate(worked):
        if entry.line.gross is not None:
            by_rate.setdefault(entry.line.vat_rate, []).append(position)
    for rate, positions in by_rate.items():
        gross = euros(worked[n].line.amount for n in positions)
        missed = gross - rules.vat_within(gross, rate) - euros(worked[n].line.net for n in positions)
        largest = max(positions, key=lambda n: abs(worked[n].line.amount))
        line = worked[largest].line
        result[largest] = evolve(worked[largest], line=evolve(line, net=line.net + missed))
    return tuple(result)
