"""JSON schemas of results, as `as_json` writes them."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import attrs

from waermekonto.domain.kernel.messages import Worded
from waermekonto.infrastructure.writers.as_json import RENAMED

Schema = dict[str, Any]
REFERENCE = "#/components/schemas/{name}"
_PLAIN: dict[object, Schema] = {
    str: {"type": "string"},
    Worded: {"type": "string"},
    int: {"type": "integer"},
    bool: {"type": "boolean"},
    NoneType: {"type": "null"},
    date: {"type": "string", "format": "date"},
    datetime: {"type": "string", "format": "date-time"},
    Decimal: {"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"},
}


def schema_of(kind: Any, components: dict[str, Schema]) -> Schema:
    """Add the classes that a type uses to `components`, and refer to them."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return {"anyOf": [schema_of(each, components) for each in arguments]}
    if origin in (tuple, Sequence):
        return {"type": "array", "items": schema_of(arguments[0], components)}
    if origin is Literal:
        return {"type": "string", "enum": list(arguments)}
    if not attrs.has(kind):
        return _PLAIN[kind]
    if kind.__name__ not in components:
        # A class may hold itself.
        components[kind.__name__] = {}
        fields = get_type_hints(kind).items()
        components[kind.__name__] = object_of({RENAMED.get(n, n): schema_of(t, components) for n, t in fields})
    return {"$ref": REFERENCE.format(name=kind.__name__)}


def object_of(properties: dict[str, Schema]) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}
