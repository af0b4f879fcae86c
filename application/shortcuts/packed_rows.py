"""Flat rows as columns of plain values, which are pickled several times faster than the rows themselves."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from pendulum import Date

_PLAIN: dict[type, tuple[str, Callable[[Any], object]]] = {Date: ("day", Date.toordinal), Decimal: ("number", str)}
_RESTORED: dict[str, Callable[[Any], object]] = {"day": lru_cache(4096)(Date.fromordinal), "number": Decimal}

_Column = tuple[str | None, Sequence[Any]]
"""What its values stand for, if they are not themselves, and the values."""


def packed(placed: Sequence[tuple[int, Any]]) -> tuple[type | None, Sequence[Any]]:
    """Return rows with their positions, for `unpacked`. Only named tuples of one class are changed."""
    kinds = {type(row) for _, row in placed}
    if len(kinds) != 1 or not issubclass(kind := kinds.pop(), tuple):
        return None, placed
    positions, rows = zip(*placed, strict=True)
    return kind, [positions, *map(_column, zip(*rows, strict=True))]


def unpacked(kind: type | None, content: Sequence[Any]) -> Iterable[tuple[int, Any]]:
    """Return what `packed` was given."""
    if kind is None:
        return content
    positions, *columns = content
    values = (map(_RESTORED[meaning], column) if meaning else column for meaning, column in columns)
    return zip(positions, map(partial(tuple.__new__, kind), zip(*values, strict=True)), strict=True)


def _column(values: Sequence[Any]) -> _Column:
    kind = type(values[0])
    if kind not in _PLAIN or len(set(map(type, values))) > 1:
        return None, values
    meaning, plain = _PLAIN[kind]
    return meaning, list(map(plain, values))
