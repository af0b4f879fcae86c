"""Naming what is dated in the future, and so does not count yet."""

from collections.abc import Iterable, Iterator

from attrs import Factory, define
from pendulum import Date

from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.streams import Stream

_MOST_NAMED = 10


@define
class FutureDays:
    """The streams that hold something which is dated after today, by that day."""

    streams: dict[Date, list[str]] = Factory(dict)

    @classmethod
    def of(cls, streams: Iterable[Stream], today: Date) -> "FutureDays":
        """Return the future days of some streams."""
        found = cls()
        for stream in streams:
            for day in stream.days_after(today):
                found.streams.setdefault(day, []).append(stream.id)
        return found

    def add(self, other: "FutureDays") -> None:
        """Count in those of further streams."""
        for day, ids in other.streams.items():
            self.streams.setdefault(day, []).extend(ids)

    def warnings(self) -> Iterator[Message]:
        """Yield one warning for each day."""
        for day, ids in sorted(self.streams.items()):
            named = [*ids[:_MOST_NAMED], "…"] if len(ids) > _MOST_NAMED else ids
            yield Message("mistakes.dated-in-future", day=day, streams=named)
