"""Leaving out of an event each field that is null, false or empty by default, and holds just that."""

from collections.abc import Hashable
from functools import cache
from types import GenericAlias, NoneType, UnionType
from typing import Any, Union, cast, get_args, get_origin, get_type_hints

import msgspec
from attrs import fields, has

_BLANKS = (None, False, ())
"""Any other default is written out, so that a reader need not know it."""


def lean(value: object) -> object:
    """Return an instance of an attrs class, or a tuple of some, as msgspec encodes it without blank fields."""
    if isinstance(value, tuple):
        return [lean(each) for each in value]
    return msgspec.convert(value, _twin(cast(Hashable, type(value)), ()), from_attributes=True)


@cache
def _twin(kind: Any, within: tuple[type, ...]) -> Any:
    """Return the type with a struct in the place of each attrs class, since only structs can omit defaults.

    `Any` leaves a value as it is. That also goes for a class within itself, whose twin would never end.
    """
    if has(kind):
        return Any if kind in within else _struct_for(kind, (*within, kind))
    origin = get_origin(kind)
    parts = get_args(kind)
    twins = [_twin(part, within) for part in parts]
    if all(twin is Any for twin in twins):
        return Any
    if origin in (Union, UnionType) and parts[1:] == (NoneType,):
        return twins[0] | None
    if origin is tuple and parts[1:] == (...,):
        return GenericAlias(tuple, (twins[0], ...))
    return GenericAlias(dict, tuple(twins)) if origin is dict else Any


def _struct_for(kind: Any, within: tuple[type, ...]) -> type[msgspec.Struct]:
    types = get_type_hints(kind)
    declared = [(each.name, _twin(types[each.name], within), _omitted(each.default)) for each in fields(kind)]
    return msgspec.defstruct(kind.__name__, declared, kw_only=True, omit_defaults=True)


def _omitted(default: object) -> object:
    return default if any(default is blank for blank in _BLANKS) else msgspec.NODEFAULT
