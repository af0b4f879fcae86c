"""A tariff: the versions of its clause."""

from collections.abc import Iterable

from attrs import fields, frozen

from waermekonto.domain.kernel.facts import Fact, FactLog
from waermekonto.domain.kernel.recording import Recording
from waermekonto.domain.kernel.streams import Event, Stream
from waermekonto.domain.tariffs.clause import Clause


@frozen(kw_only=True)
class ClauseRecorded(Event):
    TOPIC = "tariff.clause-recorded"
    clause: Clause

    @property
    def facts(self) -> Iterable[Fact]:
        return [self.clause]

    def apply(self, tariff: "Tariff") -> None:
        tariff.clauses.extend([self.clause])


class Tariff(Stream):
    KIND = "tariff"

    def __init__(self) -> None:
        self.clauses = FactLog[Clause](self.id)

    def record(self, clauses: Iterable[Clause], recording: Recording) -> None:
        remedy = "Give a new version its own valid_from, or import with --replace if the recorded one is wrong."
        for clause in recording.new_facts(self.clauses, clauses, describe_conflict=_clash, remedy=remedy):
            self._record(ClauseRecorded, recording.stamp, clause=clause)


def _clash(row: Clause, rival: Clause) -> str:
    parts = [f.name for f in fields(Clause) if f.eq and getattr(row, f.name) != getattr(rival, f.name)]
    return f"tariff {row.tariff} has another version from {row.valid_from}, which differs in {', '.join(parts)}"
