"""What is kept from one request to the next. It is in the store, because another process may get that one."""

from secrets import token_hex
from typing import TypeVar

from attrs import frozen

from waermekonto.infrastructure.web.shared.resources import Resources

T = TypeVar("T")
SECONDS_KEPT = 3600
_WHICH = "key = ? AND name = ? AND kind = ? AND expires > ?"


@frozen
class Confirmed:
    """What stands in the place of a thing that was confirmed."""

    result: str | None = None
    """The address of the page that followed. None while the work is going on."""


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
        """Return a thing, and leave `Confirmed` in its place. Of two requests at once, only one gets it."""
        thing = self.get(user, key, kind)
        return thing if thing and self._replace(key, kind, Confirmed()) else None

    def conclude(self, key: str, result: str | None) -> None:
        """Note the address that a confirmation has led to. One that has led nowhere is forgotten."""
        if result:
            self._replace(key, Confirmed, Confirmed(result))
        else:
            self._tables.change("DELETE FROM web_shelf WHERE key = ?", key)

    def _replace(self, key: str, kind: type, new: Confirmed) -> bool:
        change = "UPDATE web_shelf SET kind = ?, content = ? WHERE key = ? AND kind = ?"
        return bool(self._tables.change(change, Confirmed.__name__, self._codec.encode(new), key, kind.__name__))

    def _now(self) -> int:
        return int(self._clock().timestamp())
