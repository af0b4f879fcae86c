"""Results as the plain data that `--json` prints."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import attrs

_RENAMED = {"first_day": "from", "last_day": "to"}


def as_json(result: object) -> Any:
    """Return a result as dicts, lists and strings: decimals with a point, dates in ISO."""
    if isinstance(result, Decimal):
        return f"{result:f}"
    if isinstance(result, date):  # A datetime is one too.
        return result.isoformat()
    if isinstance(result, list | tuple):
        return [as_json(item) for item in result]
    if isinstance(result, Mapping):
        return {key: as_json(value) for key, value in result.items()}
    if attrs.has(kind := type(result)):
        return {_RENAMED.get(f.name, f.name): as_json(getattr(result, f.name)) for f in attrs.fields(kind)}
    return result
