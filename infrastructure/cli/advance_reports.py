"""The readable form of adjusted advances and of sent letters."""

from waermekonto.application.results import AdjustmentResult, SentResult
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.terminal import print_line, print_notices, print_table


def print_adjustments(result: AdjustmentResult) -> None:
    """Print a table of the adjusted advances, and the contracts that keep theirs."""
    if result.adjustments:
        print_table(
            Message("advances.adjustments-table"),
            (
                [each.contract, each.percent, each.amount_before, each.amount, each.first_due, each.file]
                for each in result.adjustments
            ),
        )
    else:
        print_line(Message("advances.none-adjusted"))
    print_notices(result.skipped, result.refused)


def print_sent(result: SentResult) -> None:
    """Print a table of the letters with their due days."""
    print_table(
        Message("sending.table"), ([each.subject, each.contract, each.day, each.due_on] for each in result.sent)
    )
