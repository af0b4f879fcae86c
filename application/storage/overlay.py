"""A store that keeps its writes in memory, for trying something without recording it."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.store import Recorder, Store
from waermekonto.application.storage.writes import Writes


class Overlay:
    """Stands in for a recorder. Of the real one, only the methods that read can be reached."""

    def __init__(self, real: Recorder) -> None:
        self._real = real
        self.events: dict[str, list[StoredEvent]] = {}
        self._lookups: dict[tuple[str, str], set[Lookup]] = {}
        self._unsettled: set[str] = set()

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("select_"):
            raise AttributeError(f"A preview has no {name}.")
        return getattr(self._real, name)

    def write(self, writes: Iterable[Writes] | Writes) -> None:
        for each in [writes] if isinstance(writes, Writes) else writes:
            for row in each.events:
                self.events.setdefault(row.originator_id, []).append(StoredEvent(*row))
            for lookup in each.lookups:
                self._lookups.setdefault((lookup.by, lookup.key), set()).add(lookup)
            self._unsettled.update(stream.partition(":")[2] for stream in each.unsettled)

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        def precedes(event: StoredEvent) -> bool:
            # Another writer may have added to a stream since the preview did.
            own = self.events.get(str(event.originator_id))
            return not own or event.originator_version < own[0].originator_version

        stored = filter(precedes, self._real.select_streams(ids))
        return [*stored, *(event for stream in ids for event in self.events.get(stream, ()))]

    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        own = {stream: self.events[stream][-1].originator_version for stream in ids if stream in self.events}
        return self._real.select_versions(ids) | own

    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]:
        own = (lookup for key in keys for lookup in self._lookups.get((by, key), ()))
        return list({*self._real.select_lookups(by, keys), *own})

    def select_uncleared(self, holding: Sequence[str]) -> Sequence[str]:
        return list(self._unsettled.union(self._real.select_uncleared(holding)))

    def close(self) -> None:
        """Do nothing: the real recorder stays open."""


def overlaid(real: Store) -> Store:
    """Return a store that reads the real one and its own writes, and saves nothing."""
    return Store(cast(Recorder, Overlay(real.recorder)), real.mapper)
