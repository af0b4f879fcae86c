"""Reading a store as it was at one position of its chain, while others go on writing."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from waermekonto.application.storage.chain import Link
from waermekonto.application.storage.store import BATCH, Store
from waermekonto.domain.erasure.record import Erasure
from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import Event, Stream

S = TypeVar("S", bound=Stream)


def _links_after(store: Store, position: int) -> Iterator[Link]:
    """Yield the links of the chain that follow a position."""
    while page := store.recorder.select_links(position, 4 * BATCH):
        yield from page
        position = page[-1].position


class SealedState(Store):
    """A store whose streams end at a position. It shares another's connection, and is only for loading streams."""

    def __init__(self, store: Store, position: int) -> None:
        super().__init__(store.recorder, store.mapper)
        self.position = position
        self._seen = position
        self._first_later: dict[str, int] = {}

    def close(self) -> None:
        """Leave the connection open for its owner. The library calls this when the object is dropped."""

    def load(self, kind: type[S], name: str) -> S:
        """Return a stream as it was. One that began later comes back at version 0."""
        return self.load_all(kind, [name])[name]

    def events_of(self, kind: type[Stream], names: Iterable[str]) -> dict[str, list[Event]]:
        """Return the events of many streams that were recorded by the position."""
        found = super().events_of(kind, names)
        # Only after reading, so that each later event that was read is known as one.
        self.catch_up()
        for name, events in found.items():
            if first_later := self._first_later.get(kind.id_for(name)):
                found[name] = [event for event in events if event.originator_version < first_later]
        return found

    def catch_up(self) -> None:
        """Note what was recorded since. Raises RefusedError after an erasure, which changes earlier events."""
        for link in _links_after(self, self._seen):
            if link.stream.startswith(Erasure.id_for("")):
                raise RefusedError(Message("audit_export.erased-meanwhile"))
            self._first_later.setdefault(link.stream, link.version)
            self._seen = link.position
