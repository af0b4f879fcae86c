"""Writing to the terminal. Nothing that is printed is read as markup."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from waermekonto.application.results import Notice
from waermekonto.infrastructure.writers.as_json import json_text

MOST_LISTED = 10


def _console() -> Console:
    # A file or a pipe has no width, and a figure must never be broken or cut to fit one.
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 1000)


def print_line(text: str = "", *, bold: bool = False) -> None:
    _console().print(text, style="bold" if bold else None, soft_wrap=True)


def warn(messages: Iterable[object], label: str = "Warning") -> None:
    for message in messages:
        print(f"{label}: {message}", file=sys.stderr)


def print_json(result: object) -> None:
    sys.stdout.writelines(json_text(result))
    print()


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, footer: Iterable[Sequence[str]] = ()) -> None:
    """Print rows under headers. A header that begins with `>` marks a column of figures."""
    table = Table(box=box.HORIZONTALS, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for header in headers:
        table.add_column(header.lstrip(">"), justify="right" if header.startswith(">") else "left", overflow="fold")
    for row in rows:
        table.add_row(*row)
    table.add_section()
    for row in footer:
        table.add_row(*row)
    console = _console()
    console.width = max(console.width, console.measure(table, options=console.options.update(width=1000)).maximum)
    for line in console.render_lines(table, pad=False):
        print("".join(segment.text for segment in line).rstrip())


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def print_notices(skipped: Sequence[Notice], refused: Iterable[Notice]) -> None:
    for notice in skipped[:MOST_LISTED]:
        print_line(f"Skipped {notice.contract}: {notice.reason}")
    if len(skipped) > MOST_LISTED:
        print_line(f"Skipped {len(skipped) - MOST_LISTED:,} more; --json lists all.")
    for notice in refused:
        print_line(f"Refused {notice.contract}: {notice.reason}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Show a bar on a terminal. Elsewhere, such as in a log, write a line for each tenth of a long run."""
    console, tenths = Console(stderr=True), {0, 10}
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=None)

        def advance(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if not console.is_terminal and 10 * done // total not in tenths:
                tenths.add(10 * done // total)
                print(f"{label}: {done:,} of {total:,}", file=sys.stderr)

        yield advance
