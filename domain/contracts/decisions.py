"""How a contract's rules tell the aggregate what to record.

A rule is a generator. It checks a command against the contract, and yields an event for what may be recorded. The
contract records each event before the rule goes on, so a later check sees what came before it.
"""

from collections.abc import Iterator

from waermekonto.domain.kernel.facts import F, FactLog
from waermekonto.domain.kernel.streams import Event, FactWithdrawn


class NewEvent:
    """An event that has passed the checks, and lacks only its stamp and its place in the stream."""

    __slots__ = ("fields", "kind")

    def __init__(self, kind: type[Event], /, **fields: object) -> None:
        self.kind = kind
        self.fields = fields


Decision = Iterator[NewEvent]


def withdrawal(log: FactLog[F], fact: F) -> NewEvent:
    """Return the event that takes a fact back."""
    return NewEvent(FactWithdrawn, log=log.name, serial=fact.serial)
