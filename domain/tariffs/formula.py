"""The formula language of price clauses. A formula is parsed and walked, never run as Python."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

from attrs import frozen
from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from waermekonto.domain.kernel.amounts import rounded, truncated
from waermekonto.domain.kernel.messages import Message, suggestion

MOST_CHARACTERS = 2000
MOST_LEVELS = 50
MOST_PLACES = 12
FUNCTIONS = ("min", "max", "round", "trunc")
NAME = re.compile(r"[^\W\d]\w*")

# One sign for one, so that a position in the plain text is a position in the typed one.
_PRINTED_SIGNS = str.maketrans("×✕•·⋅∙∗÷−–₀₁₂₃₄₅₆₇₈₉", "*******/--0123456789")
_TOKEN = re.compile(rf"[0-9]+|{NAME.pattern}|\S")
_OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_GRAMMAR = rf"""
    start: [NAME "="] sum
    ?sum: product (ADD product)*
    ?product: signed (MUL signed)*
    ?signed: atom | ADD atom -> sign
    ?atom: NUMBER -> number
        | NAME -> name
        | NAME "(" sum (";" sum)* ")" -> call
        | "(" sum ")"
        | "[" sum "]"
    ADD: "+" | "-"
    MUL: "*" | "/"
    NUMBER: /[0-9]+([.,][0-9]+)?/
    NAME: /{NAME.pattern}/
    %ignore /\s+/
"""


class FormulaError(ValueError):
    """The text is no formula, or its value is undefined."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


@frozen
class Rounding:
    """A `round` or `trunc` that was carried out."""

    function: str
    places: int
    before: Fraction
    after: Decimal


@frozen
class _Chain:
    """Operands of one precedence, kept flat so that a long sum is not a deep tree."""

    first: "_Node"
    rest: tuple[tuple[str, "_Node"], ...]


@frozen
class _Call:
    function: str
    arguments: tuple["_Node", ...]


_Node = Fraction | str | _Chain | _Call


@frozen
class Formula:
    """A parsed formula, with the names that it uses in the order of their first use."""

    result_name: str | None
    """The name before `=`, if the formula was typed with one."""
    expression: str
    names: tuple[str, ...]
    _root: _Node

    def evaluate(self, values: Mapping[str, Fraction]) -> tuple[Fraction, tuple[Rounding, ...]]:
        """Return the exact result, and the roundings that the formula asked for on the way."""
        roundings: list[Rounding] = []
        return _value(self._root, values, roundings), tuple(roundings)

    def dimension(self, of_names: Mapping[str, Counter[Hashable] | None]) -> Counter[Hashable] | None:
        """Return the powers of the result's units, given the names'. None if unlike units are added or compared."""
        return _dimension(self._root, of_names)


def plain(text: str) -> str:
    """Replace the signs that price sheets print with those on a keyboard."""
    return text.translate(_PRINTED_SIGNS)


def _with_times_signs(text: str) -> str:
    """Replace each x that follows an operand with a star. Anywhere else, x is a name."""
    signs = list(text)
    after_operand = False
    for token in _TOKEN.finditer(text):
        if after_operand and token[0] in ("x", "X"):
            signs[token.start()] = "*"
            after_operand = False
        else:
            after_operand = token[0][-1].isalnum() or token[0][-1] in "_)]"
    return "".join(signs)


@lru_cache(maxsize=1024)
def parse_formula(text: str) -> Formula:
    """Parse a formula as a price sheet prints it. Raises FormulaError."""
    if len(text) > MOST_CHARACTERS:
        raise FormulaError(Message("formulas.too-long", length=len(text), most=MOST_CHARACTERS))
    if max(accumulate((sign in "([") - (sign in ")]") for sign in text), default=0) > MOST_LEVELS:
        raise FormulaError(Message("formulas.too-deep", most=MOST_LEVELS))
    typed = _with_times_signs(plain(text))
    try:
        parsed: Any = _parser().parse(typed)
    except UnexpectedInput as error:
        raise FormulaError(_syntax_message(text, error)) from None
    result_name, root = parsed
    return Formula(result_name, typed.rpartition("=")[2].strip(), tuple(dict.fromkeys(_names(root))), root)


def _syntax_message(text: str, error: UnexpectedInput) -> Message:
    token = getattr(error, "token", None)
    if token is not None and token.type == "$END":
        return Message("formulas.ends-early")
    position = error.pos_in_stream or 0
    return Message(
        "formulas.stray-separator" if text[position] in ",." else "formulas.unreadable",
        character=position + 1,
        text=text[position:][:15],
    )


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    """Builds the tree while lark parses. Each method is named after a rule of the grammar."""

    def start(self, result_name: Token | None, root: _Node) -> tuple[str | None, _Node]:
        return (None if result_name is None else str(result_name)), root

    def sum(self, first: _Node, *rest: Any) -> _Node:
        return _Chain(first, tuple(zip(map(str, rest[::2]), rest[1::2], strict=True)))

    product = sum

    def sign(self, sign: Token, operand: _Node) -> _Node:
        return _Chain(Fraction(), ((str(sign), operand),))

    def number(self, digits: Token) -> _Node:
        return Fraction(digits.replace(",", "."))

    def name(self, name: Token) -> _Node:
        return str(name)

    def call(self, name: Token, *arguments: _Node) -> _Node:
        function = name.lower()
        if function not in FUNCTIONS:
            raise FormulaError(
                Message("formulas.unknown-function", name=str(name), suggestion=suggestion(name, FUNCTIONS))
            )
        if function in ("min", "max") and len(arguments) < 2:
            raise FormulaError(Message("formulas.too-few-arguments", function=function))
        if function in ("round", "trunc") and (len(arguments) != 2 or arguments[1] not in range(MOST_PLACES + 1)):
            raise FormulaError(Message("formulas.bad-places", function=function, most=MOST_PLACES))
        return _Call(function, arguments)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", transformer=_Builder())


def _names(node: _Node) -> Iterator[str]:
    match node:
        case str():
            yield node
        case _Chain(first, rest):
            for operand in (first, *(operand for _, operand in rest)):
                yield from _names(operand)
        case _Call(_, arguments):
            for argument in arguments:
                yield from _names(argument)


def _value(node: _Node, values: Mapping[str, Fraction], roundings: list[Rounding]) -> Fraction:
    match node:
        case Fraction():
            return node
        case str():
            return values[node]
        case _Call(function, arguments):
            return _called(function, [_value(argument, values, roundings) for argument in arguments], roundings)
        case _Chain(first, rest):
            result = _value(first, values, roundings)
            for sign, operand in rest:
                value = _value(operand, values, roundings)
                if sign == "/" and value == 0:
                    names = list(dict.fromkeys(_names(operand)))
                    raise FormulaError(
                        Message("formulas.zero-divisor" if names else "formulas.division-by-zero", names=names)
                    )
                result = _OPERATIONS[sign](result, value)
            return result


def _dimension(node: _Node, of_names: Mapping[str, Counter[Hashable] | None]) -> Counter[Hashable] | None:
    match node:
        case Fraction():
            return Counter()
        case str():
            return of_names[node]
        case _Call(function, arguments):
            alike = arguments if function in ("min", "max") else arguments[:1]
        case _Chain(first, rest) if rest[0][0] in "+-":
            alike = (first, *(operand for _, operand in rest))
        case _Chain(first, rest):
            powers: Counter[Hashable] = Counter()
            for sign, operand in (("*", first), *rest):
                dimension = _dimension(operand, of_names)
                if dimension is None:
                    return None
                (powers.update if sign == "*" else powers.subtract)(dimension)
            return powers
    # Zero is the same in every unit.
    found = [_dimension(operand, of_names) for operand in alike if operand != 0] or [Counter()]
    return found[0] if all(dimension == found[0] for dimension in found) else None


def _called(function: str, arguments: list[Fraction], roundings: list[Rounding]) -> Fraction:
    if function in ("min", "max"):
        return min(arguments) if function == "min" else max(arguments)
    value = arguments[0]
    places = int(arguments[1])
    result = (rounded if function == "round" else truncated)(value, places)
    roundings.append(Rounding(function, places, value, result))
    return Fraction(result)
