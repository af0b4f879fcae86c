"""What is kept from one request to the next. It is in the store, because another process may get that one."""

from secrets import token_hex
from typing import TypeVar

from waermekonto.infrastructure.web.shared.resources import Resources

T = TypeVar("T")
SECONDS_KEPT = 3600
_WHICH = "key = ? AND name = ? AND kind = ? AND expires > ?"


class PendingUploads:
    """Uploads and dry runs that await their confirmation, and the notes for a next page. Each is its user's alone."""

    def __init__(self, resources: Resources) -> None:
        self._tables = resources.tables
        self._codec = resources.context.store.mapper
        self._clock = resources.context.now

    def put(self, user: str, thing: object, *, most: int = 50) -> str:
        """Keep a thing, and return its key. Of the user's things of this kind, the oldest make room."""
        key = token_hex(12)
        kind = type(thing).__name__
        now = self._now()
        content = self._codec.encode(thing)
        with self._tables.locked() as tables:
            tables.change("DELETE FROM web_shelf WHERE expires <= ?", now)
            own = tables.select(
                "SELECT key FROM web_shelf WHERE name = ? AND kind = ? ORDER BY expires DESC", user, kind
            )
            for (old,) in own[most - 1 :]:
                tables.change("DELETE FROM web_shelf WHERE key = ?", old)
            tables.change("INSERT INTO web_shelf VALUES (?, ?, ?, ?, ?)", key, user, kind, now + SECONDS_KEPT, content)
        return key

    def get(self, user: str, key: str, kind: type[T]) -> T | None:
        """Return a thing, or None if it has expired or is another user's."""
        if not key.isalnum():
            return None
        which = key, user, kind.__name__, self._now()
        rows = self._tables.select(f"SELECT content FROM web_shelf WHERE {_WHICH}", *which)
        return self._codec.decode(rows[0][0], kind) if rows else None

    def take(self, user: str, key: str, kind: type[T]) -> T | None:
        """Return a thing and forget it. Of two requests at once, as after a double click, only one gets it."""
        thing = self.get(user, key, kind)
        return thing if thing and self._tables.change("DELETE FROM web_shelf WHERE key = ?", key) else None

    def _now(self) -> int:
        return int(self._clock().timestamp())
