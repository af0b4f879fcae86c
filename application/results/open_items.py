"""The results about open items."""

from datetime import date
from decimal import Decimal
from typing import Literal

from attrs import frozen


@frozen(kw_only=True)
class OpenItem:
    """What is open of a claim. A credit has a negative principal."""

    contract: str
    kind: Literal["invoice", "advance", "taken_over", "credit"]
    """`invoice`, `advance`, `taken_over`, or `credit` for money that belongs to no invoice."""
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
