"""The type in which a program sends a column's value."""

from datetime import date
from inspect import signature
from typing import Any, Literal

from waermekonto.application import spellings
from waermekonto.infrastructure.readers.tables import Column

_DAYS_AND_MORE = (spellings.last_day, spellings.reading_moment)
"""The readers of a day that return more than a plain one."""


def type_of(column: Column) -> Any:
    """Return a column's choices, or the type that its reader is declared to return. A decimal is a text."""
    if meanings := getattr(column.read, "keywords", {}).get("meanings"):
        return Literal[tuple(dict.fromkeys(meanings.values()))]
    if column.read in _DAYS_AND_MORE:
        return date
    returned = signature(column.read).return_annotation
    if isinstance(returned, type):
        return next((kind for kind in (bool, int, date) if issubclass(returned, kind)), str)
    return str
