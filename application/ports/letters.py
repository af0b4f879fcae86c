"""A letter, as it is handed to the writer of PDFs."""

from collections.abc import Sequence
from typing import Any

from attrs import frozen
from pendulum import Date

Block = dict[str, Any]
"""A piece of a letter, as JSON for the template. `application/documents/blocks.py` makes each kind."""


@frozen(kw_only=True)
class Letter:
    """A document's letterhead and content. Every text in it is final, and is printed as it is."""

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
