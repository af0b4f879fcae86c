"""Deciding which rows of an import are new, which are known and which contradict the record."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Fault, Place, fault_at
from waermekonto.domain.kernel.facts import F, Fact, FactLog, numbered
from waermekonto.domain.kernel.messages import Message, worded
from waermekonto.domain.kernel.streams import CommandStamp


@define
class Recording:
    """One import while it is being decided. Nothing of it is saved if it ends with faults."""

    stamp: CommandStamp
    replace: bool = False
    faults: list[Fault] = Factory(list)
    warnings: list[str] = Factory(list)
    recorded: list[Fact] = Factory(list)
    new: int = 0
    unchanged: int = 0
    passed_over: int = 0
    """Rows that billing does not need."""

    def refuse(self, place: Place, message: Message | str) -> None:
        self.faults.append(fault_at(place, message))

    def warn(self, place: Place, message: Message | str) -> None:
        self.warnings.append(worded(place.about(message)))

    def add(self, part: "Recording") -> None:
        """Count in what was decided apart."""
        self.faults += part.faults
        self.warnings += part.warnings
        self.new += part.new
        self.unchanged += part.unchanged
        self.passed_over += part.passed_over

    @contextmanager
    def one_row(self) -> Iterator[None]:
        """Count whatever is decided inside as a single row."""
        new, unchanged = self.new, self.unchanged
        yield
        changed = self.new > new
        self.new, self.unchanged = new + changed, unchanged + (not changed)

    def admit(self, log: FactLog[F], row: F, *, after: int, replaces: Iterable[F] = ()) -> F:
        """Number a row as the fact that follows `after` other new ones in its log."""
        fact = numbered(row, len(log) + after + 1, tuple(old.serial for old in replaces) if replaces else ())
        self.recorded.append(fact)
        self.new += 1
        return fact

    def new_facts(
        self,
        log: FactLog[F],
        rows: Iterable[F],
        *,
        describe_conflict: Callable[[F, F], str | None],
        same: Callable[[F, F], bool] = operator.eq,
        remedy: str = "Correct the row, or import with --replace if the recorded entry is wrong.",
    ) -> tuple[F, ...]:
        """Return the rows to record, for a log that holds one fact per key.

        `clash(row, rival)` words the contradiction, or returns None if the row only adds to its rival.
        """
        standing = log.current()
        gone = {} if self.replace else {fact.key: fact for fact in log if fact.key not in standing}
        seen: dict[Hashable, F] = {}
        new: list[F] = []
        for row in rows:
            key = row.key
            twin, rival = seen.setdefault(key, row), standing.get(key)
            if twin is not row and same(row, twin):
                self.unchanged += 1
            elif twin is not row:
                conflict = describe_conflict(row, twin) or "this entry stands twice"
                self.refuse(row.source, f"{conflict} ({twin.source}). Keep only one of the two.")
            elif key in gone and same(row, gone[key]):
                self.unchanged += 1
                self.warn(row.source, "this entry was withdrawn and stays so. Import with --replace to bring it back.")
            elif rival and same(row, rival) and not (self.replace and row.known_on < rival.known_on):
                self._pass_over(row, rival)
            elif rival and not self.replace and (contradiction := describe_conflict(row, rival)):
                self.refuse(row.source, f"{contradiction} (recorded from {rival.source}). {remedy}")
            else:
                new.append(self.admit(log, row, after=len(new), replaces=[rival] if rival else []))
        return tuple(new)

    def _pass_over(self, row: Fact, rival: Fact) -> None:
        self.unchanged += 1
        if row.known_on < rival.known_on:
            self.warn(
                row.source,
                f"this is already recorded, but as known only from {rival.known_on}. "
                f"Import with --replace to make it known from {row.known_on}.",
            )
