"""A route's parameters, derived from the fields of a use case's request so that they are declared only there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import reduce
from inspect import Parameter, Signature, signature
from operator import or_
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, cast, get_args, get_origin, get_type_hints

import msgspec
from attrs import frozen
from litestar.di import Provide
from litestar.params import BodyKwarg, PathParameter, QueryParameter

from waermekonto.application.ports.readers import Upload
from waermekonto.application.use_case import UseCase
from waermekonto.infrastructure.web.http_api.descriptions import common_description, description_of
from waermekonto.infrastructure.web.http_api.strictness import Body
from waermekonto.infrastructure.web.http_api.uploads import UploadedFile
from waermekonto.infrastructure.writers.as_json import RENAMED

AnyUseCase = UseCase[Any, Any, Any]
_NAME_LENGTHS: dict[str, Any] = {"min_length": 1, "max_length": 500}
_SERVERS_OWN = ("workers", "progress", "most_listed")
"""Fields that no caller may set."""
_PUBLIC_NAMES = RENAMED | {"day": "date"}

On = Annotated[date | None, QueryParameter(description=common_description("", "on", "requests"))]
OneContract = Annotated[str | None, QueryParameter(description="Only this contract.", **_NAME_LENGTHS)]


@frozen(kw_only=True)
class Exposed:
    """How a route departs from a field of its use case's request."""

    name: str | None = None
    description: str | None = None
    type: Any = None
    default: Any = None
    required: bool = False
    in_path: bool = False
    hidden: bool = False
    """The route lacks the field, which keeps its default."""


IN_PATH = Exposed(in_path=True)
REQUIRED = Exposed(required=True)
HIDDEN = Exposed(hidden=True)
TEXT = Exposed(type=str)
"""For a field that takes a day or some other text."""


@frozen(kw_only=True)
class _Field:
    name: str
    public_name: str
    type: Any
    default: Any
    description: str | None
    in_path: bool


def from_url(use_case: AnyUseCase, **departures: Exposed) -> dict[str, Provide]:
    """Return a route's dependency `asked`: the use case's request, built from the query and the path."""
    return _asked(use_case.request, url_parameters(use_case, departures))


def values_from_url(use_case: AnyUseCase, **departures: Exposed) -> dict[str, Provide]:
    """Return `asked` as a dict, for a route that takes the rest of the request from its body."""
    return _asked(dict, url_parameters(use_case, departures))


def _asked(build: Callable[..., Any], parameters: list[Parameter]) -> dict[str, Provide]:
    async def provide_request(**values: Any) -> Any:
        return build(**values)

    cast(Any, provide_request).__signature__ = Signature(parameters)
    provide_request.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return {"asked": Provide(provide_request)}


def url_parameters(use_case: AnyUseCase, departures: Mapping[str, Exposed]) -> list[Parameter]:
    """Return the fields of the use case's request as a handler's parameters from the query and the path."""
    return [_parameter(field) for field in _fields(use_case, departures)]


def body_of(
    use_case: AnyUseCase, name: str, departures: Mapping[str, Exposed] | None = None, *, command: str | None = None
) -> Any:
    """Return the class of a JSON body that has the fields of the use case's request.

    Bodies with a `command` can stand in a union, and that key tells them apart.
    """
    fields = [
        (
            field.name,
            Annotated[field.type, BodyKwarg(description=field.description)],
            msgspec.field(
                name=field.public_name, default=msgspec.NODEFAULT if field.default is Parameter.empty else field.default
            ),
        )
        for field in _fields(use_case, departures or {})
    ]
    tag_field = "command" if command else None
    return msgspec.defstruct(name, fields, bases=(Body,), kw_only=True, tag=command, tag_field=tag_field)


def _fields(use_case: AnyUseCase, departures: Mapping[str, Exposed]) -> Iterator[_Field]:
    parameters = signature(use_case.request).parameters
    types = get_type_hints(use_case.request)
    assert departures.keys() <= parameters.keys(), f"{use_case.request} lacks one of {list(departures)}"
    for name, parameter in parameters.items():
        exposed = departures.get(name, Exposed())
        if exposed.hidden or name in _SERVERS_OWN:
            continue
        yield _Field(
            name=name,
            public_name=exposed.name or _PUBLIC_NAMES.get(name, name),
            type=exposed.type or _sent_as(types[name], nullable=not exposed.required),
            default=Parameter.empty if exposed.required else exposed.default or parameter.default,
            description=exposed.description or description_of(cast(type, use_case.request), name, "requests"),
            in_path=exposed.in_path,
        )


def _parameter(field: _Field) -> Parameter:
    lengths = _NAME_LENGTHS if field.type in (str, str | None) else {}
    place = PathParameter if field.in_path else QueryParameter
    declared = place(name=field.public_name, description=field.description, **lengths)
    return Parameter(
        field.name, Parameter.KEYWORD_ONLY, annotation=Annotated[field.type, declared], default=field.default
    )


def _sent_as(declared: Any, *, nullable: bool = True) -> Any:
    """Return the type in which a value travels: a day as a date, a decimal as a string, a file as an upload.

    Any other type is refused when the route is declared. So no caller can name a file on the server.
    """
    origin = get_origin(declared)
    members = get_args(declared)
    if origin in (Union, UnionType):
        if Upload in members:
            kinds: list[Any] = [UploadedFile]
        elif date in members:
            kinds = [date]
        elif Decimal in members:
            kinds = [str, *(_sent_as(member) for member in members if get_origin(member) is Mapping)]
        else:
            kinds = [_sent_as(member) for member in members if member is not NoneType]
        return reduce(or_, [*kinds, None] if nullable and NoneType in members else kinds)
    if origin is Sequence:
        return list[_sent_as(members[0])]  # type: ignore[misc]
    if origin is Mapping:
        return dict[str, _sent_as(members[1])]  # type: ignore[misc]
    if declared is Decimal:
        return str
    if origin is Literal or declared in (str, int, bool, date):
        return declared
    raise TypeError(f"a route cannot take a {declared}")
