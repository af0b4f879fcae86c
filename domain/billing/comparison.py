"""Splitting the difference between two bills into its causes."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from attrs import frozen

from waermekonto.domain.kernel.amounts import cents, euros
from waermekonto.domain.settlement.lines import WorkedLine
from waermekonto.domain.settlement.settle import Settlement


@frozen
class Effect:
    cause: Literal["consumption", "extent", "price", "vat"]
    amount: Decimal
    price: str | None = None
    name: str | None = None


def effects(first: Settlement, second: Settlement) -> list[Effect]:
    """Value the change in quantity at the first bill's mean prices; the rest of each price's change is its own.

    The parts add up to the gross difference to the cent, because each price takes its own remainder.
    """
    old, new = _by_tier(first), _by_tier(second)
    by_quantity = {"consumption": euros([]), "extent": euros([])}
    by_price = defaultdict[str, Decimal](lambda: euros([]))
    names = {entry.line.price: entry.price.rule.name for entry in (*first.worked, *second.worked) if entry.price}
    for key in dict.fromkeys([*old, *new]):
        before, after = old.get(key, []), new.get(key, [])
        change = euros(entry.line.net for entry in after) - euros(entry.line.net for entry in before)
        if before and after and (before[0].spans or before[0].share):
            valued = before if _volume(before) else after
            mean_price = sum(entry.exact for entry in valued) / _volume(valued) if _volume(valued) else Fraction()
            same_prices = len({entry.line.unit_price for entry in (*before, *after)}) == 1
            moved = change if same_prices else cents((_volume(after) - _volume(before)) * mean_price)
            by_quantity["consumption" if before[0].spans else "extent"] += moved
            change -= moved
        by_price[key[0]] += change
    vat = euros(total.vat for total in second.bill.vat) - euros(total.vat for total in first.bill.vat)
    return [
        Effect("consumption", by_quantity["consumption"]),
        Effect("extent", by_quantity["extent"]),
        *(Effect("price", amount, price, names.get(price, "Einmalige Posten")) for price, amount in by_price.items()),
        Effect("vat", vat),
    ]


def _by_tier(settlement: Settlement) -> dict[tuple[str, int | None, str], list[WorkedLine]]:
    groups: dict[tuple[str, int | None, str], list[WorkedLine]] = {}
    for entry in settlement.worked:
        groups.setdefault((entry.line.price, entry.line.tier, entry.line.unit), []).append(entry)
    return groups


def _volume(lines: list[WorkedLine]) -> Fraction:
    return sum((Fraction(entry.line.quantity) * entry.factor for entry in lines), Fraction())
