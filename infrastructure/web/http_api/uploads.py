"""Files inside a JSON body."""

from typing import Annotated, Any

from litestar.params import BodyKwarg
from msgspec.structs import asdict

from waermekonto.application.ports.readers import Upload
from waermekonto.infrastructure.web.http_api.strictness import Body


class UploadedFile(Body, kw_only=True):
    """A file to read."""

    name: Annotated[str, BodyKwarg(description="What faults and the history call the file. It is no path.")]
    content: Annotated[bytes, BodyKwarg(description="The file's bytes in Base64.")]


def fields_of(body: Body) -> dict[str, Any]:
    """Return a body's values as a use case's request takes them."""
    return {name: _received(value) for name, value in asdict(body).items()}


def _received(value: Any) -> Any:
    if isinstance(value, UploadedFile):
        return Upload(value.name, value.content)
    return [_received(item) for item in value] if isinstance(value, list) else value
