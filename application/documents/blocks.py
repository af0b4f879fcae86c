"""The pieces that a letter is made of. Every text in them is final, and is printed as it is."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from waermekonto.application.ports.letters import Block
from waermekonto.application.ports.parties import Seller
from waermekonto.application.wording import german

_LINE_MM = 165
_CELL_PADDING_MM = 2.8
_MOST_ROWS_KEPT_TOGETHER = 24


def marked_provisional(text: str, *, provisional: bool) -> str:
    """Return a text, with a remark after it if what it names is provisional."""
    return f"{text} (vorläufig)" if provisional else text


def heading(text: str, level: int = 1) -> Block:
    """Return a heading of level 1 or 2."""
    return {"kind": "heading", "text": text, "level": level}


def paragraph(text: str, *, small: bool = False) -> Block:
    """Return a paragraph, in normal or small type."""
    return {"kind": "paragraph", "text": text, "small": small}


def notice(title: str, lines: Iterable[str]) -> Block:
    """Return a box with a title, for what the reader must not miss."""
    return {"kind": "notice", "title": title, "lines": list(lines)}


def transfer(text: str, payee: Seller, amount: Decimal, purpose: str) -> Block:
    """Return a paragraph that asks for a transfer, beside the QR code that fills it in. A draft shows no code."""
    return {
        "kind": "transfer",
        "text": text,
        "payee": payee.name,
        "iban": payee.iban,
        "bic": payee.bic,
        "amount": str(amount),
        "purpose": purpose,
    }


def figures(*pairs: tuple[str, str]) -> Block:
    """Return large figures side by side, each with its label. The last one stands out."""
    return {"kind": "figures", "pairs": pairs}


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, totals: Iterable[Sequence[str]] = (), wide: int = 0
) -> Block:
    """Return a table. The column `wide` takes the room that the others leave.

    A header that begins with `>` marks a column of figures, and a total's label that begins with `!` a strong row.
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
    narrow = sum(map(cell.count, " .,;:/()ijlrtf"))
    wide = sum(map(cell.count, "mwMW%@"))
    foreign = 0 if cell.isascii() else sum(ord(sign) > 0xFF and sign not in "€–₂" for sign in cell)
    return 1.55 * len(cell) - 0.5 * narrow + 1.2 * (wide + foreign) + 0.5 * sum(map(str.isupper, cell))


def facts(pairs: Iterable[tuple[str, str]]) -> Block:
    """Return a list of labels with their values."""
    return {"kind": "facts", "pairs": list(pairs)}


def bars(*entries: tuple[str, Decimal, bool]) -> Block:
    """Return a bar chart. Each entry has a label, its kWh, and whether it is the customer's present figure."""
    most = max(kwh for _, kwh, _ in entries) or 1
    rows = [
        {"label": label, "value": german.measured(kwh), "per_mille": int(1000 * kwh / most), "own": own}
        for label, kwh, own in entries
    ]
    return {"kind": "bars", "rows": rows}


def tree(rows: Iterable[tuple[int, str, str, str]]) -> Block:
    """Return an indented calculation. Each row has a depth, a label, a value and remarks."""
    return {"kind": "tree", "rows": list(rows)}


PAGE_BREAK: Block = {"kind": "break"}
