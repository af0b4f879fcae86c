"""A tariff: the versions of its clause."""

from collections.abc import Iterable

from attrs import fields, frozen

from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.messages import Message
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream
from waermekonto.domain.tariffs.clause import Clause


@frozen(kw_only=True)
class ClauseRecorded(Event):
    """The event of an import that added or replaced a version of a tariff."""

    TOPIC = "tariff.clause-recorded"
    clause: Clause

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.clause]

    def apply(self, tariff: "Tariff") -> None:
        tariff.clauses.extend([self.clause])


class Tariff(Stream):
    """The stream of a tariff's clause versions."""

    KIND = "tariff"

    def __init__(self) -> None:
        self.clauses = FactLog[Clause](self.id)

    def record(self, clauses: Iterable[Clause], recording: Recording) -> None:
        """Record the versions that are new, and refuse one that differs from the recorded version of its day."""
        remedy = Message("tariffs.new-version-or-replace")
        for clause in recording.new_facts(self.clauses, clauses, describe_conflict=_describe_conflict, remedy=remedy):
            self._record(ClauseRecorded, recording.stamp, clause=clause)


def _describe_conflict(row: Clause, recorded: Clause) -> Message:
    compared = [field.name for field in fields(Clause) if field.eq]
    differing = [name for name in compared if getattr(row, name) != getattr(recorded, name)]
    return Message("tariffs.other-version", tariff=row.tariff, day=row.valid_from, parts=differing)
