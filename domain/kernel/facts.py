"""Facts: entries that became known on a day, and may later be replaced but never erased."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cache
from operator import attrgetter
from typing import Any, Generic, TypeVar, cast

from attrs import evolve, field, fields, frozen
from pendulum import Date

from waermekonto.domain.kernel.errors import Place

ALWAYS = Date(1900, 1, 1)
"""The day from which the facts that come with a store are known."""
EVER = Date(9999, 12, 31)
"""A day by which everything is known."""

Inputs = Mapping[str, tuple[int, ...]]
"""The facts that a calculation used: their serials, by the name of their log."""


@frozen(kw_only=True)
class Fact:
    """An entry with its source and the day on which it became known.

    Two facts are equal when they say the same, wherever they came from.
    """

    known_on: Date = field(eq=False)
    source: Place = field(eq=False)
    serial: int = field(default=0, eq=False)
    """Its position in its log, from 1; 0 until it is recorded."""
    replaces: tuple[int, ...] = field(default=(), eq=False)

    @property
    def key(self) -> Hashable:
        """What the fact is about. Of two facts with one key, only one can be true."""
        raise NotImplementedError


F = TypeVar("F", bound=Fact)


def numbered(fact: F, serial: int, replaces: tuple[int, ...]) -> F:
    """Return a fact with its place in a log. It takes half the time of `evolve`, and an import does it for each row."""
    names, values_of = _other_fields(cast(Hashable, type(fact)))
    return type(fact)(serial=serial, replaces=replaces, **dict(zip(names, values_of(fact), strict=True)))


@cache
def _other_fields(kind: Any) -> tuple[list[str], Callable[[Fact], Any]]:
    names = [each.name for each in fields(kind) if each.name not in ("serial", "replaces")]
    return names, attrgetter(*names)


class FactLog(Generic[F]):
    """Facts of one kind in the order of recording."""

    redated_days: frozenset[Date] = frozenset()
    """The days in the future from which facts of this log were brought back."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._facts: list[F] = []
        self._retired_on: dict[int, Date] = {}

    def __len__(self) -> int:
        return len(self._facts)

    def __iter__(self) -> Iterator[F]:
        return iter(self._facts)

    def __getitem__(self, serial: int) -> F:
        if serial < 1:
            raise IndexError(f"{self.name} has no fact {serial}")
        return self._facts[serial - 1]

    @property
    def last_change(self) -> Date:
        """The day from which the log reads as it does today."""
        return max([ALWAYS, *{fact.known_on for fact in self._facts}, *self._retired_on.values()])

    def extend(self, facts: Iterable[F]) -> None:
        """Add recorded facts, and retire those that they replace."""
        for fact in facts:
            self._facts.append(fact)
            if fact.replaces:
                self.retire(fact.replaces, fact.known_on)

    def retire(self, serials: Iterable[int], day: Date) -> None:
        """From this day on, the facts no longer count; nor do those that they had replaced."""
        for serial in serials:
            if day < self._retired_on.get(serial, EVER):
                self._retired_on[serial] = day
                self.retire(self[serial].replaces, day)

    def retired_on(self, fact: F) -> Date:
        """Return the day from which a fact no longer counts, or `EVER`."""
        return self._retired_on.get(fact.serial, EVER)

    def known_by(self, day: Date = EVER) -> list[F]:
        """Return the facts that counted on that day."""
        if not self._retired_on:
            return [fact for fact in self._facts if fact.known_on <= day]
        retired = {serial for serial, since in self._retired_on.items() if since <= day}
        return [fact for fact in self._facts if fact.known_on <= day and fact.serial not in retired]

    def withdrawable(self, day: Date) -> list[F]:
        """Return the facts that stand, and those that are withdrawn only from a later day than this."""
        replaced = {serial for fact in self._facts for serial in fact.replaces}
        standing = self.current()
        still_counting = (fact for fact in self.known_by(day) if fact.serial not in replaced)
        return [*(fact for fact in still_counting if fact.key not in standing), *self.known_by()]

    def withdrawn(self, day: Date) -> list[F]:
        """Return the last fact of each key for which none counts any more on that day."""
        standing = self.current(day)
        return list({fact.key: fact for fact in self if fact.known_on <= day and fact.key not in standing}.values())

    def days_after(self, today: Date) -> set[Date]:
        """Return the later days on which a fact will begin to count, or cease to."""
        days: set[Date] = set()
        for fact in self._facts if self.last_change > today else ():
            retired_on = self._retired_on.get(fact.serial, EVER)
            if fact.known_on <= retired_on:
                days |= {day for day in (fact.known_on, retired_on) if today < day < EVER}
        return days

    def redate(self, wrong: Date, day: Date) -> None:
        """Let what was recorded or withdrawn as of a wrong day count from another."""
        self._facts = [evolve(fact, known_on=day) if fact.known_on == wrong else fact for fact in self._facts]
        self._retired_on = {serial: day if since == wrong else since for serial, since in self._retired_on.items()}
        self.redated_days |= {wrong}

    def current(self, day: Date = EVER) -> dict[Hashable, F]:
        """Return the last recorded fact for each key, as known on that day."""
        return {fact.key: fact for fact in self.known_by(day)}

    def named_in(self, inputs: Inputs) -> list[F]:
        """Return the facts of this log that a calculation used."""
        return [self[serial] for serial in inputs.get(self.name, ())]
