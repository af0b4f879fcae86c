"""The event store as the use cases see it."""

import random
import time
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from typing import Protocol, TypeVar, cast

from attrs import evolve
from eventsourcing.application import Application
from eventsourcing.persistence import ApplicationRecorder, IntegrityError, Mapper, StoredEvent
from eventsourcing.utils import Environment, EnvType

from waermekonto.application.storage.chain import Link
from waermekonto.application.storage.lookups import By, Lookup, lookups_of
from waermekonto.application.storage.writes import EventRow, RunRow, Writes
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.contracts.events import AdvancesPlanned, DebitsCollected, PaymentsReceived
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import NotFoundError, StoreError
from waermekonto.domain.kernel.messages import NOTHING, Message, Worded, say, suggestion
from waermekonto.domain.kernel.streams import Event, Stream
from waermekonto.domain.tariffs.tariff import Tariff

S = TypeVar("S", bound=Stream)
T = TypeVar("T")
P = TypeVar("P", bound=Sized)

BATCH = 500
"""Streams read or saved at once. Round trips cost more than the arithmetic does."""
_MOST_ATTEMPTS = 40


class Recorder(ApplicationRecorder):
    """The library's recorder, with reading and writing in bulk, and the tables beside the events."""

    @abstractmethod
    def write(self, writes: Iterable[Writes] | Writes) -> None:
        """Store all or nothing. Raises IntegrityError if another writer got in first."""

    @abstractmethod
    def write_after(self, stream: str, complete: Callable[[StoredEvent | None], Writes]) -> None:
        """Write what depends on a stream's latest event, which no other writer can follow meanwhile."""

    @abstractmethod
    def select_streams(self, ids: Sequence[str]) -> Sequence[StoredEvent]:
        """Return all events of these streams, each stream in order."""

    @abstractmethod
    def select_versions(self, ids: Sequence[str]) -> dict[str, int]:
        """Return the version of each of these streams that exists."""

    @abstractmethod
    def select_recent(self, after: Mapping[str, int], bulky: Sequence[str]) -> Sequence[StoredEvent]:
        """Return the events of some streams in order, but those of the bulky topics only after a version."""

    @abstractmethod
    def select_bookmarks(self, streams: Sequence[str]) -> dict[str, str]: ...

    @abstractmethod
    def select_clearances(self, streams: Sequence[str]) -> dict[str, str]: ...

    @abstractmethod
    def select_bases(self) -> Sequence[str]: ...

    @abstractmethod
    def select_uncleared(self, holding: Sequence[str]) -> Sequence[str]:
        """Return the contracts that have no clearance on one of these bases."""

    @abstractmethod
    def select_run(self, run: str) -> Sequence[RunRow]: ...

    @abstractmethod
    def select_runs(self, most: int) -> Sequence[str]: ...

    @abstractmethod
    def select_files(self, names: Sequence[str]) -> dict[str, bytes]: ...

    @abstractmethod
    def select_lookups(self, by: str, keys: Sequence[str]) -> Sequence[Lookup]: ...

    @abstractmethod
    def select_absent(self, lookups: Sequence[Lookup]) -> Sequence[Lookup]: ...

    @abstractmethod
    def select_prefixed(self, by: str, prefix: str, most: int) -> Sequence[Lookup]:
        """Return the first look-ups whose key begins with a prefix of letters and digits."""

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


class Codec(Mapper[str]):
    """The library's mapper, which also stores values that are no events."""

    @abstractmethod
    def encode(self, value: object) -> bytes: ...

    @abstractmethod
    def decode(self, encoded: bytes, kind: type[T]) -> T: ...


class Executor(Protocol):
    def __call__(self, store: "Store", task: Callable[["Store", P], T], parts: Sequence[P], /) -> Iterator[T]:
        """Yield each part's result in order. Other processes may work them out, with a store of their own."""


def in_turn(store: "Store", task: Callable[["Store", P], T], parts: Sequence[P]) -> Iterator[T]:
    return (task(store, part) for part in parts)


class Store(Application[str]):
    recorder: Recorder
    mapper: Codec

    def __init__(self, recorder: Recorder, mapper: Codec) -> None:
        self.spread: Executor = in_turn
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

    def unknown(self, kind: type[Stream], name: str) -> Worded:
        """Return the message that there is no stream of this name."""
        names = self.names(kind)
        # Suggesting one of a city's contracts would be slow, and as likely wrong as right.
        near = suggestion(name, names) if len(names) <= BATCH else NOTHING
        match kind.KIND:
            case Contract.KIND:
                return say("store.unknown-contract", name=name, suggestion=near)
            case Tariff.KIND:
                return say("store.unknown-tariff", name=name, suggestion=near)
            case IndexSeries.KIND:
                return say("store.unknown-series", name=name, suggestion=near)
        return say("store.unknown-stream", kind=kind.KIND, name=name, suggestion=near)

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
        writes = evolve(self.writes_of(streams), files=files or {})
        if writes.events:
            self.recorder.write(writes)

    def writes_of(self, streams: Iterable[Stream]) -> Writes:
        events = [cast(Event, event) for stream in streams for event in stream.collect_events()]
        stored = map(self.mapper.to_stored_event, events)
        return Writes(
            events=[EventRow(str(e.originator_id), e.originator_version, e.topic, e.state) for e in stored],
            lookups=[lookup for event in events for lookup in lookups_of(event)],
            unsettled=list({event.originator_id for event in events if _may_change_a_bill(event)}),
        )

    def everything(self) -> Iterator[StoredEvent]:
        """Yield every event in the order of recording."""
        position = 0
        while page := self.recorder.select_notifications(position, 4 * BATCH, inclusive_of_start=False):
            yield from page
            position = page[-1].id

    def restore_lookups(self) -> None:
        lookups = [lookup for stored in self.everything() for lookup in lookups_of(self.decode(stored))]
        self.recorder.write(Writes(lookups=lookups))


def _may_change_a_bill(event: Event) -> bool:
    """A correction deducts no advances."""
    is_own = event.originator_version > 1 and event.originator_id.startswith(Contract.id_for(""))
    return is_own and not isinstance(event, PaymentsReceived | AdvancesPlanned | DebitsCollected)


def batches(items: Sequence[T], size: int = BATCH) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def until_saved(attempt: Callable[[], T]) -> T:
    """Load, decide and save again for as long as another writer gets in first."""
    for failures in range(_MOST_ATTEMPTS):
        try:
            return attempt()
        except IntegrityError:
            time.sleep(random.uniform(0, 0.01 * failures))
    raise StoreError(Message("store.contended"))
