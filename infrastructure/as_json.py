"""Results as the plain data that `--json` prints."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

import attrs

_RENAMED = {"first_day": "from", "last_day": "to"}


def as_json(result: object) -> Any:
    """Return a result as dicts, lists and strings: decimals with a point, dates in ISO."""
    kind: Any = type(result)
    return _converter(kind)(result)


@cache
def _converter(kind: Any) -> Callable[[Any], Any]:
    if issubclass(kind, Decimal):
        return "{:f}".format
    if issubclass(kind, date):  # A datetime is one too.
        return lambda day: day.isoformat()
    if issubclass(kind, Sequence) and not issubclass(kind, str | bytes):
        return lambda items: [as_json(item) for item in items]
    if issubclass(kind, Mapping):
        return lambda entries: {key: as_json(value) for key, value in entries.items()}
    if attrs.has(kind):
        names = [(_RENAMED.get(field.name, field.name), field.name) for field in attrs.fields(kind)]
        return lambda result: {key: as_json(getattr(result, name)) for key, name in names}
    return lambda plain: plain


def json_text(result: object) -> Iterator[str]:
    """Yield a result as JSON, with a line for each item of its lists. They are converted one at a time."""
    if attrs.has(kind := type(result)):
        result = {_RENAMED.get(field.name, field.name): getattr(result, field.name) for field in attrs.fields(kind)}
    if not isinstance(result, Mapping) or not result:
        yield json.dumps(as_json(result))
        return
    for position, (key, value) in enumerate(result.items()):
        yield f"{',' if position else '{'}\n {json.dumps(key)}: "
        if isinstance(value, Sequence) and not isinstance(value, str) and value:
            yield from (f"{',' if n else '['}\n  {json.dumps(as_json(item))}" for n, item in enumerate(value))
            yield "\n ]"
        else:
            yield json.dumps(as_json(value))
    yield "\n}"
