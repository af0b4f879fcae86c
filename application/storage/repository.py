"""The library's repository and event store, fitted to streams and to the tables beside the events."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, cast

from attrs import evolve
from eventsourcing.application import Repository
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import EventStore, Recording

from waermekonto.application.storage.recorder import EventRecords
from waermekonto.application.storage.writes import writes_for
from waermekonto.domain.kernel.streams import Event, Stream


def project_stream(stream: Stream | None, events: Iterable[Event]) -> Stream | None:
    """Apply events to a stream. There is no event that creates one, so the first, whichever it is, begins it."""
    for event in events:
        if stream is None:
            stream = Stream.before(event)
        event.mutate(stream)
    return stream


class StreamRepository(Repository[str]):
    """The repository that gets a stream of any kind by its id, such as `contract:H1`."""

    def get(
        self, aggregate_id: str, *, version: int | None = None, projector_func: Any = project_stream, **options: Any
    ) -> Any:
        """Return a stream as it is, or as it was at a version. Raises AggregateNotFoundError if it has no event."""
        return super().get(aggregate_id, version=version, projector_func=projector_func, **options)


class StreamEventStore(EventStore[str]):
    """The event store that saves look-ups, files and the ending of reviewed marks in the transaction of the events."""

    recorder: EventRecords

    def put(self, domain_events: Sequence[DomainEventProtocol[str]], **kwargs: Any) -> list[Recording[str]]:
        """Store events, and the `files` that they archive. Without events, it does not wait for the write lock."""
        if domain_events:
            stored = [self.mapper.to_stored_event(event) for event in domain_events]
            writes = writes_for(cast(Sequence[Event], domain_events), stored)
            self.recorder.insert_events(stored, writes=evolve(writes, files=kwargs.get("files") or {}))
        return []

    def get(
        self,
        originator_id: str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Iterator[DomainEventProtocol[str]]:
        """Yield a stream's events. They are read as a batch's are, which a preview's recorder also answers."""
        chosen = [
            stored
            for stored in self.recorder.select_streams([originator_id])
            if (gt is None or stored.originator_version > gt) and (lte is None or stored.originator_version <= lte)
        ]
        if desc:
            chosen.reverse()
        return map(self.mapper.to_domain_event, chosen[:limit])
