"""Splitting the difference between two bills into its causes."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal, assert_never

from attrs import frozen

from waermekonto.domain.kernel.amounts import ZERO_EUROS, cents, euros, product
from waermekonto.domain.settlement.settle import Settlement
from waermekonto.domain.settlement.worked_lines import (
    AverageLine,
    DiscountLine,
    FlatLine,
    OneOffLine,
    ShortfallLine,
    TakenBackLine,
    TimeLine,
    UseLine,
    WorkedLine,
)

_Quantity = Literal["consumption", "extent"]


@frozen
class Effect:
    """One part of the difference between two bills. `extent` stands for days and capacity."""

    cause: Literal["consumption", "extent", "price", "vat"]
    amount: Decimal
    price: str | None = None
    name: str | None = None


@frozen
class _Volume:
    """What a line's price is multiplied by, and what a change in that counts as."""

    counts_as: _Quantity | None
    value: Fraction


def effects(first: Settlement, second: Settlement) -> list[Effect]:
    """Value the change in quantity at the first bill's mean prices; the rest of each price's change is its own.

    The parts add up to the gross difference to the cent, because each price takes its own remainder.
    """
    old = _by_tier(first)
    new = _by_tier(second)
    by_quantity: dict[_Quantity, Decimal] = {"consumption": ZERO_EUROS, "extent": ZERO_EUROS}
    by_price: dict[str, Decimal] = defaultdict(lambda: ZERO_EUROS)
    for key in dict.fromkeys([*old, *new]):
        before = old.get(key, [])
        after = new.get(key, [])
        change = euros(entry.line.net for entry in after) - euros(entry.line.net for entry in before)
        counts_as = _volume_of(before[0]).counts_as if before and after else None
        if counts_as:
            same_prices = len({entry.line.unit_price for entry in (*before, *after)}) == 1
            moved = change if same_prices else _at_mean_price(before, after)
            by_quantity[counts_as] += moved
            change -= moved
        by_price[key[0]] += change
    names = {price.rule.id: price.rule.name for price in (*first.prices, *second.prices)}
    names |= {e.line.price: e.line.name for e in (*first.worked, *second.worked) if isinstance(e, AverageLine)}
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


def _at_mean_price(before: Sequence[WorkedLine], after: Sequence[WorkedLine]) -> Decimal:
    """Return the change in volume at the mean price before, or at the one after if there was no volume before."""
    valued = before if _volume(before) else after
    mean_price = sum(map(_exact_net, valued)) / _volume(valued) if _volume(valued) else Fraction()
    return cents((_volume(after) - _volume(before)) * mean_price)


def _exact_net(worked: WorkedLine) -> Fraction:
    line = worked.line
    return worked.exact if line.gross is None else worked.exact * 100 / (100 + Fraction(line.vat_rate))


def _volume(lines: Sequence[WorkedLine]) -> Fraction:
    return sum((_volume_of(entry).value for entry in lines), Fraction())


def _volume_of(worked: WorkedLine) -> _Volume:
    quantity = worked.line.quantity
    match worked:
        case TimeLine():
            return _Volume("extent", product(quantity, worked.share.value))
        case UseLine():
            return _Volume("consumption", product(quantity, worked.euros))
        case ShortfallLine():
            return _Volume("consumption", product(quantity, worked.taken[-1].euros))
        case TakenBackLine():
            assumed = _volume_of(worked.assumed)
            return _Volume(assumed.counts_as, -assumed.value)
        case OneOffLine() | FlatLine() | DiscountLine() | AverageLine():
            return _Volume(None, Fraction(quantity))
        case _:
            assert_never(worked)
