"""Results as the plain data that `--json` prints."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

import attrs

from waermekonto.application.wording.wording import ENGLISH, Wording
from waermekonto.domain.kernel.messages import Coded, Message, Worded, message_of

RENAMED = {"first_day": "from", "last_day": "to"}
"""The keys that differ from their fields, because `from` is a keyword of Python."""


def as_json(result: object) -> Any:
    """Return a result as dicts, lists and strings: decimals with a point, dates in ISO."""
    return worded_json(result, ENGLISH)


def worded_json(result: object, wording: Wording) -> Any:
    """Return what `as_json` does, with the messages in a given wording."""
    kind: Any = type(result)
    return _converter(kind)(result, wording)


@cache
def _converter(kind: Any) -> Callable[[Any, Wording], Any]:
    if issubclass(kind, Decimal):
        return lambda number, _: f"{number:f}"
    if issubclass(kind, date):  # A datetime is one too.
        return lambda day, _: day.isoformat()
    if issubclass(kind, Worded):
        return lambda text, wording: wording(text)
    if kind is Message:
        return lambda message, wording: {"code": message.code, "values": worded_json(message.values, wording)}
    if issubclass(kind, Sequence) and not issubclass(kind, str | bytes):
        return lambda items, wording: [worded_json(item, wording) for item in items]
    if issubclass(kind, Mapping):
        return lambda entries, wording: {key: worded_json(value, wording) for key, value in entries.items()}
    if attrs.has(kind):
        getters = _getters(kind)
        return lambda result, wording: {key: worded_json(get(result), wording) for key, get in getters.items()}
    return lambda plain, _: plain


@cache
def _getters(kind: Any) -> dict[str, Callable[[Any], object]]:
    """Return how to get each key of a result's JSON: its fields, and the data behind its messages."""
    names = [field.name for field in attrs.fields(kind)]
    if issubclass(kind, Coded):
        names += ["code", "values"]
    getters: dict[str, Callable[[Any], object]] = {RENAMED.get(name, name): attrgetter(name) for name in names}
    if "warnings" in names:
        getters["warning_codes"] = _warning_codes
    return getters


def _warning_codes(result: Any) -> list[Message]:
    return [message_of(warning) for warning in result.warnings]


def json_text(result: object, wording: Wording = ENGLISH) -> Iterator[str]:
    """Yield a result as JSON, with a line for each item of its lists. They are converted one at a time."""

    def dumped(value: object) -> str:
        return json.dumps(worded_json(value, wording))

    kind: Any = type(result)
    if attrs.has(kind):
        result = {key: get(result) for key, get in _getters(kind).items()}
    if not isinstance(result, Mapping) or not result:
        yield dumped(result)
        return
    for position, (key, value) in enumerate(result.items()):
        yield f"{',' if position else '{'}\n {json.dumps(key)}: "
        if isinstance(value, Sequence) and not isinstance(value, str) and value:
            yield from (f"{',' if n else '['}\n  {dumped(item)}" for n, item in enumerate(value))
            yield "\n ]"
        else:
            yield dumped(value)
    yield "\n}"
