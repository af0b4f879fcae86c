"""Teaching Litestar's OpenAPI document what the API reads and what `as_json` writes."""

from dataclasses import dataclass
from decimal import Decimal
from importlib.metadata import version
from inspect import cleandoc
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_type_hints

import attrs
import msgspec
from litestar import Request, Router, get
from litestar.openapi import OpenAPIConfig, ResponseSpec
from litestar.openapi.plugins import JsonRenderPlugin
from litestar.openapi.spec import (
    Components,
    OpenAPIFormat,
    OpenAPIHeader,
    OpenAPIMediaType,
    OpenAPIResponse,
    OpenAPIType,
    Operation,
    Parameter,
    Reference,
    RequestBody,
    Schema,
    SecurityScheme,
)
from litestar.params import BodyKwarg
from litestar.plugins import OpenAPISchemaPlugin
from litestar.types import Empty
from litestar.typing import FieldDefinition

from waermekonto.application import results
from waermekonto.domain.kernel.messages import Coded, Message, Worded
from waermekonto.infrastructure.web.http_api.descriptions import description_of
from waermekonto.infrastructure.web.http_api.strictness import Body
from waermekonto.infrastructure.web.shared.problems import MEDIA_TYPE, Problem
from waermekonto.infrastructure.writers.as_json import RENAMED

if TYPE_CHECKING:
    from litestar._openapi.schema_generation import SchemaCreator

WARNING_CODES = "Warning-Codes"
_FILE_HEADERS: dict[str, OpenAPIHeader | Reference] = {
    WARNING_CODES: OpenAPIHeader(
        schema=Schema(type=OpenAPIType.STRING),
        description="The codes of the warnings about this file, separated by commas. It is absent if there are none.",
    )
}
_BYTES = OpenAPIMediaType(schema=Schema(type=OpenAPIType.STRING, format=OpenAPIFormat.BINARY))
_DESCRIPTION = (
    "Decimals are strings with a point. `Accept-Language` chooses English or German for every problem, fault, "
    "warning, refusal and hold; their codes and values are the same in both."
)
# Its class has the name of the API's own problems.
_STORE_PROBLEM = FieldDefinition.from_annotation(
    Annotated[results.Problem, BodyKwarg(schema_component_key="StoreProblem")]
)


def _problem(description: str) -> ResponseSpec:
    return ResponseSpec(Problem, generate_examples=False, description=description, media_type=MEDIA_TYPE)


PROBLEMS: dict[Any, ResponseSpec] = {
    400: _problem("A parameter or the body makes no sense."),
    "4XX": _problem("The request was turned down."),
    "5XX": _problem("The server or its store failed."),
}
"""The errors of every route. The first takes the place of Litestar's own."""


@dataclass
class ApiOperation(Operation):
    """The description of a route. Its summary is the first paragraph of its handler's docstring."""

    def __post_init__(self) -> None:
        self.summary, _, details = (self.description or "").partition("\n\n")
        self.description = details or None
        for parameter in self.parameters or ():
            if isinstance(parameter, Parameter) and isinstance(parameter.schema, Schema):
                _remove_null(parameter.schema)


@dataclass
class UploadOperation(ApiOperation):
    """The description of a route whose body is a file."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.request_body = RequestBody(required=True, content={"application/octet-stream": _BYTES})


def download_operation(*media_types: str) -> type[Operation]:
    """Return the description of a route that answers with a file."""
    # Some generators give a client bytes only for the general type, and would take a PDF for text or for nothing.
    content = dict.fromkeys(["application/octet-stream", *media_types], _BYTES)
    if "application/json" in content:
        content["application/json"] = OpenAPIMediaType(schema=Schema())

    @dataclass
    class DownloadOperation(ApiOperation):
        def __post_init__(self) -> None:
            super().__post_init__()
            file = OpenAPIResponse("The file.", headers=_FILE_HEADERS, content=content)
            self.responses = {**(self.responses or {}), "200": file}

    return DownloadOperation


def _remove_null(schema: Schema) -> None:
    """Make a parameter's schema that of its value. A URL has no null: the parameter is left out instead."""
    if schema.one_of:
        value = next(each for each in schema.one_of if isinstance(each, Schema) and each.type != OpenAPIType.NULL)
        schema.one_of = None
        schema.type = value.type
        schema.format = value.format
    if isinstance(schema.type, list):
        (schema.type,) = (each for each in schema.type if each != OpenAPIType.NULL)
    if schema.enum:
        schema.enum = [each for each in schema.enum if each is not None]


class TextSchemas(OpenAPISchemaPlugin):
    """Describes decimals and messages, which are sent as strings."""

    def is_plugin_supported_field(self, field_definition: FieldDefinition) -> bool:
        """Return whether a type is one of the two."""
        return field_definition.annotation in (Decimal, Worded)

    def to_openapi_schema(self, field_definition: FieldDefinition, schema_creator: "SchemaCreator") -> Schema:
        """Return the schema of the string."""
        if field_definition.annotation is Decimal:
            return Schema(type=OpenAPIType.STRING, pattern=r"^-?[0-9]+(\.[0-9]+)?$")
        return Schema(type=OpenAPIType.STRING, description="A message in the language of `Content-Language`.")


class ResultSchemas(OpenAPISchemaPlugin):
    """Describes a result with the keys that `as_json` gives it."""

    def is_plugin_supported_field(self, field_definition: FieldDefinition) -> bool:
        """Return whether a type is an attrs class, or a message."""
        kind = field_definition.annotation
        return kind is Message or (isinstance(kind, type) and attrs.has(kind))

    def to_openapi_schema(self, field_definition: FieldDefinition, schema_creator: "SchemaCreator") -> Schema:
        """Return the schema of a result, in which every key is always present."""
        result = field_definition.annotation
        hints = get_type_hints(result)
        if result is Message:
            types = hints
        else:
            types = {field.name: hints.get(field.name, field.type) for field in attrs.fields(result)}
        if issubclass(result, Coded):
            types |= get_type_hints(Message)
        if "warnings" in types:
            types["warning_codes"] = list[Message]
        fields = {RENAMED.get(name, name): FieldDefinition.from_kwarg(kind, name) for name, kind in types.items()}
        if result is results.Problem:
            field_definition = _STORE_PROBLEM
        schema = schema_creator.create_component_schema(field_definition, required=list(fields), property_fields=fields)
        schema.description = cleandoc(result.__doc__) if result.__doc__ else None
        owner = getattr(result, "described_by", result)
        for key, described in (schema.properties or {}).items():
            described.description = description_of(owner, fields[key].name, "results") or described.description
        return schema


class BodySchemas(OpenAPISchemaPlugin):
    """Describes a JSON body, which may have no keys but its own."""

    def is_plugin_supported_field(self, field_definition: FieldDefinition) -> bool:
        """Return whether a type is a body's class."""
        return not field_definition.is_union and field_definition.is_subclass_of(Body)

    def to_openapi_schema(self, field_definition: FieldDefinition, schema_creator: "SchemaCreator") -> Schema:
        """Return the schema of a body."""
        body = field_definition.annotation
        fields = {}
        required = []
        for field in msgspec.structs.fields(body):
            default = field.default if isinstance(field.default, bool | int | str) else Empty
            fields[field.encode_name] = FieldDefinition.from_annotation(field.type, name=field.name, default=default)
            if field.required:
                required.append(field.encode_name)
        config = body.__struct_config__
        if config.tag_field:
            fields[config.tag_field] = FieldDefinition.from_annotation(
                Annotated[Literal[config.tag], BodyKwarg(description="What to do.")]
            )
            required.append(config.tag_field)
        schema = schema_creator.create_component_schema(field_definition, required=required, property_fields=fields)
        schema.additional_properties = False
        return schema


SCHEMA_PLUGINS = [TextSchemas(), ResultSchemas(), BodySchemas()]


class _NoRoutes(Router):
    """Takes the place of Litestar's router for the document, which would also claim the console's start page."""

    def register(self, value: Any) -> list[Any]:
        return []


@get("/openapi.json", opt={"open": True}, include_in_schema=False, sync_to_thread=False)
def openapi_document(request: Request[Any, Any, Any]) -> dict[str, Any]:
    """Return the document, which Litestar builds on the first request."""
    return request.app.openapi_schema.to_schema()


def openapi_config() -> OpenAPIConfig:
    """Return the settings from which Litestar builds the document."""
    return OpenAPIConfig(
        title="Wärmekonto",
        version=version("waermekonto"),
        description=_DESCRIPTION,
        security=[{"token": []}],
        components=Components(security_schemes={"token": SecurityScheme(type="http", scheme="bearer")}),
        use_handler_docstrings=True,
        operation_id_creator=lambda handler, *_: handler.handler_name,
        openapi_router=_NoRoutes("/", route_handlers=[]),
        render_plugins=[JsonRenderPlugin()],
    )
