"""The event store as the use cases see it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from typing import Protocol, TypeVar, cast

from eventsourcing.application import AggregateNotFoundError, Application, Repository
from eventsourcing.persistence import ApplicationRecorder, EventStore, Mapper, StoredEvent
from eventsourcing.utils import Environment, EnvType

from waermekonto.application.storage.batching import BATCH, batches
from waermekonto.application.storage.codec import Codec
from waermekonto.application.storage.lookups import By, completion_of, lookups_of
from waermekonto.application.storage.recorder import Recorder
from waermekonto.application.storage.repository import StreamEventStore, StreamRepository, project_stream
from waermekonto.application.storage.retrying import until_saved
from waermekonto.application.storage.writes import Writes, writes_for
from waermekonto.domain.contracts.contract import Contract
from waermekonto.domain.erasure.record import Erasure
from waermekonto.domain.indices.series import IndexSeries
from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import NOTHING, Worded, say, suggestion
from waermekonto.domain.kernel.streams import Event, Stream
from waermekonto.domain.tariffs.tariff import Tariff

__all__ = ["BATCH", "Codec", "Executor", "P", "Recorder", "Store", "batches", "in_turn", "until_saved"]

S = TypeVar("S", bound=Stream)
T = TypeVar("T")
P = TypeVar("P", bound=Sized)


class Executor(Protocol):
    """Works out the parts of a big task."""

    def __call__(self, store: "Store", task: Callable[["Store", P], T], parts: Sequence[P], /) -> Iterator[T]:
        """Yield each part's result in order. Other processes may work them out, with a store of their own."""


def in_turn(store: "Store", task: Callable[["Store", P], T], parts: Sequence[P]) -> Iterator[T]:
    """Work out the parts one after the other, in this process."""
    return (task(store, part) for part in parts)


class Store(Application[str]):
    """The library's application over one database.

    Work on a few streams uses `load` and `commit`, which go through the library's `repository.get` and `save`.
    Runs and big imports use `load_all` and `writes_of`, which spare round trips and let other processes prepare rows.
    """

    recorder: Recorder
    mapper: Codec

    def __init__(self, recorder: Recorder, mapper: Codec) -> None:
        self._given_recorder = recorder
        self._given_mapper = mapper
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """Return no settings: a host program's own for the library must not reach this store."""
        return Environment(name, {})

    def construct_recorder(self) -> ApplicationRecorder:
        """Return the recorder that the store was given."""
        return self._given_recorder

    def construct_mapper(self) -> Mapper[str]:
        """Return the mapper that the store was given."""
        return self._given_mapper

    def construct_event_store(self) -> EventStore[str]:
        """Return the event store that `save` writes to."""
        return StreamEventStore(self.mapper, self.recorder)

    def construct_repository(self) -> Repository[str]:
        """Return the repository. It has no cache, because other processes write too."""
        return StreamRepository(self.events)

    def close(self) -> None:
        """Close the database."""
        super().close()
        self.recorder.close()

    def load(self, kind: type[S], name: str) -> S:
        """Return a stream by its name. One that has no events yet comes back at version 0."""
        try:
            stream: S = self.repository.get(kind.id_for(name))
        except AggregateNotFoundError:
            return kind.replayed(name)
        return stream

    def require(self, kind: type[S], name: str) -> S:
        """Return a stream by its name. Raises NotFoundError if it has no events."""
        stream = self.load(kind, name)
        if not stream.version:
            raise NotFoundError(self.unknown(kind, name))
        return stream

    def commit(self, streams: Iterable[Stream], *, files: Mapping[str, bytes] | None = None) -> None:
        """Save the new events of all these streams, and the files that they archive, in one transaction."""
        self.save(*streams, files=files)

    def load_all(self, kind: type[S], names: Iterable[str]) -> dict[str, S]:
        """Load many streams by name. One that has no events yet comes back at version 0."""
        return {name: kind.replayed(name, events) for name, events in self.events_of(kind, names).items()}

    def load_by_id(self, ids: Sequence[str]) -> list[Stream]:
        """Load a batch of streams of any kinds. An id without events is left out."""
        events: defaultdict[str, list[Event]] = defaultdict(list)
        for stored in self.recorder.select_streams(ids):
            events[str(stored.originator_id)].append(self.decode(stored))
        return [stream for own in events.values() if (stream := project_stream(None, own))]

    def events_of(self, kind: type[Stream], names: Iterable[str]) -> dict[str, list[Event]]:
        """Return the events of many streams, by name."""
        found: dict[str, list[Event]] = {name: [] for name in names}
        for batch in batches(list(found)):
            for stored in self.recorder.select_streams([kind.id_for(name) for name in batch]):
                found[str(stored.originator_id).partition(":")[2]].append(self.decode(stored))
        return found

    def writes_of(self, streams: Iterable[Stream]) -> Writes:
        """Take the new events from some streams, and return the rows that saving them would write."""
        events = [cast(Event, event) for stream in streams for event in stream.collect_events()]
        return writes_for(events, map(self.mapper.to_stored_event, events))

    def decode(self, stored: StoredEvent) -> Event:
        """Return the event that a row holds."""
        return cast(Event, self.mapper.to_domain_event(stored))

    def unknown(self, kind: type[Stream], name: str) -> Worded:
        """Return the message that there is no stream of this name."""
        names = self.recorder.select_names_after(By.KIND, kind.KIND, "", BATCH + 1)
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
        """Return the sorted names of all streams of a kind."""
        return self.find(By.KIND, [kind.KIND])[kind.KIND]

    def find(self, by: By, keys: Iterable[str]) -> defaultdict[str, list[str]]:
        """Return the sorted names of the streams that each key leads to.

        A withdrawn contract holds no meter and follows no other.
        """
        found: defaultdict[str, list[str]] = defaultdict(list)
        for batch in batches(list(set(keys))):
            for lookup in sorted(self.recorder.select_lookups(by, batch)):
                found[lookup.key].append(lookup.name)
        if found and by in (By.METER, By.FOLLOWS) and (withdrawn := self.withdrawn_contracts()):
            standing = ((key, [name for name in names if name not in withdrawn]) for key, names in found.items())
            return defaultdict(list, {key: names for key, names in standing if names})
        return found

    def withdrawn_contracts(self) -> set[str]:
        """Return the names of the contracts that are withdrawn, and have not been reinstated."""
        names = self.find(By.WITHDRAWN, [Contract.KIND])[Contract.KIND]
        loaded = (contract for batch in batches(names) for contract in self.load_all(Contract, batch).values())
        return {contract.name for contract in loaded if contract.is_withdrawn}

    def closed_contracts(self) -> set[str]:
        """Return the names of the contracts that take no more money: the withdrawn and the erased ones."""
        return self.withdrawn_contracts().union(self.names(Erasure))

    def files(self, names: Sequence[str]) -> dict[str, bytes]:
        """Return the content of each of these files that is archived."""
        return {
            name: content for batch in batches(names) for name, content in self.recorder.select_files(batch).items()
        }

    def everything(self) -> Iterator[StoredEvent]:
        """Yield every event in the order of recording."""
        position = 0
        while page := self.recorder.select_notifications(position, 4 * BATCH, inclusive_of_start=False):
            yield from page
            position = page[-1].id

    def restore_lookups(self) -> None:
        """Write again the look-ups that are missing."""
        lookups = [lookup for stored in self.everything() for lookup in lookups_of(self.decode(stored))]
        self.recorder.write(Writes(lookups=[*lookups, completion_of(By.WORD)]))
