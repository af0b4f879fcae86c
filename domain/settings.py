"""A store's settings."""

from datetime import datetime
from typing import Any

from attrs import evolve, field, fields, frozen

from waermekonto.domain.kernel.errors import UsageError
from waermekonto.domain.kernel.messages import Message, suggestion
from waermekonto.domain.kernel.streams import CommandStamp, Event, Stream


def _setting(default: int, allowed: range) -> Any:
    return field(default=default, metadata={"allowed": allowed})


@frozen(kw_only=True)
class Settings:
    """The thresholds for holding a bill, and the defaults of a plan of advances.

    A threshold of 0 turns its check off.
    """

    load_percent: int = _setting(100, range(10001))
    """Hold a bill with more heat than this share of what the capacity delivers day and night."""
    rise_percent: int = _setting(100, range(10001))
    """Hold a bill whose heat is more than this above the same days of last year."""
    fall_percent: int = _setting(80, range(101))
    """Hold a bill whose heat is more than this below the same days of last year."""
    jump_kwh: int = _setting(2000, range(10**9))
    """A rise or fall counts only from this many kWh."""
    estimates_in_a_row: int = _setting(2, range(101))
    """Hold an estimated bill that follows this many estimated ones."""
    index_factor: int = _setting(6, range(10001))
    """Doubt an index value that is more than so many times above or below its neighbours."""
    most_eur_per_mwh: int = _setting(1000, range(10**9))
    """Doubt a price of heat above this."""
    least_eur_per_mwh: int = _setting(5, range(10**9))
    """Doubt the dearest price of heat if it is below this."""
    most_eur_per_kw: int = _setting(1000, range(10**9))
    """Doubt a price of capacity above this a year."""
    most_eur_per_m3: int = _setting(100, range(10**9))
    """Doubt a price of water above this."""
    instalments: int = _setting(11, range(11, 13))
    """The number of advances in a year."""
    due_day: int = _setting(15, range(1, 29))
    """The day of the month on which an advance is due."""
    default_interest: int = _setting(0, range(2))
    """1 charges default interest, and the flat sum to customers who are no consumers."""
    reminder_fee_cents: int = _setting(0, range(10001))
    """What a reminder costs. The law allows only paper and postage."""


@frozen(kw_only=True)
class SettingsChanged(Event):
    """Some settings got new values."""

    TOPIC = "settings.changed"
    changes: dict[str, int]

    def apply(self, book: "SettingsBook") -> None:
        book.current = evolve(book.current, **self.changes)
        if "default_interest" in self.changes:
            book.interest_switches.append((self.timestamp, bool(self.changes["default_interest"])))


class SettingsBook(Stream):
    """The settings with the history of their changes."""

    KIND = "settings"
    NAME = "billing"

    def __init__(self) -> None:
        self.current = Settings()
        self.interest_switches: list[tuple[datetime, bool]] = []

    def change(self, changes: dict[str, int], stamp: CommandStamp) -> None:
        """Record those of the values that are new. Raises UsageError for an unknown name or a value out of range."""
        ranges = {setting.name: setting.metadata["allowed"] for setting in fields(Settings)}
        for name, value in changes.items():
            if name not in ranges:
                raise UsageError(Message("settings.unknown", name=name, suggestion=suggestion(name, ranges)))
            if type(value) is not int or value not in ranges[name]:
                raise UsageError(
                    Message("settings.out-of-range", name=name, least=ranges[name][0], most=ranges[name][-1])
                )
        new = {name: value for name, value in changes.items() if getattr(self.current, name) != value}
        if new:
            self._record(SettingsChanged, stamp, changes=new)
