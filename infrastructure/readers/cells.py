"""Reading one cell of a table by its column."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from waermekonto.application import spellings
from waermekonto.application.spellings import Cell, DecimalMark
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.readers.error_cells import ERRORS
from waermekonto.infrastructure.readers.tables import Column, folded

_MOST_CELLS_CACHED = 200_000
_EXPONENT = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]{2,3}")
_SCIENTIFIC = re.compile(r"-?[0-9](?:(?P<mark>[.,])[0-9]{1,20})?[Ee][+-][0-9]{1,2}")
_DIGITS_KEPT = 15
"""By a spreadsheet, of a number."""
_ENDING = re.compile(r"(?<=[0-9]) ?([A-Za-z]{1,3}[3³]?)$")


def cached_reader(column: Column, mark: DecimalMark | None, *, from_program: bool) -> Callable[[Cell], Any]:
    """Return a reader of one column's cells. It caches only texts: 1.0 and 1.00 are equal, but print differently."""
    known: dict[str, Any] = {}

    def read(cell: Cell) -> Any:
        if not isinstance(cell, str):
            return value_of(cell, column, mark)
        if cell in known:
            return known[cell]
        value = value_of(cell, column, mark, from_program=from_program)
        if len(known) < _MOST_CELLS_CACHED:
            known[cell] = value
        return value

    return read


def value_of(cell: Cell, column: Column, mark: DecimalMark | None, *, from_program: bool = False) -> Any:
    """Return what a cell says, or None if it is empty. Raises ValueError."""
    if cell == "":
        if column.required:
            raise ValueError(Message("tables.empty-cell"))
        return None
    if isinstance(cell, str) and cell in ERRORS:
        raise ValueError(Message("tables.error-cell", text=cell))
    if not column.numeric:
        if _has_lost_digits(cell):
            raise ValueError(Message("tables.digits-lost", text=str(cell)[:50]))
        return column.read(cell)
    if not isinstance(cell, str):
        return column.read(spellings.number(cell, mark))
    digits = digits_of(cell, column)
    return column.read(spellings.program_number(digits) if from_program else spellings.number(digits, mark))


def digits_of(cell: str, column: Column) -> str:
    """Return a number without the sign or unit that its column allows beside it."""
    if unit_in(cell, column):
        cell = _ENDING.sub("", cell)
    digits = spellings.bare_number(cell, column.signs)
    if digits.endswith("-"):
        # So accounting systems write a negative amount.
        return f"-{digits[:-1].rstrip()}"
    return _without_exponent(digits) if "E" in digits or "e" in digits else digits


def _without_exponent(digits: str) -> str:
    """Write 1,1135E+03 as 1113,5. One that was rounded to tens or more stays as it is, and is then refused."""
    match = _SCIENTIFIC.fullmatch(digits)
    if not match:
        return digits
    number = Decimal(digits.replace(",", "."))
    if int(number.as_tuple().exponent) > 0:
        return digits
    whole, _, decimals = f"{number:f}".partition(".")
    # A fourth decimal keeps the mark from being taken for one of thousands.
    return f"{whole}{match['mark'] or '.'}{decimals}{'0' if len(decimals) == 3 else ''}" if decimals else whole


def unit_in(cell: Cell, column: Column) -> str | None:
    """Return the one of a column's units that follows the number in a cell."""
    if not column.units or not isinstance(cell, str) or cell.isdigit() or not (ending := _ENDING.search(cell)):
        return None
    return next((unit for unit in column.units if folded(unit) == folded(ending[1])), None)


def _has_lost_digits(cell: Cell) -> bool:
    """Tell whether a spreadsheet has taken a long id for a number, and rounded it."""
    if isinstance(cell, Decimal):
        return cell.adjusted() >= _DIGITS_KEPT and "E+" in str(cell)
    return isinstance(cell, str) and _EXPONENT.fullmatch(cell) is not None
