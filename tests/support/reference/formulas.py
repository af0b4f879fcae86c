"""Formulas as trees: a name, a Decimal, or (operation, left, right). Nothing is parsed here."""

import operator
from decimal import Decimal
from fractions import Fraction

from support.reference.basics import rounded, truncated

OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "min": min,
    "max": max,
    "round": lambda value, places: rounded(value, int(places)),
    "trunc": lambda value, places: truncated(value, int(places)),
}
RANKS = {"+": 1, "-": 1, "*": 2, "/": 2}


def evaluate(tree, look_up):
    if isinstance(tree, str):
        return look_up(tree)
    if isinstance(tree, Decimal):
        return Fraction(tree)
    operation, left, right = tree
    return OPERATIONS[operation](evaluate(left, look_up), evaluate(right, look_up))


def written(tree, outer_rank=0):
    """Write a formula with only the brackets it needs."""
    if not isinstance(tree, tuple):
        return str(tree).replace(".", ",")
    operation, left, right = tree
    if operation not in RANKS:
        return f"{operation}({written(left)}; {written(right)})"
    rank = RANKS[operation]
    text = f"{written(left, rank)} {operation} {written(right, rank + 1)}"
    return f"({text})" if rank < outer_rank else text
