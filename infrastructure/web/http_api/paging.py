"""Pages. A cursor holds the key of the last item, so a write between two pages shifts nothing."""

from base64 import b64decode, urlsafe_b64encode
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Generic, TypeVar

from attrs import frozen
from msgspec import Meta
from pendulum import Date

from waermekonto.application.storage.lookups import By
from waermekonto.application.storage.store import Store
from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.streams import Stream
from waermekonto.infrastructure.web.http_api.operations import Call, Input, OnDay

T = TypeVar("T")
Cursor = Annotated[str, Meta(max_length=3000, description="The `next` of the page before.")]
Limit = Annotated[int, Meta(ge=1, le=500)]


class Paged(Input, kw_only=True):
    cursor: Cursor | None = None
    limit: Limit = 100


class PagedOnDay(OnDay, kw_only=True):
    cursor: Cursor | None = None
    limit: Limit = 100


@frozen
class Page(Generic[T]):
    items: Sequence[T]
    next: str | None


def cursor_of(kind: str, key: str) -> str:
    return urlsafe_b64encode(f"{kind}:{key}".encode()).decode().rstrip("=")


def key_in(kind: str, cursor: str | None, is_key: Callable[[str], object] = bool) -> str:
    """Return the key after which a page begins; it is empty for the first page."""
    if cursor is None:
        return ""
    try:
        key = b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", validate=True).decode().partition(":")[2]
    except ValueError:
        key = ""
    if cursor_of(kind, key) != cursor or "\0" in key or not is_key(key):
        raise UsageError("cursor: this is not one of this list. Pass `next` as the page before gave it.")
    return key


def next_of(kind: str, keys: Sequence[str], limit: int) -> str | None:
    """`keys` go beyond the page if there is more."""
    return cursor_of(kind, keys[limit - 1]) if len(keys) > limit else None


def page_of(kind: str, items: Mapping[str, T], query: PagedOnDay) -> Page[T]:
    """Return a page of what one stream holds, in the order of the keys."""
    after = key_in(kind, query.cursor)
    keys = sorted(key for key in items if key > after)
    return Page([items[key] for key in keys[: query.limit]], next_of(kind, keys, query.limit))


def page_of_streams(
    call: Call, kind: type[Stream], show: Callable[[Store, Sequence[str], Date], Iterable[T]], query: PagedOnDay
) -> Page[T]:
    rows = call.service.tables.select(
        "SELECT name FROM lookups WHERE kind = ? AND key = ? AND name > ? ORDER BY name LIMIT ?",
        str(By.KIND),
        kind.KIND,
        key_in(kind.KIND, query.cursor),
        query.limit + 1,
    )
    names = [name for (name,) in rows]
    items = list(show(call.service.store, names[: query.limit], call.day(query.on)))
    return Page(items, next_of(kind.KIND, names, query.limit))
