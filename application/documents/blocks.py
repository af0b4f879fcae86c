"""The pieces that a letter is made of. Every text in them is final, and is printed as it is."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from attrs import frozen
from pendulum import Date

from waermekonto.application.wording import german

Block = dict[str, Any]
_LINE_MM, _CELL_PADDING_MM = 165, 2.8
_MOST_ROWS_KEPT_TOGETHER = 24


@frozen(kw_only=True)
class Letter:
    title: str
    day: Date
    sender: str
    sender_line: str
    footer: Sequence[Sequence[str]]
    logo: bytes | None
    address: Sequence[str] = ()
    """Empty for a sheet that goes to nobody."""
    info: Sequence[tuple[str, str]] = ()
    running_head: str
    blocks: Sequence[Block]
    draft: bool = False


def heading(text: str, level: int = 1) -> Block:
    return {"kind": "heading", "text": text, "level": level}


def paragraph(text: str, *, small: bool = False) -> Block:
    return {"kind": "paragraph", "text": text, "small": small}


def notice(title: str, lines: Iterable[str]) -> Block:
    return {"kind": "notice", "title": title, "lines": list(lines)}


def figures(*pairs: tuple[str, str]) -> Block:
    """Large figures side by side; the last one stands out."""
    return {"kind": "figures", "pairs": pairs}


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, totals: Iterable[Sequence[str]] = (), wide: int = 0
) -> Block:
    """A header that begins with `>` marks a column of figures, and a total's label that begins with `!` a strong row.

    The column `wide` takes the room that the others leave.
    """
    body = list(rows)
    widths = [round(max(map(_width_mm, column)) + _CELL_PADDING_MM, 1) for column in zip(headers, *body, strict=True)]
    return {
        "kind": "table",
        "widths": widths if sum(widths) <= _LINE_MM and len(body) <= _MOST_ROWS_KEPT_TOGETHER else None,
        "headers": [header.lstrip(">") for header in headers],
        "right": [header.startswith(">") for header in headers],
        "rows": body,
        "totals": [
            {"label": label.lstrip("!"), "value": value, "strong": label.startswith("!")} for label, value in totals
        ],
        "wide": wide,
    }


def _width_mm(cell: str) -> float:
    """Return at least the width of a text in a table's type."""
    narrow, wide = sum(map(cell.count, " .,;:/()ijlrtf")), sum(map(cell.count, "mwMW%@"))
    foreign = 0 if cell.isascii() else sum(ord(sign) > 0xFF and sign not in "€–₂" for sign in cell)
    return 1.55 * len(cell) - 0.5 * narrow + 1.2 * (wide + foreign) + 0.5 * sum(map(str.isupper, cell))


def facts(pairs: Iterable[tuple[str, str]]) -> Block:
    return {"kind": "facts", "pairs": list(pairs)}


def bars(*entries: tuple[str, Decimal, bool]) -> Block:
    """Each entry has a label, its kWh, and whether it is the customer's present figure."""
    most = max(kwh for _, kwh, _ in entries) or 1
    rows = [
        {"label": label, "value": f"{german.number(kwh)} kWh", "per_mille": int(1000 * kwh / most), "own": own}
        for label, kwh, own in entries
    ]
    return {"kind": "bars", "rows": rows}


def tree(rows: Iterable[tuple[int, str, str, str]]) -> Block:
    """Each row has a depth, a label, a value and remarks."""
    return {"kind": "tree", "rows": list(rows)}


PAGE_BREAK: Block = {"kind": "break"}
