"""Pages. A cursor holds the key of the last item, so a write between two pages shifts nothing."""

from base64 import b64decode, urlsafe_b64encode
from collections.abc import Callable, Mapping
from typing import Annotated, TypeVar

from attrs import frozen
from litestar.params import QueryParameter

from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message

T = TypeVar("T")


@frozen
class Paging:
    """The page that a caller asks for. Each list has a name, so that it refuses the cursors of another."""

    cursor: str | None
    limit: int

    def after(self, listed: str, is_key: Callable[[str], object] = bool) -> str:
        """Return the key after which the page begins. It is empty for the first page."""
        if self.cursor is None:
            return ""
        padded = self.cursor + "=" * (-len(self.cursor) % 4)
        try:
            key = b64decode(padded, b"-_", validate=True).decode().partition(":")[2]
        except ValueError:
            key = ""
        if cursor_of(listed, key) != self.cursor or "\0" in key or not is_key(key):
            raise UsageError(Message("http.bad-cursor"))
        return key

    def cut(self, listed: str, items: Mapping[str, T]) -> tuple[list[T], str | None]:
        """Return the page of a whole list in the order of its keys, and the next cursor."""
        after = self.after(listed)
        keys = sorted(key for key in items if key > after)
        last = keys[self.limit - 1] if len(keys) > self.limit else None
        return [items[key] for key in keys[: self.limit]], cursor_of(listed, last)


async def provide_paging(
    cursor: Annotated[str | None, QueryParameter(max_length=3000, description="The `next` of the page before.")] = None,
    limit: Annotated[int, QueryParameter(ge=1, le=500, description="The most items on a page.")] = 100,
) -> Paging:
    """Return the page that a query asks for."""
    return Paging(cursor, limit)


def cursor_of(listed: str, key: str | None) -> str | None:
    """Return the cursor of the page that follows a key, or None if there is no key to go on from."""
    return None if key is None else urlsafe_b64encode(f"{listed}:{key}".encode()).decode().rstrip("=")
