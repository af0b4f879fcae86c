"""The results about open items."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen


@frozen(kw_only=True)
class OpenItem:
    """What is open of a claim. A credit has a negative principal."""

    contract: str
    kind: Literal["invoice", "advance", "taken_over", "credit", "cancelled"]
    """`credit` belongs to no invoice. `cancelled` is a cancelled bill's used credit, which waits for the new bill."""
    number: str | None
    due_on: date
    principal: Decimal
    costs: Decimal
    interest: Decimal
    overdue: bool


@frozen(kw_only=True)
class OpenItems:
    """Open items. The count and the sums are those of the whole list, also where `items` is one page of it."""

    items: tuple[OpenItem, ...]
    count: int
    principal: Decimal
    costs: Decimal
    interest: Decimal
    total: Decimal
