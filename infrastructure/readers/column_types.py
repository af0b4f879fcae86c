"""The type in which a program sends a column's value."""

from datetime import date
from typing import Any, Literal

from waermekonto.application import spellings
from waermekonto.infrastructure.readers.column_parts import yes_or_no
from waermekonto.infrastructure.readers.columns import _base_year, _digits, _read_window, _whole_number
from waermekonto.infrastructure.readers.tables import Column
from waermekonto.infrastructure.readers.takeover import _level

_TYPES: dict[object, type] = {
    yes_or_no: bool,
    **dict.fromkeys([_base_year, _digits, _level, _read_window, _whole_number], int),
    **dict.fromkeys([spellings.day, spellings.last_day, spellings.reading_moment], date),
}


def type_of(column: Column) -> Any:
    """Return a column's choices, or the type of its values. A decimal is a text."""
    if meanings := getattr(column.read, "keywords", {}).get("meanings"):
        return Literal[tuple(dict.fromkeys(meanings.values()))]
    return _TYPES.get(column.read, str)
