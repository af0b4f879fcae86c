"""A store that keeps its writes in memory, for trying something without recording it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, cast

from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.store import Recorder, Store
from waermekonto.application.storage.writes import RunRow, Writes


class Overlay:
    """Stands in for a recorder. Of the real one, only the methods that read can be reached."""

    def __init__(self, real: Recorder) -> None:
        self._real = real
        self.events: dict[str, list[StoredEvent]] = {}
        self._lookups: dict[tuple[str, str], set[Lookup]] = {}
        self._unsettled: set[str] = set()
        self._files: dict[str, bytes] = {}
        self._runs: list[RunRow] = []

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
            self._files.update(each.files)
            self._runs += each.runs

    def insert_events(self, stored_events: Sequence[StoredEvent], *, writes: Writes) -> None:
        self.write(writes)

    def write_after(self, stream: str, complete: Callable[[StoredEvent | None], Writes]) -> None:
        self.write(complete(next(reversed(self.select_streams([stream])), None)))

    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]:
        return self._real.select_bookmarks([stream for stream in streams if stream not in self.events])

    def select_clearances(self, streams: Sequence[str]) -> dict[str, str]:
        return self._real.select_clearances([stream for stream in streams if stream not in self.events])

    def select_recent(self, after: Mapping[str, int], bulky: Sequence[str]) -> Sequence[StoredEvent]:
        unchanged = {stream: version for stream, version in after.items() if stream not in self.events}
        changed = [stream for stream in after if stream in self.events]
        return [*(self._real.select_recent(unchanged, bulky) if unchanged else ()), *self.select_streams(changed)]

    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        return self._real.select_files(names) | {name: self._files[name] for name in names if name in self._files}

    def select_run(self, run: str) -> Sequence[RunRow]:
        return [*self._real.select_run(run), *(row for row in self._runs if row.run == run)]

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
