"""The base of all aggregates and events."""

from collections.abc import Iterable
from datetime import datetime
from functools import cache
from typing import Any, ClassVar, Self

from attrs import frozen
from eventsourcing.domain import BaseAggregate, CanMutateAggregate
from pendulum import Date

from waermekonto.domain.kernel.facts import F, Fact, FactLog


@frozen
class CommandStamp:
    """Who gave a command, when, as of which day, and why."""

    on: Date
    by: str
    at: datetime
    reason: str | None = None


@frozen(kw_only=True)
class Event(CanMutateAggregate[str]):
    """Something that happened.

    `apply` runs again on every load, so it only stores: rules are checked before an event is recorded.
    """

    TOPIC: ClassVar[str]
    """The stored name of the event. It never changes, wherever the class moves."""

    originator_id: str
    originator_version: int
    timestamp: datetime
    on: Date
    by: str
    reason: str | None = None

    @property
    def facts(self) -> Iterable[Fact]:
        """The facts that first became known with this event."""
        return ()


@frozen(kw_only=True)
class FactWithdrawn(Event):
    """An entry was wrong, and nothing takes its place."""

    TOPIC = "fact.withdrawn"
    log: str
    serial: int

    def apply(self, stream: "Stream") -> None:
        stream.log(self.log).retire([self.serial], self.on)


@frozen(kw_only=True)
class FactsRedated(Event):
    """What was recorded or withdrawn as of a day in the future counts from this event's day."""

    TOPIC = "fact.redated"
    wrong: Date

    def apply(self, stream: "Stream") -> None:
        for log in stream.logs:
            log.redate(self.wrong, self.on)


_KINDS: dict[str, type["Stream"]] = {}


class Stream(BaseAggregate[str]):
    """An aggregate whose id is its kind and its name, such as `contract:H1`.

    It exists from its first event on, so no event is spent on opening it.
    """

    KIND: ClassVar[str]
    """The stored name of this kind of stream."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "KIND" in vars(cls):
            _KINDS[cls.KIND] = cls

    def __init__(self) -> None:
        """Set up the state before the first event."""

    @classmethod
    def id_for(cls, name: str) -> str:
        """Return the id of the stream of this kind that has a name."""
        return f"{cls.KIND}:{name}"

    @classmethod
    def replayed(cls, name: str, events: Iterable[Event] = ()) -> Self:
        """Return the stream that some events make. Without any, it is a new one at version 0."""
        stream = cls._empty(cls.id_for(name), Event.create_timestamp())
        for event in events:
            event.mutate(stream)
        return stream

    @staticmethod
    def before(first: Event) -> "Stream":
        """Return the empty stream that an event begins, of the kind that its id names."""
        kind = _KINDS[first.originator_id.partition(":")[0]]
        return kind._empty(first.originator_id, first.timestamp)

    @classmethod
    def _empty(cls, stream_id: str, created: datetime) -> Self:
        stream = object.__new__(cls)
        stream.__base_init__(stream_id, 0, created)
        cls.__init__(stream)
        return stream

    @property
    def name(self) -> str:
        """The id without the kind."""
        return self.id.partition(":")[2]

    @property
    def logs(self) -> list[FactLog[Any]]:
        """All of the stream's logs of facts."""
        return [log for log in vars(self).values() if isinstance(log, FactLog)]

    def log(self, name: str) -> FactLog[Any]:
        """Return the log of this name."""
        return next(log for log in self.logs if log.name == name)

    def withdraw(self, log: FactLog[F], fact: F, stamp: CommandStamp) -> None:
        """Record that a fact was wrong, and that nothing takes its place."""
        self._record(FactWithdrawn, stamp, log=log.name, serial=fact.serial)

    def days_after(self, today: Date) -> set[Date]:
        """Return the days in the future on which something that is recorded takes effect."""
        return {day for log in self.logs for day in log.days_after(today)}

    def redate(self, wrong: Date, stamp: CommandStamp) -> None:
        """Let what is dated on a day in the future count from the stamp's day."""
        self._record(FactsRedated, stamp, wrong=wrong)

    def _record(self, event_class: type[Event], stamp: CommandStamp, **fields: Any) -> None:
        self.trigger_event(event_class, timestamp=stamp.at, on=stamp.on, by=stamp.by, reason=stamp.reason, **fields)


def holds_facts(stream_id: str) -> bool:
    """Tell from its id whether a stream is of a kind that has logs of facts. Only those can be redated."""
    return _has_logs(stream_id.partition(":")[0])


@cache
def _has_logs(kind: str) -> bool:
    return kind in _KINDS and bool(_KINDS[kind].replayed("").logs)
