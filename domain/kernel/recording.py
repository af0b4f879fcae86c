"""Deciding which rows of an import are new, which are known and which contradict the record."""

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager

from attrs import Factory, define

from waermekonto.domain.kernel.errors import Place
from waermekonto.domain.kernel.facts import F, Fact, FactLog, numbered
from waermekonto.domain.kernel.messages import Message, Worded, worded
from waermekonto.domain.kernel.repeats import Faults
from waermekonto.domain.kernel.streams import CommandStamp

CORRECT_OR_REPLACE = Message("recording.correct-or-replace")


@define
class Recording:
    """One import while it is being decided. Nothing of it is saved if it ends with faults."""

    stamp: CommandStamp
    replace: bool = False
    faults: Faults = Factory(Faults)
    warnings: list[Worded] = Factory(list)
    recorded: list[Fact] = Factory(list)
    new: int = 0
    unchanged: int = 0
    passed_over: int = 0
    """Rows that billing does not need."""

    def refuse(self, place: Place, message: Message | str) -> None:
        """Note a fault of the entry at a place."""
        self.faults.add(place, message)

    def warn(self, place: Place, message: Message | str) -> None:
        """Note a warning about the entry at a place."""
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
        new_before = self.new
        with self.uncounted():
            yield
            is_new = self.new > new_before
        if is_new:
            self.new += 1
        else:
            self.unchanged += 1

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """Leave whatever is decided inside out of the counts of rows."""
        new = self.new
        unchanged = self.unchanged
        yield
        self.new = new
        self.unchanged = unchanged

    def admit(self, log: FactLog[F], row: F, *, after: int, replaces: Iterable[F] = ()) -> F:
        """Number a row as the fact that follows `after` other new ones in its log."""
        fact = numbered(row, len(log) + after + 1, tuple(old.serial for old in replaces) if replaces else ())
        self.recorded.append(fact)
        self.new += 1
        return fact

    @contextmanager
    def replacing(self, also: bool) -> Iterator[None]:
        """Let what is recorded meanwhile replace, if `also` is true or the command does so anyway."""
        before = self.replace
        self.replace = before or also
        try:
            yield
        finally:
            self.replace = before

    def new_facts(
        self,
        log: FactLog[F],
        rows: Iterable[F],
        *,
        describe_conflict: Callable[[F, F], Message | str | None],
        same: Callable[[F, F], bool] = operator.eq,
        remedy: Message | str = CORRECT_OR_REPLACE,
    ) -> tuple[F, ...]:
        """Return the rows to record, for a log that holds one fact per key.

        `describe_conflict(row, other)` says how a row contradicts another entry with its key. It returns None if the
        row only adds to that entry. `remedy` is the sentence that follows a conflict with a recorded entry.
        """
        standing = log.current()
        withdrawn = {} if self.replace else {fact.key: fact for fact in log if fact.key not in standing}
        first_rows: dict[Hashable, F] = {}
        new: list[F] = []
        for row in rows:
            key = row.key
            first = first_rows.setdefault(key, row)
            recorded = standing.get(key)
            if first is not row and same(row, first):
                self.unchanged += 1
            elif first is not row:
                conflict = describe_conflict(row, first) or Message("recording.stands-twice")
                self.refuse(
                    row.source, Message("recording.conflict-within-import", conflict=conflict, other=first.source)
                )
            elif key in withdrawn and same(row, withdrawn[key]):
                self.unchanged += 1
                self.warn(row.source, Message("recording.stays-withdrawn"))
            elif recorded and same(row, recorded) and not (self.replace and row.known_on < recorded.known_on):
                self._pass_over(row, recorded)
            elif recorded and not self.replace and (contradiction := describe_conflict(row, recorded)):
                self.refuse(
                    row.source,
                    Message(
                        "recording.conflict-with-record", conflict=contradiction, other=recorded.source, remedy=remedy
                    ),
                )
            else:
                new.append(self.admit(log, row, after=len(new), replaces=[recorded] if recorded else []))
        return tuple(new)

    def _pass_over(self, row: Fact, recorded: Fact) -> None:
        self.unchanged += 1
        if row.known_on < recorded.known_on:
            self.warn(row.source, Message("recording.known-only-later", recorded=recorded.known_on, given=row.known_on))
