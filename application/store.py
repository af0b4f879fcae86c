"""The event store as the use cases see it."""

import random
import time
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar, cast

from eventsourcing.application import Application
from eventsourcing.persistence import ApplicationRecorder, IntegrityError, Mapper, StoredEvent
from eventsourcing.utils import Environment, EnvType

from waermekonto.application.chain import Link
from waermekonto.application.lookups import By, Lookup, lookups_of
from waermekonto.domain.errors import NotFoundError, StoreError, suggestion
from waermekonto.domain.streams import Event, Stream

S = TypeVar("S", bound=Stream)
T = TypeVar("T")

BATCH = 500
"""Streams read or saved at once. Round trips cost more than the arithmetic does."""
_MOST_ATTEMPTS = 40


class Recorder(ApplicationRecorder):
    """The library's recorder, with reading in bulk and look-ups. `insert_events` takes `lookups` and `files`."""

    @abstractmethod
    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        """Return all events of these streams, each stream in order."""

    @abstractmethod
    def select_files(self, names: Sequence[str]) -> dict[str, bytes]: ...

    @abstractmethod
    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]: ...

    @abstractmethod
    def insert_lookups(self, lookups: Iterable[Lookup]) -> None:
        """Add those that are missing."""

    @abstractmethod
    def select_links(self, after: int, limit: int) -> Sequence[Link]:
        """Return links of the hash chain in order, each with the event as it is stored now."""

    @abstractmethod
    def select_unlinked(self) -> Sequence[tuple[str, int]]:
        """Return the stream and version of each event that has no link."""

    @abstractmethod
    def select_stream_ids(self) -> Sequence[str]:
        """Return the ids of all streams, from the events themselves."""

    @abstractmethod
    def close(self) -> None: ...


class Store(Application[str]):
    recorder: Recorder

    def __init__(self, recorder: Recorder, mapper: Mapper[str]) -> None:
        self._parts = recorder, mapper
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        # A host program's own settings for the library must not reach this store.
        return Environment(name, {})

    def construct_recorder(self) -> ApplicationRecorder:
        return self._parts[0]

    def construct_mapper(self) -> Mapper[str]:
        return self._parts[1]

    def close(self) -> None:
        super().close()
        self.recorder.close()

    def events_of(self, kind: type[Stream], names: Iterable[str]) -> dict[str, list[Event]]:
        found: dict[str, list[Event]] = {name: [] for name in names}
        for batch in batches(list(found)):
            for stored in self.recorder.select_streams([kind.id_for(name) for name in batch]):
                found[str(stored.originator_id).partition(":")[2]].append(self.decode(stored))
        return found

    def decode(self, stored: StoredEvent) -> Event:
        return cast(Event, self.mapper.to_domain_event(stored))

    def load_all(self, kind: type[S], names: Iterable[str]) -> dict[str, S]:
        """Load streams by name. One that has no events yet comes back at version 0."""
        return {name: kind.replayed(name, events) for name, events in self.events_of(kind, names).items()}

    def load(self, kind: type[S], name: str) -> S:
        return self.load_all(kind, [name])[name]

    def require(self, kind: type[S], name: str) -> S:
        stream = self.load(kind, name)
        if not stream.version:
            raise NotFoundError(self.unknown(kind, name))
        return stream

    def unknown(self, kind: type[Stream], name: str) -> str:
        names = self.names(kind)
        # Suggesting one of a city's contracts would be slow, and as likely wrong as right.
        near = suggestion(name, names) if len(names) <= BATCH else ""
        word = "series" if kind.KIND == "index" else kind.KIND
        return f"There is no {word} {name!r}.{near} Check the name, or import it first."

    def names(self, kind: type[Stream]) -> list[str]:
        return self.find(By.KIND, [kind.KIND])[kind.KIND]

    def find(self, by: By, keys: Iterable[str]) -> defaultdict[str, list[str]]:
        """Return the sorted names of the streams that each key leads to."""
        found = defaultdict[str, list[str]](list)
        for batch in batches(list(set(keys))):
            for lookup in sorted(self.recorder.select_lookups(by, batch)):
                found[lookup.key].append(lookup.name)
        return found

    def files(self, names: Sequence[str]) -> dict[str, bytes]:
        return {
            name: content for batch in batches(names) for name, content in self.recorder.select_files(batch).items()
        }

    def commit(self, streams: Iterable[Stream], *, files: Mapping[str, bytes] | None = None) -> None:
        """Save the new events of all these streams, and the files that they archive, in one transaction."""
        changed = [stream for stream in streams if stream.pending_events]
        events = (cast(Event, event) for stream in changed for event in stream.pending_events)
        if changed:
            self.save(*changed, files=files or {}, lookups=[lookup for event in events for lookup in lookups_of(event)])

    def everything(self) -> Iterator[StoredEvent]:
        """Yield every event in the order of recording."""
        position = 0
        while page := self.recorder.select_notifications(position, 4 * BATCH, inclusive_of_start=False):
            yield from page
            position = page[-1].id

    def restore_lookups(self) -> None:
        self.recorder.insert_lookups(
            [lookup for stored in self.everything() for lookup in lookups_of(self.decode(stored))]
        )


def batches(items: Sequence[T], size: int = BATCH) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def until_saved(attempt: Callable[[], T]) -> T:
    """Load, decide and save again for as long as another writer gets in first."""
    for failures in range(_MOST_ATTEMPTS):
        try:
            return attempt()
        except IntegrityError:
            time.sleep(random.uniform(0, 0.01 * failures))
    raise StoreError("Other writers keep changing the same records. Run the command again when they are done.")
