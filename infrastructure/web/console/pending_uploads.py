"""What is kept from one request to the next. It is in the store, because another process may get that one."""

from secrets import token_hex
from typing import TypeVar

from waermekonto.infrastructure.web.service import Service

T = TypeVar("T")
SECONDS_KEPT = 3600
_WHICH = "key = ? AND name = ? AND kind = ? AND expires > ?"


class PendingUploads:
    """Only the user who has put a thing here gets it back."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._codec = service.store.mapper

    def put(self, user: str, thing: object, *, most: int = 50) -> str:
        """Return its key. Of the user's things of this kind, the oldest make room."""
        key, kind, now, content = token_hex(12), type(thing).__name__, self._now(), self._codec.encode(thing)
        with self._service.tables.locked() as tables:
            tables.change("DELETE FROM web_shelf WHERE expires <= ?", now)
            own = tables.select(
                "SELECT key FROM web_shelf WHERE name = ? AND kind = ? ORDER BY expires DESC", user, kind
            )
            for (old,) in own[most - 1 :]:
                tables.change("DELETE FROM web_shelf WHERE key = ?", old)
            tables.change("INSERT INTO web_shelf VALUES (?, ?, ?, ?, ?)", key, user, kind, now + SECONDS_KEPT, content)
        return key

    def get(self, user: str, key: str, kind: type[T]) -> T | None:
        if not key.isalnum():
            return None
        which = key, user, kind.__name__, self._now()
        rows = self._service.tables.select(f"SELECT content FROM web_shelf WHERE {_WHICH}", *which)
        return self._codec.decode(rows[0][0], kind) if rows else None

    def take(self, user: str, key: str, kind: type[T]) -> T | None:
        """Of two requests at once, as after a double click, only one gets it."""
        thing = self.get(user, key, kind)
        return thing if thing and self._service.tables.change("DELETE FROM web_shelf WHERE key = ?", key) else None

    def _now(self) -> int:
        return int(self._service.now().timestamp())
