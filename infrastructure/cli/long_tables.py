"""Tables with a row for each contract of a city. The library would take longer over them than the command itself."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len

Rows = Sequence[Sequence[str]]

WIDEST = 1000
"""The characters in a line, beyond which cells are folded."""
_FEWEST_ROWS = 50
_GAP = "  "


def long_table(headers: Sequence[str], rows: Rows, footer: Rows) -> Iterator[str] | None:
    """Return the lines that the library would give, or None unless the table is long and no cell needs folding."""
    everything = [[header.lstrip(">") for header in headers], *rows, *footer]
    if len(rows) < _FEWEST_ROWS or not all(len(row) == len(headers) and _is_plain(row) for row in everything):
        return None
    widths = [max(cell_len(row[index]) for row in everything) for index in range(len(headers))]
    whole_width = sum(widths) + len(_GAP) * (len(widths) - 1)
    if whole_width > WIDEST or not all(widths):
        return None

    def line(row: Sequence[str]) -> str:
        return _GAP.join(map(_padded, row, widths, headers)).rstrip()

    def lines() -> Iterator[str]:
        yield line(everything[0])
        for section in filter(None, (rows, footer)):
            yield "─" * whole_width
            yield from map(line, section)

    return lines()


def _is_plain(row: Sequence[str]) -> bool:
    return "".join(row).isprintable()


def _padded(cell: str, width: int, header: str) -> str:
    text = cell.rstrip()
    blanks = " " * (width - cell_len(text))
    return blanks + text if header.startswith(">") else text + blanks
