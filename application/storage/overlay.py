"""A store that keeps its writes in a spool, for trying something without recording it."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

from eventsourcing.persistence import StoredEvent

from waermekonto.application.storage.lookups import Lookup
from waermekonto.application.storage.recorder import VersionRange
from waermekonto.application.storage.spool import Spool
from waermekonto.application.storage.store import Recorder, Store
from waermekonto.application.storage.writes import EventRow, RunRow, Writes
from waermekonto.domain.contracts.contract import Contract


class _SpooledEvents(Mapping[str, list[StoredEvent]]):
    """The events that were written, by stream."""

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self.versions: dict[str, int] = {}
        """Of each stream, the last."""

    def add(self, rows: Sequence[EventRow]) -> None:
        self._spool.add((row.originator_id, pickle.dumps(row[1:])) for row in rows)
        self.versions |= {row.originator_id: row.originator_version for row in rows}

    def of(self, streams: Iterable[str]) -> list[StoredEvent]:
        entries = self._spool.read(stream for stream in streams if stream in self.versions)
        return [StoredEvent(stream, *pickle.loads(pickled)) for stream, pickled in entries]

    def __getitem__(self, stream: str) -> list[StoredEvent]:
        if stream not in self.versions:
            raise KeyError(stream)
        return self.of([stream])

    def __contains__(self, stream: object) -> bool:
        return stream in self.versions

    def __iter__(self) -> Iterator[str]:
        return iter(self.versions)

    def __len__(self) -> int:
        return len(self.versions)


class Overlay:
    """Stands in for a recorder. Of the real one, only the methods that read can be reached."""

    def __init__(self, real: Recorder) -> None:
        self._real = real
        self.events = _SpooledEvents(real.open_spool())
        self._lookups = real.open_spool()
        self._unsettled: set[str] = set()
        self._files: dict[str, bytes] = {}
        self._runs: list[RunRow] = []

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("select_"):
            raise AttributeError(f"A preview has no {name}.")
        return getattr(self._real, name)

    def open_spool(self) -> Spool:
        return self._real.open_spool()

    def write(self, writes: Iterable[Writes] | Writes) -> None:
        for each in [writes] if isinstance(writes, Writes) else writes:
            self.events.add(each.events)
            self._lookups.add((f"{by} {key}", name.encode()) for by, key, name in each.lookups)
            self._unsettled.update(stream.partition(":")[2] for stream in each.unsettled)
            self._files.update(each.files)
            self._runs += each.runs

    def insert_events(self, stored_events: Sequence[StoredEvent], *, writes: Writes) -> None:
        self.write(writes)

    def write_after(self, stream: str, complete: Callable[[StoredEvent | None], Writes]) -> None:
        self.write(complete(next(reversed(self.select_streams([stream])), None)))

    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]:
        unchanged = [key for key in streams if Contract.id_for(key.partition(":")[2]) not in self.events]
        return self._real.select_bookmarks(unchanged)

    def select_clearances(self, streams: Sequence[str]) -> dict[str, str]:
        return self._real.select_clearances([stream for stream in streams if stream not in self.events])

    def select_recent(self, after: Mapping[str, int], bulky: Sequence[str]) -> Sequence[StoredEvent]:
        unchanged = {stream: version for stream, version in after.items() if stream not in self.events}
        changed = [stream for stream in after if stream in self.events]
        return [*(self._real.select_recent(unchanged, bulky) if unchanged else ()), *self.select_streams(changed)]

    def select_ranges(self, ranges: Sequence[VersionRange], without: Sequence[str]) -> Sequence[StoredEvent]:
        events = list(self._real.select_ranges([each for each in ranges if each[0] not in self.events], without))
        for stream, first, last in ranges:
            changed = self.select_streams([stream]) if stream in self.events else ()
            events += (row for row in changed if first <= row.originator_version <= last and row.topic not in without)
        return events

    def select_files(self, names: Sequence[str]) -> dict[str, bytes]:
        return self._real.select_files(names) | {name: self._files[name] for name in names if name in self._files}

    def select_file_start(self, name: str, length: int) -> bytes:
        return self._files[name][:length] if name in self._files else self._real.select_file_start(name, length)

    def select_run(self, run: str) -> Sequence[RunRow]:
        return [*self._real.select_run(run), *(row for row in self._runs if row.run == run)]

    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        own = self.events.of(ids)
        firsts = {event.originator_id: event.originator_version for event in reversed(own)}

        def precedes(event: StoredEvent) -> bool:
            # Another writer may have added to a stream since the preview did.
            return event.originator_id not in firsts or event.originator_version < firsts[event.originator_id]

        return [*filter(precedes, self._real.select_streams(ids)), *own]

    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        own = {stream: self.events.versions[stream] for stream in ids if stream in self.events}
        return self._real.select_versions(ids) | own

    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]:
        entries = self._lookups.read(f"{by} {key}" for key in keys)
        own = (Lookup(by, key.removeprefix(f"{by} "), name.decode()) for key, name in entries)
        return list({*self._real.select_lookups(by, keys), *own})

    def select_uncleared(self, holding: Sequence[str]) -> Sequence[str]:
        return list(self._unsettled.union(self._real.select_uncleared(holding)))

    def close(self) -> None:
        """Do nothing: the real recorder stays open."""


def overlaid(real: Store) -> Store:
    """Return a store that reads the real one and its own writes, and saves nothing."""
    return Store(cast(Recorder, Overlay(real.recorder)), real.mapper)
