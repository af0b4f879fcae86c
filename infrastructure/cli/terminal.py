"""Writing to the terminal, in the command's language. Nothing that is printed is read as markup.

The library is loaded on first use, so that a script that asks for JSON does not wait for it.
"""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from waermekonto.application.results import Notice
from waermekonto.application.wording.wording import FORMS
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.cli.language import wording
from waermekonto.infrastructure.writers.as_json import json_text

if TYPE_CHECKING:
    from rich.console import Console

    from waermekonto.infrastructure.cli.long_tables import Rows

Cell = Message | str | date | Decimal | int | None
MOST_LISTED = 10


def _console() -> "Console":
    from rich.console import Console

    # A file or a pipe has no width, and a figure must never be broken or cut to fit one.
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 1000)


def print_line(text: Message | str = "", *, bold: bool = False) -> None:
    """Print a message or a text."""
    _console().print(wording()(text), style="bold" if bold else None, soft_wrap=True)


def print_aside(message: Message) -> None:
    """Print a message that is no part of the result."""
    print(wording()(message), file=sys.stderr)


def warn(messages: Iterable[Message | str]) -> None:
    """Print warnings."""
    for message in messages:
        print_aside(Message("cli.warning", message=message))


def print_json(result: object) -> None:
    """Print a result as one JSON object."""
    sys.stdout.writelines(json_text(result, wording()))
    print()


def print_table(
    headers: Message | Sequence[str], rows: Iterable[Sequence[Cell]], *, footer: Iterable[Sequence[Cell]] = ()
) -> None:
    """Print rows under headers. A message separates them with `|`. One that begins with `>` stands over figures."""
    from waermekonto.infrastructure.cli.long_tables import long_table

    names = wording()(headers).split("|") if isinstance(headers, Message) else headers
    body, foot = ([[cell_text(cell) for cell in row] for row in part] for part in (rows, footer))
    for line in long_table(names, body, foot) or _laid_out(names, body, foot):
        print(line)


def _laid_out(headers: Sequence[str], rows: "Rows", footer: "Rows") -> Iterator[str]:
    from rich import box
    from rich.table import Table

    from waermekonto.infrastructure.cli.long_tables import WIDEST

    table = Table(box=box.HORIZONTALS, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for header in headers:
        table.add_column(header.lstrip(">"), justify="right" if header.startswith(">") else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    table.add_section()
    for row in footer:
        table.add_row(*row)
    console = _console()
    console.width = max(console.width, console.measure(table, options=console.options.update(width=WIDEST)).maximum)
    for line in console.render_lines(table, pad=False):
        yield "".join(segment.text for segment in line).rstrip()


def cell_text(cell: Cell) -> str:
    """Return a value as the command's language writes it."""
    match cell:
        case None:
            return ""
        case date():
            return FORMS["day"][wording().language](cell.isoformat())
        case Decimal() | int():
            return FORMS["number"][wording().language](str(cell))
    return wording()(cell)


def ungrouped(value: Decimal) -> str:
    """Return a price or an index value, which is written without thousands marks."""
    return FORMS["decimal"][wording().language](f"{value:f}")


def print_notices(skipped: Sequence[Notice], refused: Iterable[Notice]) -> None:
    """Print the first contracts that were passed over, and all that were refused."""
    for notice in skipped[:MOST_LISTED]:
        print_line(Message("cli.skipped", contract=notice.contract, reason=notice.reason))
    if len(skipped) > MOST_LISTED:
        print_line(Message("cli.skipped-more", count=len(skipped) - MOST_LISTED))
    for notice in refused:
        print_line(Message("cli.refused", contract=notice.contract, reason=notice.reason))


@contextmanager
def progress_bar(label: Message) -> Iterator[Callable[[int, int], None]]:
    """Show a bar on a terminal. Elsewhere, such as in a log, write a line for each tenth of a long run."""
    if not sys.stderr.isatty():
        yield _progress_lines(label)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(wording()(label), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _progress_lines(label: Message) -> Callable[[int, int], None]:
    reported_tenths = {0, 10}

    def advance(done: int, total: int) -> None:
        if 10 * done // total not in reported_tenths:
            reported_tenths.add(10 * done // total)
            print_aside(Message("cli.progress", label=label, done=done, total=total))

    return advance
